import {
  derivative,
  evaluate,
  fallingRoots,
  LeastSquares,
  type Polynomial,
  powers,
} from '@episweep/stats';
import type { Estimates } from '../model.js';
import type { Feature } from './features.js';
import type { Location, Sample } from './method.js';
import { errorColumn, propagate } from './propagate.js';

/** Standard deviations of χ² above its mean. Chance exceeds one in 1 of 12 fits, the other in 1 of 2,000. */
const DOUBTFUL: number = 1.5;
const TOO_WIDE: number = 6;

/** A search looks many times, so chance must all but never pass. */
const SHAPE_SIGMAS: number = 5;

/** How many points a window needs for a feature. */
export function windowSize({ order }: Feature): number {
  return 2 * order + 5;
}

/**
 * A few neighbouring values of the control parameter, through which a polynomial is fitted.
 *
 * The window is narrow enough when a polynomial two degrees above the feature's order fits within
 * the noise. The feature is then read from one of a higher degree still, so that what the
 * polynomial leaves out is well below the noise, and the error bar needs no share for it.
 */
export class Window {
  private readonly centre: number;
  private readonly reach: number;
  private readonly places: number[];
  private readonly heights: number[];
  private readonly errors: number[];

  constructor(
    private readonly feature: Feature,
    private readonly control: string,
    private readonly samples: readonly Sample[],
  ) {
    const values = samples.map(({ parameters }) => Number(parameters[control]));
    this.reach = (values[values.length - 1] - values[0]) / 2;
    this.centre = values[0] + this.reach;
    this.places = values.map((value) => (value - this.centre) / this.reach);
    this.heights = samples.map(({ estimates }) => estimates[feature.of]);
    // An error may be small by luck, or zero where every replica did the same.
    const errors = samples.map(({ estimates }) => estimates[errorColumn(feature.of)]);
    const median = errors.toSorted((a, b) => a - b)[errors.length >> 1];
    const rounding = 1e-13 * (Math.max(...this.heights.map(Math.abs)) || 1);
    this.errors = errors.map((error) => Math.max(error, median, rounding));
  }

  get isFlat(): boolean {
    return this.heights.every((height) => height === this.heights[0]);
  }

  get width(): 'fine' | 'doubtful' | 'too wide' {
    if (![...this.heights, ...this.errors].every(Number.isFinite)) return 'too wide';
    const fit = this.fitOf(2);
    const freedom = fit.degreesOfFreedom;
    // Errors from few blocks are rough themselves, which makes large values of χ² more common.
    const allowance = 1 + 2 / Math.min(...this.samples.map(({ leftOut }) => leftOut.length - 1));
    const excess =
      (fit.solve(this.heights).chiSquare / allowance - freedom) / Math.sqrt(2 * freedom);
    return excess < DOUBTFUL ? 'fine' : excess < TOO_WIDE ? 'doubtful' : 'too wide';
  }

  /** The feature and every estimate there, if it is within the window. */
  locate(): Location | undefined {
    const { feature, control, samples } = this;
    if (!this.showsFeature()) return undefined;
    // A lopsided curve misleads a derivative more than it does a value.
    const fit = this.fitOf(feature.order === 0 ? 3 : 4);
    const curveOf = (points: readonly Estimates[], name: string): Polynomial =>
      fit.solve(points.map((point) => point[name])).coefficients;
    const approach = this.approachOf(fit.solve(this.heights).coefficients);
    const [place] = fallingRoots((at) => evaluate(approach, at), -1, 1).sort(
      (a, b) => Math.abs(a) - Math.abs(b),
    );
    if (place === undefined) return undefined;

    const slope = evaluate(derivative(approach, 1), place);
    const names = Object.keys(samples[0].leftOut[0]);
    const row = propagate(samples, (points) => {
      const at = place - evaluate(this.approachOf(curveOf(points, feature.of)), place) / slope;
      const estimates = names.map((name): [string, number] => [
        name,
        evaluate(curveOf(points, name), at),
      ]);
      return { ...Object.fromEntries(estimates), [control]: this.centre + this.reach * at };
    });
    const gaps = this.places.map((other) => Math.abs(other - place));
    const level = { [feature.of]: feature.level, [errorColumn(feature.of)]: 0 };
    return {
      row: { ...row, ...(feature.order === 0 && level) },
      nearest: samples[gaps.indexOf(Math.min(...gaps))],
    };
  }

  /** By how many standard errors the feature lies above the window, or if negative below it. */
  lean(): number {
    const fit = this.fitOf(2);
    const { of } = this.feature;
    const ends = propagate(this.samples, (points) => {
      const approach = this.approachOf(fit.solve(points.map((point) => point[of])).coefficients);
      return { low: evaluate(approach, -1), high: evaluate(approach, 1) };
    });
    const [low, high] = [ends.low / ends.low_se, ends.high / ends.high_se];
    return high > -low ? Math.max(0, high) : Math.min(0, low);
  }

  /** Whether the curve clearly has the feature's shape. A polynomial finds peaks in noise too. */
  private showsFeature(): boolean {
    const fit = this.fitOf(1);
    const { of } = this.feature;
    const { slope, slope_se: error } = propagate(this.samples, (points) => ({
      slope: this.approachOf(fit.solve(points.map((point) => point[of])).coefficients)[1],
    }));
    return slope < -SHAPE_SIGMAS * error;
  }

  private fitOf(degreesAboveOrder: number): LeastSquares {
    const degree = this.feature.order + degreesAboveOrder;
    return new LeastSquares(
      this.places.map((place) => powers(place, degree)),
      this.errors,
    );
  }

  /** A polynomial that is positive below the feature and negative above it. */
  private approachOf(curve: Polynomial): Polynomial {
    const { order, level, falling } = this.feature;
    return derivative(curve, order).map(
      (coefficient, i) => (falling ? 1 : -1) * (coefficient - (i === 0 ? level : 0)),
    );
  }
}
