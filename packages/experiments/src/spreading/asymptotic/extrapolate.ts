// Extrapolates runs near the critical point to an infinite time. A run's distance from the centre,
// x, is about how much its local slope θ differs from the centre's at the same time.
import {
  errorColumn,
  type Estimates,
  mapValues,
  propagate,
  type SimulatedPoint,
} from '@episweep/model';
import { LeastSquares } from '@episweep/stats';
import { type Exponent, EXPONENTS, type Slope, slopesOf } from './local-slopes.js';
import type { Response } from './response.js';
import { DOUBLING_ROWS, power } from './runs.js';

/** Beyond this |x|, a local slope is no longer a parabola in the control parameter. */
export const LARGEST_DISTANCE: number = 0.25;

/**
 * Slopes approach their limits as 1/t^Δ. A shift in the origin of time always gives Δ = 1, and the
 * fit uses that. The error includes how much the result changes with a slower approach. The exponents rest on
 * early times, where terms of both signs can look as slow as Δ = 1/2. So may the late times, on which the
 * critical value rests, if individuals diffuse and so remember their neighbours for long.
 */
const [USUAL_CORRECTION, SLOW_CORRECTION, SLOWEST_CORRECTION] = [1, 2 / 3, 1 / 2];

/**
 * A finite lattice lowers ln infected by at most this, times the share of survivors that reached
 * half way round it. The value was measured.
 */
const LOSS_TO_WRAPPING: number = 0.02;

/** A run counts towards the pooled noise by its blocks, up to this many, so that the long runs have their say. */
const MOST_DEGREES: number = 16;

/** Runs on the same histories of moves err a little together. Nine were measured to have a fifth more variance. */
const VARIANCE_PER_SHARER: number = 0.025;

export interface Extrapolation {
  /** The critical value, θ, δ and z, each with its whole error. */
  readonly row: Estimates;
  /** Two parts of the critical value's error: that from noise, and that from the finite length of the runs. */
  readonly noise: number;
  readonly finiteTime: number;
}

export interface Frame {
  readonly control: string;
  /** A value of the control parameter close to the critical one. */
  readonly centre: number;
  /** The index of the earliest time from which slopes are used. */
  readonly first: number;
  readonly response: Response;
  readonly hasMobility: boolean;
  /** The long runs at the centre: how many values they have, and how many blocks each. */
  readonly central: number;
  readonly blocks: number;
}

/** The slopes that are close enough to the centre to be fitted. */
export function slopesNear(
  runs: readonly SimulatedPoint[],
  { control, centre, first, response }: Frame,
): Slope[] {
  return slopesOf(runs, control, first).filter(
    ({ value, timeIndex }) =>
      Math.abs((value - centre) * response.at(timeIndex)) <= LARGEST_DISTANCE,
  );
}

/**
 * Fits all local slopes near the critical point with
 *
 *     slope = limit + a/t^Δ + b·x + q·x²,  x = (value − critical value)·t^(1/ν∥).
 *
 * So the critical value is the one at which θ's slopes settle, and no exponent's value is assumed.
 * Undefined if there are too few slopes for that.
 */
export function extrapolate(
  runs: readonly SimulatedPoint[],
  frame: Frame,
): Extrapolation | undefined {
  const [fitUsual, fitSlow, fitSlowest, fitFromLater] = [
    fitterFor(runs, frame, USUAL_CORRECTION),
    fitterFor(runs, frame, frame.hasMobility ? SLOWEST_CORRECTION : SLOW_CORRECTION),
    fitterFor(runs, frame, SLOWEST_CORRECTION),
    fitterFor(runs, { ...frame, first: frame.first + 1 }, USUAL_CORRECTION),
  ];
  if (!fitUsual || !fitSlow || !fitSlowest || !fitFromLater) return undefined;
  const main = propagate(runs, fitUsual);
  const points = runs.map(({ estimates }) => estimates);
  const slow = { ...fitSlowest(points), [frame.control]: fitSlow(points)[frame.control] };
  const unwrapped = fitUsual(runs.map(withoutWrapping));
  const driftOf = (some: readonly Estimates[]): Estimates => {
    const later = fitFromLater(some);
    return mapValues(fitUsual(some), (value, name) => value - later[name]);
  };
  const drift = propagate(runs, driftOf);

  // Most of the noise comes from the few blocks of the long runs, whose jackknife may be too small by chance.
  const [pooled, pooledDrift] = [fitUsual, driftOf].map((fit) =>
    pooledNoise(runs, slopesNear(runs, frame), fit),
  );
  // So few blocks also measure the response poorly, and leave long tails.
  const widening = wideningFor(frame.central * frame.blocks);
  const sharing = Math.sqrt(1 + VARIANCE_PER_SHARER * (frame.central - 1));
  const noiseOf = (name: string): number =>
    widening * Math.max(main[errorColumn(name)], sharing * pooled[name]);
  const { control } = frame;
  const row: Record<string, number> = {};
  const timeParts: Record<string, number> = {};
  for (const name of [control, ...Object.keys(EXPONENTS)]) {
    const error = errorColumn(name);
    // With mobility, z was measured to approach its limit no faster than the slowest correction.
    // That fit has more noise, and only the blocks of the long runs measure it.
    const isSlow = frame.hasMobility && name === 'z';
    row[name] = isSlow ? slow[name] : main[name];
    const noise = isSlow
      ? wideningFor(frame.blocks) * propagate(runs, fitSlowest)[error]
      : noiseOf(name);
    // Starting later moves the result by noise too. Only what exceeds three standard errors is counted.
    const driftNoise = Math.max(drift[error], pooledDrift[name]);
    const unexplained = Math.max(0, square(drift[name]) - 9 * square(driftNoise)) || 0;
    timeParts[name] = Math.sqrt(square(slow[name] - main[name]) + unexplained);
    row[error] = Math.sqrt(
      square(noise) + square(timeParts[name]) + square(unwrapped[name] - main[name]),
    );
  }
  if (!Number.isFinite(row[errorColumn(control)])) return undefined;
  return {
    row,
    noise: noiseOf(control),
    finiteTime: timeParts[control],
  };
}

/**
 * The noise of a fit's results if the slopes of θ were independent, and each had the variance that its weight
 * stands for. The factor between the two is measured from the blocks of all runs together.
 */
function pooledNoise(
  runs: readonly SimulatedPoint[],
  slopes: readonly Slope[],
  fit: (points: readonly Estimates[]) => Estimates,
): Estimates {
  let [sum, degrees] = [0, 0];
  for (const { run, timeIndex, theta, weight } of slopes) {
    const { leftOut } = runs[run];
    const squares = leftOut.reduce(
      (total, row) => total + square(row[`theta${timeIndex}`] - theta),
      0,
    );
    const share = Math.min(MOST_DEGREES, leftOut.length - 1);
    if (!Number.isFinite(squares)) continue;
    sum += share * weight * squares * (1 - 1 / leftOut.length);
    degrees += share;
  }
  const points = runs.map(({ estimates }) => estimates);
  const whole = fit(points);
  const shifts = slopes.map(({ run, timeIndex, theta, weight }) =>
    fit(
      points.with(run, {
        ...points[run],
        [`theta${timeIndex}`]: theta + Math.sqrt(sum / degrees / weight),
      }),
    ),
  );
  return mapValues(
    whole,
    (value, name) =>
      Math.sqrt(shifts.reduce((total, shifted) => total + square(shifted[name] - value), 0)) || 0,
  );
}

/**
 * Sets up the fit with Δ = `correction`. The result solves it for any estimates of the same runs, as
 * the jackknife needs.
 */
function fitterFor(
  runs: readonly SimulatedPoint[],
  frame: Frame,
  correction: number,
): ((points: readonly Estimates[]) => Estimates) | undefined {
  const { control, centre, first, response } = frame;
  const slopes = slopesNear(runs, frame);
  const kinds = (key: 'value' | 'timeIndex'): number => new Set(slopes.map((s) => s[key])).size;
  if (kinds('value') < 3 || kinds('timeIndex') < 3 || slopes.length < 6) return undefined;
  const errors = slopes.map(({ weight }) => 1 / Math.sqrt(weight));
  const responses = slopes.map(({ timeIndex }) => response.at(timeIndex));
  const terms = slopes.map(({ value, timeIndex }, i) => {
    const x = (value - centre) * responses[i];
    return [1, power(DOUBLING_ROWS[first] / DOUBLING_ROWS[timeIndex], correction), x, x * x];
  });
  const fitWithShift = new LeastSquares(
    terms.map((row, i) => [...row, responses[i]]),
    errors,
  );
  const fitWithoutShift = new LeastSquares(terms, errors);
  // What a shift of the critical point does to a limit that was fitted without one.
  const [limitPerShift] = fitWithoutShift.solve(responses).coefficients;

  return (points) => {
    const valuesOf = (name: Exponent): number[] =>
      slopes.map(({ run, timeIndex }) => points[run][name + timeIndex]);
    const [theta, , b, , responseTerm] = fitWithShift.solve(valuesOf('theta')).coefficients;
    const shift = -responseTerm / b;
    const limitOf = (name: Exponent): number => {
      const [limit, , slope] = fitWithoutShift.solve(valuesOf(name)).coefficients;
      return limit + slope * shift * limitPerShift;
    };
    return { [control]: centre + shift, theta, delta: limitOf('delta'), z: limitOf('z') };
  };
}

/** A run's estimates, with its last slopes raised by the most that the finite lattice can have lowered them. */
function withoutWrapping({ estimates }: SimulatedPoint): Estimates {
  const timeIndex = DOUBLING_ROWS.findLastIndex((_, i) => `theta${i}` in estimates);
  const loss = (LOSS_TO_WRAPPING * estimates.wrapped) / estimates.survival / Math.LN2 || 0;
  const [theta, z] = [`theta${timeIndex}`, `z${timeIndex}`];
  return { ...estimates, [theta]: estimates[theta] + loss, [z]: estimates[z] + 4 * loss };
}

/** About Student's t at 95%, over 2, for an error that so many blocks measure. */
function wideningFor(blocks: number): number {
  return 1 + 1.5 / Math.max(3, blocks - 1);
}

function square(x: number): number {
  return x * x;
}
