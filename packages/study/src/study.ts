// A study asks for blocks, is given their estimates, and ends with its tables. A grid and a search
// are each one kind of study, in a folder of its own.
import type { Campaign, StudyKey } from '@episweep/campaign';
import type { Estimates, Method, SimulatedPoint, TableColumn, TableRows } from '@episweep/model';
import type { BlockRequest, Round } from './requests.js';
import type { Realisations } from './tables/realisations.js';
import type { Warnings } from './tables/warnings.js';

export interface StudyKind {
  /** The key of the campaign file that asks for it. The kind without a key takes all other campaigns. */
  readonly key?: StudyKey;
  /** For a kind whose parts each take several rounds: what a part is called, such as `cell`. */
  readonly partNoun?: string;
  /** It passes through points that nobody asked to be good, so there are no warnings about single points. */
  readonly hasRoughPoints?: boolean;

  /** The study, in parts that do not depend on each other. */
  start(campaign: Campaign): Study[];
  /** The columns of the tables that it adds to the model's. */
  tables(campaign: Campaign): Readonly<Record<string, readonly TableColumn[]>>;
  /** The parameters that it sets, so that the campaign's points lack them. */
  chooses?(campaign: Campaign): readonly string[];
  /** How it finds critical points in this campaign, if it does. */
  method?(campaign: Campaign): Method | undefined;
  /** For messages: how it treats its parts, to follow "3 cells", and the budget of each. */
  describe?(campaign: Campaign): { readonly task: string; readonly mostReplicas: number };
}

/**
 * It must depend on nothing but its campaign and the answers, since it keeps no state on disk: a
 * resumed campaign plays it again from the start.
 */
export type Study = Generator<Question, StudyResult, Answer>;

export interface Question {
  readonly requests: Round;
  /** Whether the answer must hold the estimates of the points among the requests. */
  readonly wantsEstimates: boolean;
}

/**
 * The points that were asked for, in the same order. A point is undefined if one of its blocks was
 * given up. The whole answer is undefined if nothing more will be computed, and the study must end.
 */
export type Answer = readonly (SimulatedPoint | undefined)[] | undefined;

/** Rows for the tables. An undefined item is a pause in a long computation. */
export type RowSteps = Iterable<TableRows | undefined>;

/** How a study ends. */
export interface StudyResult {
  /** All that its tables rest on. Each point among them gets its rows in the model's own tables. */
  readonly requests: Round;
  /** For tables that need every point: it is given each in the tables' order, undefined if it has no block. */
  addPoint?(
    request: BlockRequest,
    simulatedPoint: SimulatedPoint | undefined,
    context: TableContext,
  ): RowSteps;
  /** The rows of its own tables, after the last point. */
  rows(context: TableContext): RowSteps;
}

export interface TableContext {
  readonly warnings: Warnings;
  readonly realisations: Realisations;
  /** The first number of each array of a computation. Empty if it is not finished. */
  resultOf(computation: BlockRequest): Estimates;
}
