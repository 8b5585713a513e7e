// How a quasi-stationary run is sampled (de Oliveira and Dickman, 2005). The run stores its own
// configurations as it goes, and an epidemic that would die goes on from one of them instead.
import type { TallyShape } from '@episweep/model';

/** The time of the average is cut into this many equal stretches, for the error bars. */
export const STRETCHES: number = 64;

/**
 * The sums of each stretch, with n the number of infected nodes: the time, ∫ n dt, ∫ n² dt, the
 * time spent at n = 1, and the number of events.
 */
export const SUMS = ['time', 'infected', 'squares', 'alone', 'events'] as const;

/** The sums, and `nodes`: the time times the number that could be infected. */
export function stationaryTallyShape(): TallyShape {
  return Object.fromEntries([...SUMS, 'nodes'].map((name) => [name, STRETCHES]));
}

/** The most configurations that are stored to go on from. */
export const SLOTS: number = 1024;

/**
 * How old a stored configuration may be, in a run that averages over the time `average`. Both count
 * infectious periods. Only young ones would bias a dying epidemic low, and very old ones would
 * correlate the stretches. This age is a quarter of a group of the jackknife, where the two effects
 * together are least.
 */
export function oldestStoredAge(average: number): number {
  return Math.max(64, average / 32);
}

/**
 * A configuration with more infected nodes is not stored, which bounds the memory. An epidemic so
 * large seldom dies, and a warning says if it did.
 */
export const LARGEST_STORED: number = 32_768;
