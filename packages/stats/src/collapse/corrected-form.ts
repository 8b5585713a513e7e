// The law that a collapse fits, with its corrections to scaling:
//
//   y = L^exponent · (1 + tilt · t) · [F(u) + (L / L₀)^−ω · G(u) + (L / L₀)^−2 · H(u)]
//   u = t · (1 + bend · t) · L^inverseNu,    t = x − critical
//
// L is the size, and L₀ the smallest size in the fit. F, G and H are Chebyshev series. G is the
// leading correction for small sizes. H takes up faster ones, which would otherwise pull ω away from
// that of G. `bend` and `tilt` are the leading corrections far from the critical value.
import { dot } from '../least-squares.js';
import { extent, type Observation, power, type ScalingForm } from './observation.js';

/** The parameters on which the law does not depend linearly. */
export interface Shape extends ScalingForm {
  readonly logOmega: number;
  readonly bend: number;
  readonly tilt: number;
}

export interface Prior {
  readonly centre: number;
  readonly spread: number;
}

export interface FormOptions {
  readonly isExponentFixed: boolean;
  /** The degree of F and G. */
  readonly degree: number;
  /** The corrections are expected to be this many times their usual size. */
  readonly allowance: number;
}

/** H is small, so a rough series serves. */
const FAST_CORRECTION_DEGREE: number = 5;

/**
 * Where the data cannot measure a correction, it is taken to be about this share of the curve, at
 * the smallest size and at the ends of the window. The errors include that doubt.
 */
const USUAL_CORRECTION: number = 0.12;
const USUAL_FAST_CORRECTION: number = 0.1;
const USUAL_BEND: number = 0.1;

/** Each term of a smooth function's series is expected to be this share of the one before. */
const DECAY: number = 0.75;

/** The first terms of F may be this many times the curve's range, which leaves them free. */
const LOOSE: number = 10;

/** ω lies between 0.3 and 2.3 at two standard deviations, as it does in the known classes. */
const LOG_OMEGA: Prior = { centre: -0.15, spread: 0.5 };
const FAST_OMEGA: number = 2;

export class CorrectedForm {
  /** The priors of the parameters that are fitted. */
  readonly priors: Partial<Record<keyof Shape, Prior>>;
  /** The standard deviations of the priors of the coefficients: F's, then G's, then H's. */
  readonly spreads: readonly number[];
  /** The number of coefficients in each of the three series. */
  private readonly lengths: readonly number[];
  /** ln L for each observation, less its mean, which keeps the parameters apart. */
  private readonly logSizes: readonly number[];
  private readonly smallestLogSize: number;
  /** The middle and the half width of the window in u, which the series map to 0 and 1. */
  private readonly middle: number;
  private readonly halfWidth: number;
  private readonly allowance: number;

  constructor(
    readonly observations: readonly Observation[],
    private readonly guess: ScalingForm,
    { isExponentFixed, degree, allowance }: FormOptions,
  ) {
    this.allowance = allowance;
    const logs = observations.map(({ size }) => Math.log(size));
    const meanLog = logs.reduce((sum, log) => sum + log, 0) / logs.length;
    this.logSizes = logs.map((log) => log - meanLog);
    [this.smallestLogSize] = extent(this.logSizes);
    const scaled = (values: number[], exponent: number): [number, number] =>
      extent(values.map((value, i) => value * Math.exp(exponent * this.logSizes[i])));
    const distances = observations.map(({ x }) => x - guess.critical);
    const [first, last] = scaled(distances, guess.inverseNu);
    [this.middle, this.halfWidth] = [(first + last) / 2, (last - first) / 2];

    const [low, high] = scaled(
      observations.map(({ y }) => y),
      -guess.exponent,
    );
    const [height, halfRange] = [Math.max(-low, high), (high - low) / 2];
    const series = (highest: number, share: number): number[] =>
      Array.from(
        { length: highest + 1 },
        (_, k) => share * (k === 0 ? height : halfRange * power(DECAY, k - 1)),
      );
    const spreads = [
      series(degree, LOOSE),
      series(degree, allowance * USUAL_CORRECTION),
      series(Math.min(degree, FAST_CORRECTION_DEGREE), allowance * USUAL_FAST_CORRECTION),
    ];
    this.spreads = spreads.flat();
    this.lengths = spreads.map(({ length }) => length);

    const [, reach] = extent(distances.map(Math.abs));
    const isRatio = isExponentFixed && guess.exponent === 0;
    this.priors = {
      // The first three are so wide that they only keep the equations solvable.
      critical: { centre: guess.critical, spread: 1000 * reach },
      inverseNu: { centre: guess.inverseNu, spread: 100 },
      ...(!isExponentFixed && { exponent: { centre: guess.exponent, spread: 100 } }),
      logOmega: LOG_OMEGA,
      bend: { centre: 0, spread: USUAL_BEND / reach },
      // A ratio without a dimension, such as a probability, has no amplitude that could vary.
      ...(!isRatio && { tilt: { centre: 0, spread: (USUAL_BEND * halfRange) / height / reach } }),
    };
  }

  /** The guess, without any correction. */
  get start(): Shape {
    const { critical, inverseNu, exponent } = this.guess;
    return { critical, inverseNu, exponent, logOmega: LOG_OMEGA.centre, bend: 0, tilt: 0 };
  }

  /** The derivative of each observation's y by each coefficient of the series. */
  terms(shape: Shape): Float64Array[] {
    const { observations } = this;
    const [inF, inG, inH] = this.lengths;
    const columns = this.spreads.map(() => new Float64Array(observations.length));
    for (let i = 0; i < observations.length; i++) {
      const { v, amplitude, correction, fast } = this.variables(i, shape);
      for (let k = 0, term = 1, before = v; k < inF; k++) {
        columns[k][i] = amplitude * term;
        columns[inF + k][i] = amplitude * correction * term;
        if (k < inH) columns[inF + inG + k][i] = amplitude * fast * term;
        const next = 2 * v * term - before;
        before = term;
        term = next;
      }
    }
    return columns;
  }

  /** Each observation's y by the law, and its derivative by each parameter. */
  evaluate(shape: Shape, coefficients: readonly number[]): Record<keyof Shape | 'y', Float64Array> {
    const { observations, logSizes } = this;
    const [y, critical, inverseNu, exponent, logOmega, bend, tilt] = Array.from(
      { length: 7 },
      () => new Float64Array(observations.length),
    );
    const series = this.split(coefficients);
    for (let i = 0; i < observations.length; i++) {
      const { t, stretch, v, amplitude, correction, fast } = this.variables(i, shape);
      const [f, g, h] = series.map((own) => chebyshev(own, v));
      y[i] = amplitude * (f.value + correction * g.value + fast * h.value);
      const slope = (f.slope + correction * g.slope + fast * h.slope) / this.halfWidth;
      const byField = amplitude * slope * stretch;
      const untilted = y[i] / (1 + shape.tilt * t);
      critical[i] = -byField * (1 + 2 * shape.bend * t) - shape.tilt * untilted;
      inverseNu[i] = byField * t * (1 + shape.bend * t) * logSizes[i];
      exponent[i] = y[i] * logSizes[i];
      logOmega[i] = correction && amplitude * g.value * correction * Math.log(correction);
      bend[i] = byField * t * t;
      tilt[i] = untilted * t;
    }
    return { y, critical, inverseNu, exponent, logOmega, bend, tilt };
  }

  /**
   * How many times their usual size the corrections are: the height, slope or curvature of G, or all
   * terms together, of which the data seldom measure more than four.
   */
  strain(coefficients: readonly number[]): number {
    const [, g, h] = this.split(coefficients.map((value, k) => Math.abs(value) / this.spreads[k]));
    return this.allowance * Math.max(...g.slice(0, 3), Math.sqrt((dot(g, g) + dot(h, h)) / 4));
  }

  private split(coefficients: readonly number[]): number[][] {
    const [inF, inG] = this.lengths;
    return [[0, inF], [inF, inF + inG], [inF + inG]].map((ends) => coefficients.slice(...ends));
  }

  private variables(
    i: number,
    { critical, inverseNu, exponent, logOmega, bend, tilt }: Shape,
  ): Record<'t' | 'stretch' | 'v' | 'amplitude' | 'correction' | 'fast', number> {
    const logSize = this.logSizes[i];
    const t = this.observations[i].x - critical;
    const stretch = Math.exp(inverseNu * logSize);
    return {
      t,
      stretch,
      v: (t * (1 + bend * t) * stretch - this.middle) / this.halfWidth,
      amplitude: Math.exp(exponent * logSize) * (1 + tilt * t),
      correction: Math.exp(-Math.exp(logOmega) * (logSize - this.smallestLogSize)),
      fast: Math.exp(-FAST_OMEGA * (logSize - this.smallestLogSize)),
    };
  }
}

/** A Chebyshev series and its derivative, by Clenshaw's recurrence. */
function chebyshev(coefficients: readonly number[], v: number): { value: number; slope: number } {
  let [sum, sumBefore, slope, slopeBefore] = [0, 0, 0, 0];
  for (let k = coefficients.length - 1; k > 0; k--) {
    const nextSlope = 2 * sum + 2 * v * slope - slopeBefore;
    const nextSum = coefficients[k] + 2 * v * sum - sumBefore;
    slopeBefore = slope;
    slope = nextSlope;
    sumBefore = sum;
    sum = nextSum;
  }
  return { value: coefficients[0] + v * sum - sumBefore, slope: sum + v * slope - slopeBefore };
}
