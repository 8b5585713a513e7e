// Weighted fits of scaling laws: a power law, a power law's approach to a limit, and an exponential.
import { type Correlation, LeastSquares, type Solution } from './least-squares.js';
import { minimum } from './roots.js';

export interface Datum {
  readonly x: number;
  readonly y: number;
  /** The standard error of y, or NaN if it is unknown. */
  readonly error: number;
  /**
   * How far each named source of noise moves y, in units of `error`. Data that share a source are
   * correlated.
   */
  readonly noiseShifts?: ReadonlyMap<string, number>;
}

/** y = limit + prefactor · x^exponent, with the limit 0 for a plain power law. Or y = prefactor · e^(exponent · x). */
export interface ScalingLaw {
  readonly exponent: number;
  readonly exponentError: number;
  readonly prefactor: number;
  readonly prefactorError: number;
  readonly limit: number;
  readonly limitError: number;
  readonly r2: number;
}

/**
 * The range of the exponent in an approach to a limit. A slower approach cannot be told from a line
 * in ln x, nor a faster one from a step.
 */
export const EXPONENT_RANGE: readonly [number, number] = [-4, -0.1];

/** Fits ln y to ln x. Needs two different x, and all x and y above 0. */
export function fitScaling(data: readonly Datum[]): ScalingLaw {
  return fitExponential(data.map((datum) => ({ ...datum, x: Math.log(datum.x) })));
}

/** Fits ln y to x. Needs two different x, and all y above 0. */
export function fitExponential(data: readonly Datum[]): ScalingLaw {
  const logs = data.map((datum) => ({
    ...datum,
    y: Math.log(datum.y),
    error: datum.error / datum.y,
  }));
  const design = logs.map(({ x }) => [1, x]);
  const fit = new WeightedData(logs);
  const { coefficients, chiSquare } = fit.solve(design);
  const errors = fit.standardErrors(design, chiSquare);
  const prefactor = Math.exp(coefficients[0]);
  return {
    exponent: coefficients[1],
    exponentError: errors[1],
    prefactor,
    prefactorError: prefactor * errors[0],
    limit: 0,
    limitError: 0,
    r2: data.length > 2 ? fit.r2(chiSquare) : NaN,
  };
}

/** Fits the approach to a limit at large x. Needs three different x, all above 0. */
export function fitLimit(data: readonly Datum[]): ScalingLaw {
  const fit = new WeightedData(data);
  const smallestX = data.reduce((least, { x }) => Math.min(least, x), Infinity);
  const logs = data.map(({ x }) => Math.log(x / smallestX));
  const designFor = (exponent: number): number[][] => logs.map((u) => [1, Math.exp(exponent * u)]);
  const exponent = minimum((trial) => fit.solve(designFor(trial)).chiSquare, ...EXPONENT_RANGE);
  const { coefficients, chiSquare } = fit.solve(designFor(exponent));
  const [limit, amplitude] = coefficients;

  // Near the best fit the law is linear in a change of the exponent too. Measuring ln x from 1 makes
  // the second coefficient the prefactor's own change.
  const tangent = designFor(exponent).map(([, power], i) => [
    1,
    power,
    power * Math.log(data[i].x),
  ]);
  const errors = fit.standardErrors(tangent, chiSquare);
  const scale = Math.exp(-exponent * Math.log(smallestX));
  return {
    exponent,
    exponentError: errors[2] / Math.abs(amplitude),
    prefactor: amplitude * scale,
    prefactorError: errors[1] * scale,
    limit,
    limitError: errors[0],
    r2: data.length > 3 ? fit.r2(chiSquare) : NaN,
  };
}

/** Data to fit, with their weights and the correlations of their errors. */
class WeightedData {
  private readonly errorsAreKnown: boolean;
  private readonly errors: number[];
  private readonly y: number[];
  private readonly correlations: Correlation[];

  /** An error of 0 counts as the least of the others, and an unknown one as the largest. */
  constructor(data: readonly Datum[]) {
    const known = data.map(({ error }) => error).filter((error) => error > 0);
    known.sort((a, b) => a - b);
    this.errorsAreKnown = known.length > 0;
    this.errors = data.map(({ error }) =>
      error > 0 ? error : (known.at(error === 0 ? 0 : -1) ?? 1),
    );
    this.y = data.map(({ y }) => y);
    this.correlations = correlationsOf(data);
  }

  solve(design: number[][]): Solution {
    return new LeastSquares(design, this.errors).solve(this.y);
  }

  /** Scatter about the law that the data's own errors do not explain counts as further noise. */
  standardErrors(design: number[][], chiSquare: number): number[] {
    const fit = new LeastSquares(design, this.errors);
    const correlationEffect = fit.effectOf(this.correlations);
    const freedom = fit.degreesOfFreedom;
    const scatter =
      freedom > 0 ? Math.sqrt((chiSquare - correlationEffect.chiSquare) / freedom) : NaN;
    const factor = this.errorsAreKnown && !(scatter > 1) ? 1 : scatter;
    return fit.standardErrors().map((error, k) => {
      const widened = factor * error;
      return Math.sqrt(Math.max(0, widened * widened + correlationEffect.variances[k]));
    });
  }

  r2(chiSquare: number): number {
    return 1 - chiSquare / this.solve(this.y.map(() => [1])).chiSquare;
  }
}

function correlationsOf(data: readonly Datum[]): Correlation[] {
  const correlations: Correlation[] = [];
  data.forEach(({ noiseShifts }, i) => {
    for (let j = 0; noiseShifts && j < i; j++) {
      let coefficient = 0;
      for (const [source, shift] of noiseShifts)
        coefficient += shift * (data[j].noiseShifts?.get(source) ?? 0);
      if (coefficient) correlations.push({ i, j, coefficient });
    }
  });
  return correlations;
}
