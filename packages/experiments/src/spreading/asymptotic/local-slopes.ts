// At the critical point, infected ~ t^θ, survival ~ t^−δ and spread ~ t^z. A local slope is such an
// exponent, measured between two times of which the later is about twice the earlier.
import type { Estimates, Rows, SimulatedPoint } from '@episweep/model';
import { DOUBLING_ROWS } from './runs.js';

/** Each exponent is the local slope of a column of `series`, with this sign. */
export const EXPONENTS = {
  theta: ['infected', 1],
  delta: ['survival', -1],
  z: ['spread', 1],
} as const;

export type Exponent = keyof typeof EXPONENTS;

/** One run's slopes over one doubling of the time. */
export interface Slope {
  /** The run's index among those that were given. */
  readonly run: number;
  /** The run's value of the control parameter. */
  readonly value: number;
  /** The index of the later time. */
  readonly timeIndex: number;
  readonly theta: number;
  /** In proportion to 1 over the slope's variance. */
  readonly weight: number;
}

/**
 * The local slopes from each doubling time to the next, and the spread at the end. A slope is named
 * by its exponent and the index of its later time, as in `theta3`.
 */
export function observe(tables: Readonly<Record<string, Rows>>): Estimates {
  const series = tables.series as Record<string, Float64Array>;
  const last = series.t.length - 1;
  const slopes: Record<string, number> = { spread: series.spread[last] };
  for (let timeIndex = 1; DOUBLING_ROWS[timeIndex] <= last; timeIndex++) {
    const [from, to] = [DOUBLING_ROWS[timeIndex - 1], DOUBLING_ROWS[timeIndex]];
    for (const [name, [column, sign]] of Object.entries(EXPONENTS))
      slopes[name + timeIndex] =
        (sign * Math.log(series[column][to] / series[column][from])) / Math.log(to / from);
    slopes[`survival${timeIndex}`] = series.survival[to];
  }
  return slopes;
}

/** The slopes of these runs after the time index `first`. */
export function slopesOf(runs: readonly SimulatedPoint[], control: string, first: number): Slope[] {
  return runs.flatMap(({ parameters, replicas, estimates }, run) =>
    DOUBLING_ROWS.map((_, timeIndex) => ({
      run,
      value: Number(parameters[control]),
      timeIndex,
      theta: estimates[`theta${timeIndex}`],
      // Each surviving replica adds about the same noise in every doubling of the time, so the
      // weights need no measured errors.
      weight: replicas * estimates[`survival${timeIndex}`],
    })).filter(({ timeIndex, theta }) => timeIndex > first && Number.isFinite(theta)),
  );
}
