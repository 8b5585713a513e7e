// Locates a feature of a curve, such as a crossing or a peak, by a polynomial fit to a few points.
// The feature's order is that of the derivative that defines it: 0 for a crossing, 1 for a peak,
// and 2 for a steepest fall.
import {
  derivative,
  dot,
  evaluate,
  fallingRoots,
  LeastSquares,
  type Polynomial,
  powers,
} from '@episweep/stats';
import { errorColumn, type Estimates } from '../tables/rows.js';
import type { Feature } from './features.js';
import type { CriticalEstimate, SimulatedPoint } from './method.js';
import { jackknifeShifts, propagate } from './propagate.js';

/**
 * A window is doubtful, or too wide, if its χ² is this many standard deviations above the mean.
 * Chance alone exceeds the first limit in 1 of 12 fits, and the second in 1 of 2,000.
 */
const DOUBTFUL_SIGMAS: number = 1.5;
const TOO_WIDE_SIGMAS: number = 6;

/**
 * The curve must show the feature's shape by this many standard errors. A search tests many
 * windows, so noise alone must almost never pass.
 */
const SHAPE_SIGMAS: number = 5;

/**
 * In a window that fits, the root function is at most this many times steeper at the feature than
 * across the whole window.
 */
const MOST_SLOPE_RATIO: number = 1.5;

/**
 * How many points a window needs for a feature: 5 for a crossing, 7 for a peak, 9 for a steepest
 * fall.
 */
export function windowSize({ order }: Feature): number {
  return 2 * order + 5;
}

/**
 * A few neighbouring values of the control parameter, through which a polynomial is fitted.
 *
 * The window is narrow enough when a polynomial two degrees above the feature's order fits within
 * the noise. The feature is then read from one of a higher degree still, so that what the
 * polynomial leaves out is well below the noise, and the error bar needs no share for it. In a
 * window that is too wide, the misfit is added to the error.
 */
export class FitWindow {
  private readonly centre: number;
  private readonly halfWidth: number;
  /** The values of the control parameter, scaled to run from −1 to 1. */
  private readonly places: number[];
  /** The feature's estimate at each place. */
  private readonly heights: number[];
  private readonly errors: number[];

  constructor(
    private readonly feature: Feature,
    private readonly control: string,
    private readonly simulated: readonly SimulatedPoint[],
  ) {
    const values = simulated.map(({ parameters }) => Number(parameters[control]));
    this.halfWidth = (values[values.length - 1] - values[0]) / 2;
    this.centre = values[0] + this.halfWidth;
    this.places = values.map((value) => (value - this.centre) / this.halfWidth);
    this.heights = simulated.map(({ estimates }) => estimates[feature.of]);
    // An error may be small by luck, or zero where every replica did the same.
    const errors = simulated.map(({ estimates }) => estimates[errorColumn(feature.of)]);
    const median = errors.toSorted((a, b) => a - b)[errors.length >> 1];
    const roundingError = 1e-13 * (Math.max(...this.heights.map(Math.abs)) || 1);
    this.errors = errors.map((error) => Math.max(error, median, roundingError));
  }

  get isFlat(): boolean {
    return this.heights.every((height) => Object.is(height, this.heights[0]));
  }

  /** Whether every point has the estimate, and its error. */
  get isComplete(): boolean {
    return [...this.heights, ...this.errors].every(Number.isFinite);
  }

  /** How well the window's width suits a polynomial, judged by the χ² of a fit. */
  get width(): 'fine' | 'doubtful' | 'too wide' {
    if (!this.isComplete) return 'too wide';
    // Errors from few blocks are rough themselves, which makes large values of χ² more common.
    const allowance = 1 + 2 / Math.min(...this.simulated.map(({ leftOut }) => leftOut.length - 1));
    const { perFreedom, freedom } = this.misfit();
    const sigmasAboveMean = (perFreedom / allowance - 1) * Math.sqrt(freedom / 2);
    return sigmasAboveMean < DOUBTFUL_SIGMAS
      ? 'fine'
      : sigmasAboveMean < TOO_WIDE_SIGMAS
        ? 'doubtful'
        : 'too wide';
  }

  /**
   * The feature's place and every estimate there. Undefined if the feature is not within the
   * window.
   */
  locate(): CriticalEstimate | undefined {
    const { feature, control, simulated, places, halfWidth } = this;
    const windowSlope = this.isComplete ? this.overallSlope() : undefined;
    if (windowSlope === undefined) return undefined;
    // An asymmetric curve biases a fitted derivative more than a fitted value, so a derivative gets
    // one more degree.
    const fit = this.fitOf(feature.order === 0 ? 3 : 4);
    const rootFunctionOf = (heights: readonly number[]): Polynomial =>
      this.rootFunctionOf(fit.solve(heights).coefficients);
    const rootFunction = rootFunctionOf(this.heights);
    const [place] = fallingRoots((at) => evaluate(rootFunction, at), -1, 1).sort(
      (a, b) => Math.abs(a) - Math.abs(b),
    );
    if (place === undefined) return undefined;
    // The slope of a fitted derivative is noisy. One that is steep by chance would make the error
    // too small, so it is capped.
    const steepest = feature.order === 0 ? -Infinity : MOST_SLOPE_RATIO * windowSlope;
    const slope = Math.max(steepest, evaluate(derivative(rootFunction, 1), place));
    const placeFor = (heights: readonly number[]): number =>
      place - evaluate(rootFunctionOf(heights), place) / slope;

    // The other estimates may bend far more than the feature's, so each is read from three points.
    const gaps = places.map((other) => Math.abs(other - place));
    const nearest = gaps.indexOf(Math.min(...gaps));
    const first = Math.max(0, Math.min(places.length - 3, nearest - 1));
    const nearestThree = <T>(items: readonly T[]): T[] => items.slice(first, first + 3);
    const parabolaFit = new LeastSquares(
      nearestThree(places).map((at) => powers(at - place, 2)),
      [1, 1, 1],
    );
    const parabolaOf = (points: readonly Estimates[], name: string): Polynomial =>
      parabolaFit.solve(nearestThree(points).map((point) => point[name])).coefficients;
    const names = Object.keys(simulated[0].leftOut[0]);
    const readAtFeature = (points: readonly Estimates[]): Estimates => {
      const at = placeFor(points.map((point) => point[feature.of]));
      const estimates = names.map((name): [string, number] => [
        name,
        evaluate(parabolaOf(points, name), at - place),
      ]);
      return { ...Object.fromEntries(estimates), [control]: this.centre + halfWidth * at };
    };
    const noiseShifts = jackknifeShifts(simulated, readAtFeature);
    const row: Record<string, number> = propagate(simulated, readAtFeature, noiseShifts);

    const misfitError = this.width === 'fine' ? 0 : this.misfitErrorOf(placeFor);
    const addToError = (name: string, more: number): void => {
      const error = errorColumn(name);
      row[error] = Math.sqrt(row[error] * row[error] + more * more);
    };
    addToError(control, halfWidth * misfitError);
    const points = simulated.map(({ estimates }) => estimates);
    for (const name of names) {
      addToError(name, misfitError * parabolaOf(points, name)[1]);
      // A parabola may overshoot, and give a share above 1.
      const seen = nearestThree(points).map((point) => point[name]);
      row[name] = Math.max(Math.min(...seen), Math.min(Math.max(...seen), row[name]));
    }
    if (feature.order === 0)
      Object.assign(row, { [feature.of]: feature.level, [errorColumn(feature.of)]: 0 });
    return { row, noiseShifts, nearest: simulated[nearest] };
  }

  /** By how many standard errors the feature lies above the window, or if negative below it. */
  sigmasOutside(): number {
    const fit = this.fitOf(2);
    const { of } = this.feature;
    const ends = propagate(this.simulated, (points) => {
      const rootFunction = this.rootFunctionOf(
        fit.solve(points.map((point) => point[of])).coefficients,
      );
      return { low: evaluate(rootFunction, -1), high: evaluate(rootFunction, 1) };
    });
    const [low, high] = [ends.low / ends.low_se, ends.high / ends.high_se];
    return high > -low ? Math.max(0, high) : Math.min(0, low);
  }

  private misfit(): { perFreedom: number; freedom: number } {
    const fit = this.fitOf(2);
    const freedom = fit.degreesOfFreedom;
    return { perFreedom: fit.solve(this.heights).chiSquare / freedom, freedom };
  }

  /** How far the feature would scatter, if the misfit beyond the noise were noise too. */
  private misfitErrorOf(placeFor: (heights: readonly number[]) => number): number {
    const { heights, errors } = this;
    const scale = Math.sqrt(this.misfit().perFreedom - 1);
    const shifts = heights.map(
      (height, i) => placeFor(heights.with(i, height + scale * errors[i])) - placeFor(heights),
    );
    return Math.sqrt(dot(shifts, shifts));
  }

  /**
   * The root function's slope across the window. Undefined unless it is clearly negative, because
   * noise alone makes peaks and crossings too.
   */
  private overallSlope(): number | undefined {
    const fit = this.fitOf(1);
    const { of } = this.feature;
    const { slope, slope_se: error } = propagate(this.simulated, (points) => ({
      slope: this.rootFunctionOf(fit.solve(points.map((point) => point[of])).coefficients)[1],
    }));
    return slope < -SHAPE_SIGMAS * error ? slope : undefined;
  }

  private fitOf(degreesAboveOrder: number): LeastSquares {
    const degree = this.feature.order + degreesAboveOrder;
    return new LeastSquares(
      this.places.map((place) => powers(place, degree)),
      this.errors,
    );
  }

  /**
   * The root function of a fitted curve: a polynomial that is positive below the feature, zero at
   * it, and negative above it.
   */
  private rootFunctionOf(curve: Polynomial): Polynomial {
    const { order, level, falling } = this.feature;
    return derivative(curve, order).map(
      (coefficient, i) => (falling ? 1 : -1) * (coefficient - (i === 0 ? level : 0)),
    );
  }
}
