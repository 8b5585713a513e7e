// Extrapolates runs of sir-spreading to the critical point after an infinite time.
//
// c is the probability of recovery. At its critical value, infected ~ t^θ, survival ~ t^−δ and
// spread ~ t^z. A local slope is such an exponent, measured between two times of which the later is
// about twice the earlier. The distance from the critical point is x = (c − critical c) ·
// sensitivity(t), which is about how much θ's local slope at time t is changed by it.
import {
  errorColumn,
  type Estimates,
  propagate,
  type Rows,
  type SimulatedPoint,
} from '@episweep/model';
import { LeastSquares } from '@episweep/stats';
import { MAX_STEPS } from './parameters.js';

/**
 * The times between which local slopes are taken. The spread is measured at all of them. A "time
 * index" is an index in this list.
 */
export const DOUBLING_TIMES: readonly number[] = [
  12,
  25,
  50,
  100,
  200,
  400,
  800,
  1600,
  3000,
  6000,
  12_000,
  25_000,
  50_000,
  MAX_STEPS,
];

/** The fewest doublings of the time that a fit must cover: one more than the fit has terms in t. */
export const SHORTEST_SPAN: number = 4;

/** Local slopes can be fitted after this many infectious periods, each of 1/c steps. */
const TRANSIENT_PERIODS: number = 7;

/** θ of dynamical percolation. It only guides where to run next, and is no part of any result. */
const EXPECTED_THETA: number = 0.5845;

/**
 * 1/ν∥ of dynamical percolation, 3/(4·1.13077), where ν∥ is the exponent of the correlation time.
 * It only lines up runs at slightly different c.
 */
const CROSSOVER_EXPONENT: number = 0.6633;

/** Beyond this |x|, a local slope is no longer a parabola in c. */
export const LARGEST_DISTANCE: number = 0.2;

/**
 * A finite lattice lowers ln infected by at most this, times the share of survivors that reached
 * half way round it. The value was measured.
 */
const LOSS_TO_WRAPPING: number = 0.02;

/** Each exponent is the local slope of a column of `series`, with this sign. */
const EXPONENTS = { theta: ['infected', 1], delta: ['survival', -1], z: ['spread', 1] } as const;

type Exponent = keyof typeof EXPONENTS;

export function power(x: number, exponent: number): number {
  return Math.exp(exponent * Math.log(x));
}

/** The index of the first time that is past the transient at this c. */
export function firstTimeIndex(c: number): number {
  const timeIndex = DOUBLING_TIMES.findIndex((t) => t * c >= TRANSIENT_PERIODS);
  return timeIndex < 0 ? DOUBLING_TIMES.length : timeIndex;
}

/** About how much the local θ up to time t falls for each unit of c. */
export function sensitivity(t: number): number {
  return 1.2 * power(t, CROSSOVER_EXPONENT);
}

/**
 * The local slopes from each doubling time to the next, and the spread at the last step. A slope is
 * named by its exponent and the index of its later time, as in `theta3`.
 */
export function observe(tables: Readonly<Record<string, Rows>>): Estimates {
  const series = tables.series as Record<string, Float64Array>;
  const steps = series.t.length - 1;
  const slopes: Record<string, number> = { spread: series.spread[steps] };
  for (let timeIndex = 1; DOUBLING_TIMES[timeIndex] <= steps; timeIndex++) {
    const [from, to] = [DOUBLING_TIMES[timeIndex - 1], DOUBLING_TIMES[timeIndex]];
    for (const [name, [column, sign]] of Object.entries(EXPONENTS))
      slopes[name + timeIndex] =
        (sign * Math.log(series[column][to] / series[column][from])) / Math.log(to / from);
  }
  return slopes;
}

export interface Extrapolation {
  /** c, θ, δ and z, each with its whole error. */
  readonly row: Estimates;
  /** Two parts of c's error: that from noise, and that from the finite length of the runs. */
  readonly noise: number;
  readonly finiteTime: number;
  /**
   * Where to run next. This guess at c assumes the expected θ, so it is sharper than the fit's own.
   */
  readonly nextCentre: number;
}

export interface Assumptions {
  /** A value of c close to the critical one. */
  readonly centre: number;
  /** The index of the earliest time from which slopes are used. */
  readonly first: number;
  /**
   * Slopes approach their limits as 1/t^Δ. These are the expected Δ, and another that is plausible.
   */
  readonly corrections: readonly [number, number];
}

/**
 * Fits all local slopes near the critical point with
 *
 *     slope = limit + a/t^Δ + b·x + q·x²,  x = (c − critical c)·t^(1/ν∥).
 *
 * So the critical c is the one at which θ's slopes settle, and no exponent's value is assumed.
 */
export function extrapolate(
  simulated: readonly SimulatedPoint[],
  assumptions: Assumptions,
): Extrapolation {
  const { centre, first, corrections } = assumptions;
  const fitUsual = fitterFor(simulated, centre, first, corrections[0]);
  const main = propagate(simulated, fitUsual);
  const points = simulated.map(({ estimates }) => estimates);
  const otherPower = fitterFor(simulated, centre, first, corrections[1])(points);
  const unwrapped = fitUsual(simulated.map(withoutWrapping));
  const fitFromLater = fitterFor(simulated, centre, first + 1, corrections[0]);
  const drift = propagate(simulated, (some) => {
    const [a, b] = [fitUsual(some), fitFromLater(some)];
    return Object.fromEntries(Object.keys(a).map((name) => [name, a[name] - b[name]]));
  });

  const row: Record<string, number> = {};
  const timeParts: Record<string, number> = {};
  for (const name of ['c', ...Object.keys(EXPONENTS)]) {
    const error = errorColumn(name);
    row[name] = main[name];
    // Starting later moves the result by noise too. Only what exceeds three standard errors is counted.
    const unexplained = Math.max(0, square(drift[name]) - 9 * square(drift[error])) || 0;
    timeParts[name] = Math.sqrt(square(otherPower[name] - main[name]) + unexplained);
    row[error] = Math.sqrt(
      square(main[error]) + square(timeParts[name]) + square(unwrapped[name] - main[name]),
    );
  }
  return { row, noise: main.c_se, finiteTime: timeParts.c, nextCentre: main.nextCentre };
}

/**
 * Sets up the fit to the slopes after the time index `first`, with Δ = `correction`. The result
 * solves it for any estimates of the same points, as the jackknife needs.
 */
function fitterFor(
  simulated: readonly SimulatedPoint[],
  centre: number,
  first: number,
  correction: number,
): (points: readonly Estimates[]) => Estimates {
  const slopes = simulated.flatMap(({ parameters, replicas, estimates }, point) =>
    DOUBLING_TIMES.map((t, timeIndex) => {
      const x = (Number(parameters.c) - centre) * sensitivity(t);
      // Every doubling of time adds about the same noise, so the weights need no measured errors.
      return {
        point,
        timeIndex,
        x,
        decay: power(DOUBLING_TIMES[first] / t, correction),
        sensitivityThere: sensitivity(t),
        error: 1 / Math.sqrt(replicas),
      };
    }).filter(
      ({ timeIndex, x }) =>
        timeIndex > first &&
        Math.abs(x) <= LARGEST_DISTANCE &&
        Number.isFinite(estimates[`theta${timeIndex}`]),
    ),
  );
  const errors = slopes.map(({ error }) => error);
  const terms = slopes.map(({ x, decay }) => [1, decay, x, x * x]);
  const fitWithShift = new LeastSquares(
    slopes.map(({ sensitivityThere }, i) => [...terms[i], sensitivityThere]),
    errors,
  );
  const fitWithoutShift = new LeastSquares(terms, errors);
  // What a shift of the critical point does to a limit that was fitted without one.
  const [limitPerShift] = fitWithoutShift.solve(
    slopes.map(({ sensitivityThere }) => sensitivityThere),
  ).coefficients;

  return (points) => {
    const valuesOf = (name: Exponent): number[] =>
      slopes.map(({ point, timeIndex }) => points[point][name + timeIndex]);
    const [theta, , b, , sensitivityTerm] = fitWithShift.solve(valuesOf('theta')).coefficients;
    const shift = -sensitivityTerm / b;
    const limitOf = (name: Exponent): number => {
      const [limit, , slope] = fitWithoutShift.solve(valuesOf(name)).coefficients;
      return limit + slope * shift * limitPerShift;
    };
    const [unshiftedTheta, , slopeInX] = fitWithoutShift.solve(valuesOf('theta')).coefficients;
    const nextCentre = centre + (EXPECTED_THETA - unshiftedTheta) / (slopeInX * limitPerShift);
    return { nextCentre, c: centre + shift, theta, delta: limitOf('delta'), z: limitOf('z') };
  };
}

/**
 * A point's estimates, with its last slopes raised by the most that the finite lattice can have
 * lowered them.
 */
function withoutWrapping({ parameters, estimates }: SimulatedPoint): Estimates {
  const timeIndex = DOUBLING_TIMES.indexOf(Number(parameters.steps));
  const loss = (LOSS_TO_WRAPPING * estimates.wrapped) / estimates.survival / Math.LN2 || 0;
  const [theta, z] = [`theta${timeIndex}`, `z${timeIndex}`];
  return { ...estimates, [theta]: estimates[theta] + loss, [z]: estimates[z] + 4 * loss };
}

function square(x: number): number {
  return x * x;
}
