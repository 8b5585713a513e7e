// A study asks for blocks, is given their estimates, and ends with its tables. A grid and a search
// are each one kind of study, in a folder of its own. This file declares what a kind must provide.
// A point is one value for each parameter, and a block is a fixed number of its replicas.
import type { Campaign, Conflict, StudyKey } from '@episweep/campaign';
import type {
  Estimates,
  Method,
  SimulatedPoint,
  TableColumn,
  TableRows,
  TableValue,
  Tally,
} from '@episweep/model';
import type { BlockRequest, Round } from './requests.js';
import type { Realisations } from './tables/realisations.js';
import type { Warnings } from './tables/warnings.js';

export interface StudyKind {
  /**
   * The key of the campaign file that asks for this kind. The kind without a key takes all other
   * campaigns.
   */
  readonly key?: StudyKey;
  /** For a kind whose parts each take several rounds: what a part is called, such as `cell`. */
  readonly partNoun?: string;
  /**
   * The study passes through points with few replicas on its way to an answer, so single points get
   * no warnings.
   */
  readonly hasRoughPoints?: boolean;

  /** The study, in parts that do not depend on each other. */
  start(campaign: Campaign): Study[];
  /** The columns of the tables that the study adds to the model's own. */
  tables(campaign: Campaign): Readonly<Record<string, readonly TableColumn[]>>;
  /** What makes rows from all points, whichever part asked for them. */
  readers?(campaign: Campaign): PointReader[];
  readonly addedColumns?: AddedColumns;
  /** Finds what the campaign asks for and this kind cannot give. */
  findConflict?(campaign: Campaign): Conflict | undefined;
  /** The parameters that the study sets itself, so that the campaign's points lack them. */
  chooses?(campaign: Campaign): readonly string[];
  /** The method that finds critical points in this campaign, if one does. */
  method?(campaign: Campaign): Method | undefined;
  describe?(campaign: Campaign): StudyDescription;
  /**
   * What all rounds will cost, for a kind that can tell. `complete` adds to a round what the loop
   * would add: its computations, and the replicas to keep.
   */
  forecast?(campaign: Campaign, complete: (round: Round) => Round): StudyForecast;
  watchCost?(campaign: Campaign): CostWatch;
  /** The tables that a terminal shows as the answer, in place of `points`, and their columns. */
  headlines?(campaign: Campaign): Readonly<Record<string, Headline>>;
}

export interface Headline {
  readonly title: string;
  readonly results: readonly string[];
}

/** A study of several rounds, for messages such as "3 cells to search by best-r2". */
export interface StudyDescription {
  readonly verb: string;
  readonly task: string;
  /** The most replicas of each part, for a study that runs replicas. */
  readonly mostReplicas?: number;
  /** The most that the study can ask for in all, if its points are known beforehand. */
  largestRound?(): Round;
}

/** The amounts of work in some rounds. */
export interface Workload {
  readonly points: number;
  readonly replicas: number;
  readonly blocks: number;
  readonly shards: number;
  /** The CPU time, by the model's forecasts. */
  readonly seconds: number;
  /** The memory of the largest shard. */
  readonly largestBytes: number;
  readonly journalBytes: number;
}

/** The work of a whole study, without building its lasting substrates. */
export interface StudyForecast extends Workload {
  /** The memory in which the coordinator keeps track of all points. */
  readonly heldBytes: number;
  /** Why it may be off by more than a factor of three. Empty if it should not be. */
  readonly doubts: readonly string[];
  /** How many parts are likely to run out of `max_replicas`. */
  readonly partsOverBudget: number;
}

/** Follows the cost of a running study. It only reads, so no result depends on it. */
export interface CostWatch {
  /**
   * Is told of a part's `rounds` so far, before the last of them is computed. Returns a warning if
   * they cost far more than was forecast. `pace` is the real CPU time for each second of the
   * model's forecasts.
   */
  check(part: number, rounds: readonly Round[], pace: number): string | undefined;
}

/** Columns that a study adds to the table `points`. */
export interface AddedColumns {
  readonly columns: readonly TableColumn[];
  /** `simulatedPoint` is undefined for a point without a finished block. */
  values(
    campaign: Campaign,
    request: BlockRequest,
    simulatedPoint: SimulatedPoint | undefined,
    context: TableContext,
  ): Readonly<Record<string, TableValue>>;
}

/**
 * One part of a study, as a generator that yields a question in each round. It must depend on
 * nothing but its campaign and the answers, because it keeps no state on disk: a resumed campaign
 * runs it again from the start.
 */
export type Study = Generator<Question, StudyResult, Answer>;

/** What a study asks for in one round. */
export interface Question {
  readonly requests: Round;
  /** Whether the answer must hold the estimates of the points among the requests. */
  readonly wantsEstimates: boolean;
  /** Whether the answer must hold the results of the computations among the requests. */
  readonly wantsResults?: boolean;
}

/**
 * The points that were asked for, in the same order. A point is undefined if one of its blocks was
 * given up. The whole answer is undefined if nothing more will be computed, and the study must end.
 * `results` are those of the computations, in the same way.
 */
export type Answer =
  | (readonly (SimulatedPoint | undefined)[] & {
      readonly results?: readonly (Tally | undefined)[];
    })
  | undefined;

/** Rows for the tables. An undefined item is a pause in a long computation. */
export type RowSteps = Iterable<TableRows | undefined>;

/** How a study ends. */
export interface StudyResult extends PointReader {
  /**
   * All blocks and computations that the tables are made from. Each point among them gets its rows
   * in the model's own tables.
   */
  readonly requests: Round;
}

/** Makes the rows of a study's own tables. */
export interface PointReader {
  /**
   * For tables that need every point. It is called for each point, in the order of the rows.
   * `simulatedPoint` is undefined for a point without a finished block.
   */
  addPoint?(
    request: BlockRequest,
    simulatedPoint: SimulatedPoint | undefined,
    context: TableContext,
  ): RowSteps;
  /** The remaining rows of the study's own tables, after the last point. */
  rows(context: TableContext): RowSteps;
}

/** What a study can use while it makes its rows. */
export interface TableContext {
  readonly warnings: Warnings;
  readonly realisations: Realisations;
  /** The first number of each array of a computation. Empty if it is not finished. */
  resultOf(computation: BlockRequest): Estimates;
}
