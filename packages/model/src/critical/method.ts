import type { Values } from '../definition/parameter.js';
import type { Estimates, Rows } from '../tables/rows.js';

/** A point, as far as it has been simulated. */
export interface SimulatedPoint {
  readonly parameters: Values;
  readonly replicas: number;
  /** Its row of `points`, and whatever the method observes besides. */
  readonly estimates: Estimates;
  /** The same again, without each group of blocks in turn. */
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

/** With fewer values there is no inside of the grid for a critical value to lie in. */
export const FEWEST_GRID_VALUES: number = 3;

/** The blur of a value that may lie anywhere within one spacing. */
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
}

/** A request for a point: the cell with these values added, simulated for this many blocks. */
export interface Probe {
  readonly values: Values;
  readonly blocks: number;
}

export interface CriticalEstimate {
  /** The critical value and the estimates there, each with its `_se`, and any chosen parameters. */
  readonly row: Estimates;
  /** How far each source of noise moves them. Cells on one substrate have the same sources. */
  readonly noiseShifts?: readonly Estimates[];
  /** The point nearest to it, for the model's warnings. */
  readonly nearest?: SimulatedPoint;
}

export interface SearchStep {
  readonly probes: readonly Probe[];
  /** The answer to give if the budget does not cover these probes. */
  readonly soFar?: CriticalEstimate;
}

export interface SearchResult {
  /** At a `limit`, the method can get no closer to the tolerance, whatever the budget. */
  readonly status: 'converged' | 'no transition' | 'limit';
  readonly location?: CriticalEstimate;
  /** What the limit is, for the user. */
  readonly cause?: string;
}

/**
 * Asks for points, is given their samples in the same order, and so on until it has a finding. It
 * must depend on nothing else: a resumed campaign plays it again from the start.
 */
export type SearchRoutine<Result = SearchResult> = Generator<
  SearchStep,
  Result,
  readonly SimulatedPoint[]
>;

/** A way to find the critical value of a model's control parameter. Only the built-in models have their own. */
export interface Method {
  readonly name: string;
  /** @internal The estimates worth showing beside the critical value in a terminal. */
  readonly headline: readonly string[];
  /** @internal For a method whose answer is not the true critical point. It goes wherever the answer is shown. */
  readonly caveat?: {
    /** What to call the answer, in place of "Critical c". */
    readonly title: string;
    /** What the answer is, which way it errs, and how to get the true point. */
    readonly text: string;
  };
  /** @internal Parameters that its search sets, so that a campaign leaves them out. */
  readonly chooses?: readonly string[];
  /** @internal Reads a grid, given in rising order of the control parameter's `values`. */
  onGrid?(points: readonly Estimates[], values: readonly number[]): GridChoice | undefined;
  /** @internal */
  search(task: SearchTask): SearchRoutine;
  /** @internal Numbers that its search needs from a point's tables, beyond the row of `points`. */
  observe?(tables: Readonly<Record<string, Rows>>): Estimates;
  /** @internal */
  warnings?(row: Estimates): string[];
}
