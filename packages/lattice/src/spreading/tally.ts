// What a block of sir-spreading measures, and at which times. A block is a fixed number of
// replicas, and the spread is the mean square distance of the infected from the origin.
import type { Tally } from '@episweep/model';

/** Round numbers, about evenly spaced in ln t. */
const DECADE: readonly number[] = [10, 12, 14, 16, 18, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90];

/** The times at which the spread is measured: all up to 10, 16 in each later decade, the last. */
export function spreadTimes(steps: number): number[] {
  const times = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
  for (let scale = 1; 10 * scale < steps; scale *= 10) times.push(...DECADE.map((t) => t * scale));
  return [...times.filter((t) => t < steps), steps];
}

/** Sums over the replicas of a block. All are whole numbers, so they add up exactly. */
export interface SpreadingTally extends Tally {
  /** Infected agents, for each t. */
  readonly infected: Float64Array;
  /** Replicas with any infected agent, for each t. */
  readonly alive: Float64Array;
  /** The infected agents' square distances from the origin, for each of `spreadTimes`. */
  readonly squares: Float64Array;
  /** One number: replicas in which an infected agent stood half way round the lattice. */
  readonly wrapped: Float64Array;
}

export function spreadingTallyShape(steps: number): Record<string, number> {
  return { infected: steps + 1, alive: steps + 1, squares: spreadTimes(steps).length, wrapped: 1 };
}

/** The tally of `replicas` epidemics at t = 0, each with its one infected agent. */
export function initialTally(steps: number, replicas: number): SpreadingTally {
  const infected = new Float64Array(steps + 1);
  infected[0] = replicas;
  return {
    infected,
    alive: infected.slice(),
    squares: new Float64Array(spreadTimes(steps).length),
    wrapped: new Float64Array(1),
  };
}
