import type { Transition } from './critical/method.js';
import type { Figure } from './figure.js';
import type { Analysis, Group, Parameter, Value, Values } from './parameter.js';
import type { Random } from './streams.js';

export type {
  Analysis,
  ChoiceParameter,
  FileParameter,
  Group,
  NumberParameter,
  Parameter,
  Reader,
  Value,
  Values,
} from './parameter.js';

/** The bytes behind a file parameter's value. Threads share them, so they must not be changed. */
export type ReadInput = (value: string) => Uint8Array;

/** What a block measured: named arrays, each a sum over the block's replicas. */
export type Tally = Readonly<Record<string, Float64Array>>;

export interface Column {
  readonly description: string;
  /** A column without noise, such as the time, has a type. Estimates have none, and get `_se`. */
  readonly exact?: 'integer' | 'real' | 'boolean' | 'text';
}

/** One point's rows of one table, by column. NaN stands for an estimate that does not exist. */
export type Rows = Readonly<Record<string, ArrayLike<number> | readonly (string | null)[]>>;

/** The length of each array in a tally. One that the substrate settles has only a bound. */
export type TallyShape = Readonly<Record<string, number | { readonly atMost: number }>>;

/** One point's row of the `points` table. */
export type Estimates = Readonly<Record<string, number>>;

/** The mean tally without one group of a point's blocks. */
export interface Resample {
  readonly mean: Tally;
  /** The share of the replicas that it leaves out. */
  readonly share: number;
}

/** A rough figure. It sizes shards and forecasts a run, and never changes a result. */
export interface Cost {
  readonly seconds: number;
  readonly bytes: number;
}

export interface Block<P> {
  readonly parameters: P;
  /** Counted from 0 for each point. */
  readonly index: number;
  /** This block's own stream. */
  readonly random: Random;
}

/** The costly thing that blocks of several points can share. */
export interface Substrate<P> {
  /** What messages call it, such as `graph`. */
  readonly noun?: string;
  /** The values that define it, or undefined for a point that needs none. */
  key(parameters: P): Values | undefined;
  cost(parameters: P): Cost;
  /**
   * Makes a substrate that lasts for all blocks, as a network does. Its stream depends on the seed
   * and the key alone, so models that give the same key get the same thing.
   */
  build?(parameters: P, random: Random, readInput: ReadInput): Built;
}

/** A lasting substrate. A worker builds it once, so its arrays should be on `SharedArrayBuffer`s. */
export type Built = Readonly<Record<string, Int32Array | Uint8Array>>;

/** Lets a long block outlive its worker. Resuming must give the very tally of an unbroken run. */
export interface Checkpoint {
  /** What an earlier attempt at the block saved last. */
  readonly saved?: Uint8Array;
  /** To be called often, with the share of the block that is done. It calls `state` now and then. */
  offer(fraction: number, state: () => Uint8Array): void;
}

export interface Context {
  readonly readInput: ReadInput;
  /** Empty unless the substrate has `build`. */
  readonly built: Built;
  /** For a model with `stretches`, which is given one block at a time. */
  readonly checkpoint: Checkpoint;
}

/** The part of a model that users' own models give in the very same form. */
export interface Traits<P, A> {
  readonly summary: string;
  /** Left out by a model without noise, which runs each point once. */
  readonly defaultReplicas?: number;
  /**
   * For a model whose block is one long run: each array of its tally has this many sums, one for each
   * stretch of time. Few blocks are then jackknifed over groups of stretches, by setting some of the
   * sums to zero, so its estimates must be ratios.
   */
  readonly stretches?: number;
  readonly substrate?: Substrate<P>;

  /** Whether a point has no noise, and so is run once whatever the replicas. */
  isExact?(parameters: P): boolean;

  /** Finds a conflict between values that are each valid alone, and names the key to blame. */
  check?(parameters: P, analysis: A): { key: string; cause: string } | undefined;

  replicasPerBlock(parameters: P): number;

  /** The cost of one block, without its substrate. Without it, `plan` gives no time. */
  cost?(parameters: P): Cost;

  /** `tables` has the point's rows of each table, except for a critical point that a search found. */
  warnings?(
    estimates: Estimates,
    parameters: P,
    analysis: A,
    tables?: Readonly<Record<string, Rows>>,
  ): string[];

  /** What to plot, beyond what the report makes of any table. */
  figures?(analysis: A): readonly Figure[];
}

/**
 * All that the framework knows of a model. A model simulates blocks and turns means into
 * estimates; sharding, resuming and error bars are done for it.
 */
export interface Model<
  P extends Values = Values,
  A extends Partial<Analysis> = Partial<Analysis>,
> extends Traits<P, A> {
  readonly name: string;
  /**
   * Raised with every change to what `simulate` returns, so that old blocks are not reused. `estimate` must still
   * read the old tallies, for the report of a folder that was left unfinished.
   */
  readonly version: number;
  /** Of the definition or the module that it was made from. It is part of each point's identity. */
  readonly sha256?: string;
  /** For a user's own model: where it lies on this machine, and its code as a thread runs it. */
  readonly module?: { readonly path: string; readonly code: string; readonly sha256: string };
  /** In the order of the tables' columns, which is also the order by which rows are sorted. */
  readonly parameters: { readonly [Name in keyof P]-?: Parameter };
  /** The keys under `analysis`. All are optional. */
  readonly analysis: { readonly [Name in keyof A]-?: Parameter | Group };
  /** Values for the starter campaign, beyond the defaults. */
  readonly starter: { readonly [Name in keyof P]?: readonly Value[] };
  /** The columns of `points`, and of any further table. */
  readonly tables: Readonly<Record<string, Readonly<Record<string, Column>>>>;
  readonly transition?: Transition;

  /** The defaults that depend on other values, for parameters that are `optional`. */
  complete?(parameters: P): Partial<P>;

  tallyShape(parameters: P): TallyShape;

  /**
   * Runs blocks that share a substrate, and returns a tally for each. A tally must depend only on
   * its block and on the substrate's stream, never on the other blocks.
   */
  simulate(blocks: readonly Block<P>[], substrate: Random, context: Context): Tally[];

  /** One point's rows of each table, from the mean tally of a replica. Called for each resample. */
  estimate(mean: Tally, parameters: P, analysis: A): Readonly<Record<string, Rows>>;

  /**
   * One point's rows of further tables, whose rows would differ between resamples, as a list of peaks does.
   * It is called once, and gives its own `_se` columns. A single block has no resamples.
   */
  analyse?(
    mean: Tally,
    resamples: Iterable<Resample>,
    parameters: P,
    analysis: A,
  ): Readonly<Record<string, Rows>>;

  /** Tries `estimate` on the first block that arrives, and throws a `ModelMistake` if it is unsound. */
  tryEstimate?(mean: Tally, parameters: P, analysis: A): void;

  /** One replica to look at, for figures of the table `picture`. It is made for the report alone. */
  picture?(parameters: P, random: Random): Rows;
}
