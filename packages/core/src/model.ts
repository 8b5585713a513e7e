import type { Transition } from './critical/method.js';
import type { Random } from './streams.js';

export type Value = number | string;

/** One value for each parameter. */
export type Values = Readonly<Record<string, Value>>;

/** The keys under `analysis`, some of which have keys of their own. */
export type Analysis = Readonly<Record<string, Value | Values>>;

export interface NumberParameter {
  readonly type: 'integer' | 'real';
  readonly description: string;
  /** Without a default, a campaign must give the parameter. */
  readonly default?: number;
  readonly min: number;
  readonly max: number;
}

export interface ChoiceParameter {
  readonly type: 'choice';
  readonly description: string;
  readonly default?: string;
  readonly choices: readonly string[];
}

/** A campaign gives a path. The model gets the content's hash, which `ReadInput` turns into bytes. */
export interface FileParameter {
  readonly type: 'file';
  readonly description: string;
  readonly default?: never;
}

export type Parameter = NumberParameter | ChoiceParameter | FileParameter;

/** The bytes behind a file parameter's value. Threads share them, so they must not be changed. */
export type ReadInput = (value: string) => Uint8Array;

/** What a block measured: named arrays, each a sum over the block's replicas. */
export type Tally = Readonly<Record<string, Float64Array>>;

export interface Column {
  readonly description: string;
  /** A column that labels rows, such as the time, has a type. Estimates have none, and get `_se`. */
  readonly label?: 'integer' | 'real';
}

/** One point's rows of one table, by column. NaN stands for an estimate that does not exist. */
export type Rows = Readonly<Record<string, ArrayLike<number>>>;

/** One point's row of the `points` table. */
export type Estimates = Readonly<Record<string, number>>;

/** A rough figure. It sizes shards and forecasts a run, and never changes a result. */
export interface Cost {
  readonly seconds: number;
  readonly bytes: number;
}

export interface Block<P> {
  readonly parameters: P;
  /** This block's own stream. */
  readonly random: Random;
}

/** The costly thing that blocks of several points can share. */
export interface Substrate<P> {
  /** The values that define it, or undefined for a point that needs none. */
  key(parameters: P): Values | undefined;
  cost(parameters: P): Cost;
}

/**
 * All that the framework knows of a model. A model simulates blocks and turns means into
 * estimates; sharding, resuming and error bars are done for it.
 */
export interface Model<P extends Values = Values, A extends Partial<Analysis> = Partial<Analysis>> {
  readonly name: string;
  /** Raised with every change to what `simulate` returns, so that old blocks are not reused. */
  readonly version: number;
  readonly summary: string;
  /** In the order of the tables' columns, which is also the order by which rows are sorted. */
  readonly parameters: { readonly [Name in keyof P]: Parameter };
  /** The keys under `analysis`. All are optional. */
  readonly analysis: { readonly [Name in keyof A]-?: NumberParameter | ChoiceParameter };
  /** Values for the starter campaign, beyond the defaults. */
  readonly starter: { readonly [Name in keyof P]?: readonly Value[] };
  readonly defaultReplicas: number;
  /** The columns of `points`, and of any further table. */
  readonly tables: Readonly<Record<string, Readonly<Record<string, Column>>>>;
  readonly substrate?: Substrate<P>;
  readonly transition?: Transition;

  /** Finds a conflict between values that are each valid alone, and names the key to blame. */
  check?(parameters: P, analysis: A): { key: string; cause: string } | undefined;

  replicasPerBlock(parameters: P): number;

  /** The length of each array in a block's tally. */
  tallyShape(parameters: P): Readonly<Record<string, number>>;

  /** The cost of one block, without its substrate. */
  cost(parameters: P): Cost;

  /**
   * Runs blocks that share a substrate, and returns a tally for each. A tally must depend only on
   * its block and on the substrate's stream, never on the other blocks.
   */
  simulate(blocks: readonly Block<P>[], substrate: Random, readInput: ReadInput): Tally[];

  /** One point's rows of each table, from the mean tally of a replica. Called for each resample. */
  estimate(mean: Tally, parameters: P, analysis: A): Readonly<Record<string, Rows>>;

  warnings?(estimates: Estimates, parameters: P, analysis: A): string[];
}

/** The models that a coordinator or a worker can run. */
export type Catalogue = readonly Model[];
