// What a block of a spreading experiment measures, and when. A block is a fixed number of replicas,
// and the spread is the mean square distance of the infected from the origin. The rows of the time
// course are numbered from 0, at t = 0, to `last`.
import type { Tally } from '@episweep/model';

/**
 * The replicas of a block: enough to pay for a shared history of moves, and few enough that 4,096
 * replicas make 16 blocks.
 */
export const SPREADING_BLOCK: number = 256;

/** Within this many rows, the fastest front crosses the largest lattice many times over. */
export const MAX_ROWS: number = 100_000;

/** Round numbers, about evenly spaced in ln t. */
const DECADE: readonly number[] = [10, 12, 14, 16, 18, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90];

/** The rows at which the spread is measured: all up to 10, 16 in each later decade, the last. */
export function spreadRows(last: number): number[] {
  const rows = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
  for (let scale = 1; 10 * scale < last; scale *= 10) rows.push(...DECADE.map((t) => t * scale));
  return [...rows.filter((row) => row < last), last];
}

/** Sums over the replicas of a block. */
export interface SpreadingTally extends Tally {
  /** Infected individuals, for each row. */
  readonly infected: Float64Array;
  /** Replicas with anyone infected, for each row. */
  readonly alive: Float64Array;
  /** The infected's square distances from the origin, for each of `spreadRows`. */
  readonly squares: Float64Array;
  /** One number: replicas in which someone infected stood half way round the lattice. */
  readonly wrapped: Float64Array;
}

export function spreadingTallyShape(last: number): Record<string, number> {
  return { infected: last + 1, alive: last + 1, squares: spreadRows(last).length, wrapped: 1 };
}

/** The tally of a block at t = 0, when each replica has one infected individual. */
export function initialTally(last: number): SpreadingTally {
  const infected = new Float64Array(last + 1);
  infected[0] = SPREADING_BLOCK;
  return {
    infected,
    alive: infected.slice(),
    squares: new Float64Array(spreadRows(last).length),
    wrapped: new Float64Array(1),
  };
}
