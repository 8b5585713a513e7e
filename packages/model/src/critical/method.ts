// What a method of finding a critical point is given, and what it returns. A method reads a grid of
// values of the control parameter, or searches by choosing the values itself.
import type { Values } from '../definition/parameter.js';
import type { Estimates, Rows } from '../tables/rows.js';

/** A point, as far as it has been simulated. */
export interface SimulatedPoint {
  readonly parameters: Values;
  readonly replicas: number;
  /** The point's row of the table `points`, and any further numbers from the method's `observe`. */
  readonly estimates: Estimates;
  /** The same estimates with each group of blocks left out in turn, for the jackknife. */
  readonly leftOut: readonly Estimates[];
}

/** Where a method places the critical point among the values of a grid. */
export interface GridChoice {
  /** An index, with a fraction for a place between two values. */
  readonly position: number;
  /** The standard error that the grid's coarseness causes, in units of its spacing there. */
  readonly spacingError: number;
  readonly atEdge: boolean;
}

/** A grid needs this many values of the control parameter for one of them to lie inside it. */
export const FEWEST_GRID_VALUES: number = 3;

/** The standard deviation of a value that is uniform over one spacing, in units of that spacing. */
export const UNIFORM_SPACING_ERROR: number = 1 / Math.sqrt(12);

/** One cell's search: a cell is one value for each parameter but the control parameter. */
export interface SearchTask {
  readonly cell: Values;
  readonly control: string;
  readonly low: number;
  readonly high: number;
  /** The standard error to reach, for a critical value there. */
  tolerance(value: number): number;
  /** The fewest blocks of each point on which an answer may rest. */
  readonly leastBlocks: number;
  /** The budget: the blocks of all points together. */
  readonly mostBlocks: number;
}

/** A request for a point: the cell with these values added, simulated for this many blocks. */
export interface Probe {
  readonly values: Values;
  readonly blocks: number;
}

/** A critical value that a method has found. */
export interface CriticalEstimate {
  /** The critical value and the estimates there, each with its `_se`, and any chosen parameters. */
  readonly row: Estimates;
  /**
   * How far each independent source of noise moves the numbers in `row`. Cells on one substrate
   * have the same sources, which tells how their errors are correlated.
   */
  readonly noiseShifts?: readonly Estimates[];
  /** The simulated point that is nearest to the critical value, for the model's warnings. */
  readonly nearest?: SimulatedPoint;
}

/** The points that a search asks for in one round. */
export interface SearchStep {
  readonly probes: readonly Probe[];
  /** The answer to give if the budget does not cover these probes. */
  readonly soFar?: CriticalEstimate;
}

/** How a search ended. */
export interface SearchResult {
  /** At a `limit`, the method can get no closer to the tolerance, whatever the budget. */
  readonly status: 'converged' | 'no transition' | 'limit' | 'budget spent';
  readonly location?: CriticalEstimate;
  /** What the limit is, for the user. */
  readonly cause?: string;
  /** What it means for the answer, if that is not simply a larger error. */
  readonly consequence?: string;
}

/**
 * A search as a generator. It yields requests for points, is given those points in the same order,
 * and repeats this until it has a result. It must depend on nothing else, because a resumed
 * campaign runs it again from the start.
 */
export type SearchRoutine<Result = SearchResult> = Generator<
  SearchStep,
  Result,
  readonly SimulatedPoint[]
>;

/** A search to forecast. */
export interface ForecastTask extends SearchTask {
  readonly replicasPerBlock: number;
}

/** A round that stands for `times` rounds of about its cost, each with other points. */
export interface TypicalRound {
  readonly probes: readonly Probe[];
  readonly times: number;
}

/** The runs that a typical search makes, whatever its budget. No result depends on them. */
export interface SearchForecast {
  readonly rounds: readonly TypicalRound[];
  /** Why the forecast may be off by more than a factor of three, if it may. */
  readonly doubt?: string;
}

/** A way to find the critical value of a model's control parameter. Only the built-in models have their own. */
export interface Method {
  readonly name: string;
  /** @internal 1 if left out. Raised whenever the method's search would ask for other points. */
  readonly version?: number;
  /** @internal The estimates worth showing beside the critical value in a terminal. */
  readonly headline: readonly string[];
  /** @internal For a method whose answer is not the true critical point. It goes wherever the answer is shown. */
  readonly caveat?: {
    /** What to call the answer, in place of "Critical c". */
    readonly title: string;
    /** What the answer is, which way it errs, and how to get the true point. */
    readonly text: string;
  };
  /** @internal The parameters that the search sets itself, so that a campaign leaves them out. */
  readonly chooses?: readonly string[];
  /** @internal Refuses a cell that the method cannot search, and names the key to blame. */
  check?(cell: Values): { key: string; cause: string } | undefined;
  /** @internal Reads a grid, given in rising order of the control parameter's `values`. */
  onGrid?(points: readonly Estimates[], values: readonly number[]): GridChoice | undefined;
  /** @internal */
  search(task: SearchTask): SearchRoutine;
  /** @internal */
  forecast(task: ForecastTask): SearchForecast;
  /**
   * @internal Further numbers that the search needs from a point's tables, beyond its row of
   * `points`.
   */
  observe?(tables: Readonly<Record<string, Rows>>): Estimates;
  /** @internal */
  warnings?(row: Estimates): string[];
}
