// The one contract between a model and the framework. Built-in models and users' models both meet
// it.
//
// A point is one value for each parameter. A replica is one random run of a point, and a block is a
// fixed number of replicas. A tally is the named arrays of numbers that a replica or a block
// measured. A substrate is something costly that several points share, such as a network.
import type { Method, SearchTask } from './critical/method.js';
import type { RoughCurve } from './critical/window-forecast.js';
import type { Block, Built, Context, ReadInput } from './definition/context.js';
import type { Figure } from './definition/figure.js';
import type {
  AnalysisDefinitions,
  ParameterDefinitions,
  Value,
  Values,
  ValuesOf,
} from './definition/parameter.js';
import type { KeptShape } from './kept/shape.js';
import type { Random } from './random/streams.js';
import type { Column, Columns, Estimates, Tables } from './tables/rows.js';
import type { Measurements, Tally, TallyShape } from './tally/tally.js';

/**
 * Gives a model its types. A campaign's `model` is the path of a file that exports the result as its
 * default. A simple model needs only `name`, `parameters`, `tables` and `replica`.
 */
export function defineModel<
  const P extends ParameterDefinitions,
  const A extends AnalysisDefinitions = Record<never, never>,
  Returned extends Measurements[string] = Float64Array,
>(definition: ModelDefinition<P, A, Returned>): ModelDefinition<P, A, Returned> {
  return definition;
}

/** A model simulates and estimates. Sharding, resuming, error bars and searches are done for it. */
export interface ModelDefinition<
  P extends ParameterDefinitions = ParameterDefinitions,
  A extends AnalysisDefinitions = ParameterDefinitions,
  Returned extends Measurements[string] = Float64Array,
> extends ModelMembers<ValuesOf<P>, ValuesOf<A>, Returned> {
  /** In the order of the tables' columns, which is also the order by which rows are sorted. */
  readonly parameters: P;
  /** The keys under `analysis`. They reach only the estimates, so changing them simulates nothing. */
  readonly analysis?: A;
}

/**
 * A model's members by concern, where `P` and `A` are the values of its parameters and analysis.
 * `Returned` is the type of the arrays that `simulate` returns, which may include text.
 */
export interface ModelMembers<P, A, Returned extends Measurements[string] = Measurements[string]>
  extends
    Essentials<P, A>,
    Blocks<P>,
    Sharing<P, Returned>,
    SingleReplicas<P>,
    LongRuns<P>,
    ExtraResults<P, A>,
    Checks<P, A>,
    Display<P, A> {}

interface Essentials<P, A> {
  readonly name: string;
  /**
   * 1 if left out. Raised with every change to the numbers, so that old blocks are not reused.
   * `estimate` must still read the old tallies, for the report of a folder that was left unfinished.
   */
  readonly version?: number;
  /**
   * @internal A version that changed only the points at which an observing parameter is not at its
   * default. While it is the model's version, the other points keep the blocks and streams of the one before.
   */
  readonly observingVersion?: number;
  /** The columns of `points` and of any further table. A description alone declares an estimate. */
  readonly tables: Readonly<Record<string, Readonly<Record<string, string | Column>>>>;
  /** Where the critical point is, for grids and searches. */
  readonly transition?: TransitionDefinition;

  /** The arrays that a replica fills. By default, one sum for each column of `points`. */
  tallyShape?(parameters: P): TallyShape;

  /** Runs one replica, and writes what it measured into a tally of zeros. `random` must be its only source of chance. */
  replica?(parameters: P, random: Random, tally: Tally, context: Context): void;

  /**
   * Gives each table's rows from the mean tally of a replica. For the error bars it is called again
   * with each group of blocks left out. By default, `points` is the mean tally itself. `once` holds
   * the results that have no noise. episweep always passes it, and a model's own test may leave it out.
   */
  estimate?(
    mean: Tally,
    parameters: P,
    analysis: A,
    ...once: Measurements[]
  ): Readonly<Record<string, Columns>>;
}

/** How replicas are cut into blocks. */
interface Blocks<P> {
  /** 1,024 if left out. */
  readonly defaultReplicas?: number;
  /** 64 if left out. */
  replicasPerBlock?(parameters: P): number;
  /** Whether a point has no noise, and so is run once whatever the replicas. */
  isExact?(parameters: P): boolean;
  /** True if no point has noise, so that the model takes no `replicas` at all. */
  readonly isDeterministic?: boolean;
  /**
   * The cost of one block, without that of its substrate. If this is left out, `episweep plan`
   * gives no time.
   */
  cost?(parameters: P): Cost;
}

/** For points that share something costly. */
interface Sharing<P, Returned> {
  readonly substrate?: Substrate<P>;
  /**
   * In place of `replica`: runs one block of each of several points that share a substrate, and
   * returns each one's tally. A tally must depend only on its block and on the substrate's stream.
   */
  simulate?(
    blocks: readonly Block<P>[],
    substrate: Random,
    context: Context,
  ): Readonly<Record<string, Float64Array | Returned>>[];
}

/** For the key `keep`. A model with `replica`, or with arrays that have `merge: 'keep'`, needs none of this. */
interface SingleReplicas<P> {
  /** What `simulate` writes into each block's `kept`. */
  keptShape?(parameters: P): KeptShape;
}

/** For a model whose block is one long run. It may save its state through `context.checkpoint`. */
interface LongRuns<P> {
  /**
   * The run is cut into this many stretches of time, and each array of the tally has one sum for
   * each stretch. With few blocks, the jackknife leaves out groups of stretches by setting their
   * sums to zero, so every estimate must be a ratio of sums.
   */
  readonly stretches?: number;
  /** @internal Whether a point's block is one long run. With `stretches`, every point's is. */
  isLongRun?(parameters: P): boolean;
}

/** Results that are not a mean over replicas. */
interface ExtraResults<P, A> {
  /** Costly results without noise. Workers compute them, and `estimate` and `analyse` get them in `once`. */
  readonly computations?: Readonly<Record<string, Computation<P, A>>>;
  /**
   * Gives the tables that a jackknife cannot follow row by row, such as a list of peaks, whose
   * length differs between resamples. It is called once for each point, and must give its own `_se`
   * columns. A point with a single block has no resamples.
   */
  analyse?(
    mean: Tally,
    parameters: P,
    analysis: A,
    once: Measurements,
    resamples: Iterable<Resample>,
  ): Readonly<Record<string, Columns>>;
}

/** Defaults and checks that involve several parameters, and warnings about results. */
interface Checks<P, A> {
  /** Gives the `optional` parameters their defaults, where those depend on other values. */
  complete?(parameters: P): Partial<Values>;
  /** Finds a conflict between values that are each valid alone, and names the key to blame. */
  check?(parameters: P, analysis: A): { key: string; cause: string } | undefined;
  /**
   * Warnings about a point's results. `tables` is missing for a critical point that a search found.
   */
  warnings?(estimates: Estimates, parameters: P, analysis: A, tables?: Tables): string[];
}

/** How a model is shown. None of this changes a number. */
interface Display<P, A> {
  readonly summary?: string;
  /** Values for the campaign that `episweep init` prints, beyond the defaults. */
  readonly starter?: Readonly<Record<string, readonly Value[]>>;
  /** Sentences on how to read the results. They are shown after a run and in the report, and are no warnings. */
  readonly notes?: readonly string[];
  /** What to plot, beyond what the report makes of any table. */
  figures?(analysis: A): readonly Figure[];
  /**
   * Runs one replica to look at, and gives the rows of the table `picture`. Only the report uses
   * it. It gives no columns for a point that cannot be drawn.
   */
  picture?(parameters: P, random: Random): Tables[string];
}

/** Where the critical point lies on the curve of one column of `points`, against the parameter `control`. */
export type TransitionDefinition = TransitionColumns &
  (
    | (MethodNames &
        (
          | {
              readonly crossing: string;
              readonly level: number;
              readonly way: 'rising' | 'falling';
            }
          | { readonly peak: string }
          | { readonly steepestFall: string }
        ))
    | {
        /**
         * Ways to find the critical value. A search takes the first method unless the campaign
         * names another. A grid takes the first method that works on grids.
         */
        readonly methods: readonly Method[];
      }
  );

interface MethodNames {
  /** What the column `method` says. */
  readonly method?: string;
  /** The columns to print beside the critical value. By default, the first four. */
  readonly headline?: readonly string[];
  /** @internal A guess at a cell's curve, from which the cost of its search is forecast. */
  readonly roughCurve?: (task: SearchTask) => RoughCurve;
}

export interface TransitionColumns {
  /** A real parameter. */
  readonly control: string;
  /** @internal Predictions of the critical value, as further columns of `critical`. */
  readonly theory?: Theory;
  /** @internal A yes-or-no column of `critical`, judged from the rest of its row. */
  readonly flag?: {
    readonly name: string;
    readonly description: string;
    test(row: Estimates): boolean;
  };
}

/**
 * Predictions of the critical value, one number for each column. They are computed once for each
 * cell, which is one value for each parameter but the control parameter.
 */
export interface Theory extends Pick<Computation<Values, never>, 'cost' | 'compute'> {
  readonly columns: Readonly<Record<string, Column>>;
}

/** A result without noise, which a worker computes once and the journal keeps. */
export interface Computation<P, A> {
  /**
   * The values that the result depends on, or undefined if it is not wanted. The other members are
   * given these values.
   */
  key(parameters: P, analysis: A): Values | undefined;
  /** The arrays that `compute` returns, each of which has `merge: 'once'`. */
  shape(values: P): TallyShape;
  cost?(values: P): Cost;
  compute(values: P, context: Context): Measurements;
}

/** The costly thing that blocks of several points can share. */
export interface Substrate<P> {
  /** What messages call it, such as `graph`. */
  readonly noun?: string;
  /** The values that define the substrate, or undefined for a point that needs none. */
  key(parameters: P): Values | undefined;
  cost(parameters: P): Cost;
  /**
   * Makes a substrate that lasts for all blocks, as a network does. `random` depends on the seed
   * and the key alone, so models that give the same key get the same substrate.
   */
  build?(parameters: P, random: Random, readInput: ReadInput): Built;
}

/**
 * A rough forecast of CPU time and memory. It sizes the units of work, and never changes a result.
 */
export interface Cost {
  readonly seconds: number;
  readonly bytes: number;
}

/** The mean tally without one group of a point's blocks. */
export interface Resample {
  readonly mean: Tally;
  /** The share of the replicas that is left out. */
  readonly share: number;
}
