// Compares each column of the data with its fitted means.
import type { FitData, Tally } from '@episweep/model';
import { chiSquareAsNormal, LEAST_MEAN, leastSigma, type NoiseName, NOISES } from '@episweep/stats';

export interface ColumnFit {
  readonly times: Float64Array;
  readonly observed: Float64Array;
  readonly fitted: Float64Array;
  /** Each residual over its standard deviation: Pearson's residuals. */
  readonly standardised: Float64Array;
  /** σ or k. */
  readonly scale: number;
  /** The sums of squares about the fit and about the column's mean. */
  readonly squares: number;
  readonly totalSquares: number;
  readonly chiSquare: number;
  /** The column's share of the degrees of freedom. */
  readonly degrees: number;
  readonly isOverdispersed: boolean;
  readonly isCorrelated: boolean;
  /** The first time at which the model gives nothing or less, where it cannot. */
  readonly impossibleAt: number | undefined;
}

/** Zeros with a mean below this say nothing of the scatter, so they are no degrees of freedom. */
const LEAST_TELLING_MEAN: number = 0.1;

/** Counts are overdispersed if χ² is so many standard deviations too high, which 1 in 1,000 is by chance. */
const OVERDISPERSED_FROM: number = 3.09;

/** Residuals are correlated if their correlation with the next is so many standard errors above 0. */
const CORRELATED_FROM: number = 3.09;

/** A mean below this is negative by more than a solver's error. */
const NEGATIVE_MEAN: number = -1e-6;

const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);
const sumOfSquares = (values: Float64Array): number => sum(values.map((value) => value * value));

/** `optimum` is the result of that task. */
export function columnFits(data: FitData, optimum: Tally, noise: NoiseName): ColumnFit[] {
  const isNormal = noise === 'normal';
  let taken = 0;
  return data.columns.map((column, c) => {
    const rows = [...column.keys()].filter((row) => column[row] !== null);
    const times = Float64Array.from(rows, (row) => data.times[row]);
    const observed = Float64Array.from(rows, (row) => Number(column[row]));
    const fitted = optimum.means.slice(taken, (taken += rows.length));
    const scale = optimum.scales[c];
    const standardised = fitted.map(
      (mean, i) => (observed[i] - mean) / Math.sqrt(NOISES[noise].variance(mean, scale)),
    );
    const impossible = fitted.map((mean, i) =>
      Number(!isNormal && mean <= (observed[i] > 0 ? LEAST_MEAN : NEGATIVE_MEAN)),
    );
    const telling = standardised.filter(
      (_, i) => !impossible[i] && (isNormal || observed[i] > 0 || fitted[i] >= LEAST_TELLING_MEAN),
    );
    const chiSquare = sumOfSquares(telling);
    const degrees = telling.length - (optimum.values.length * rows.length) / optimum.means.length;
    const lagged = sum(telling.map((value, i) => value * (telling[i + 1] ?? 0))) / chiSquare;
    const average = sum(observed) / rows.length;
    const squares = sumOfSquares(observed.map((value, i) => value - fitted[i]));
    // The residuals of data without noise are the solver's smooth error, or the rounding of counts.
    const isExact = isNormal
      ? Math.sqrt(squares / rows.length) < 10 * leastSigma(observed)
      : chiSquare < degrees / 2;
    return {
      times,
      observed,
      fitted,
      standardised: standardised.map((value, i) => (impossible[i] ? NaN : value)),
      scale,
      squares,
      totalSquares: sumOfSquares(observed.map((value) => value - average)),
      chiSquare,
      degrees,
      isOverdispersed:
        noise === 'poisson' &&
        degrees >= 1 &&
        chiSquareAsNormal(chiSquare, degrees) > OVERDISPERSED_FROM,
      isCorrelated: !isExact && lagged * Math.sqrt(telling.length) > CORRELATED_FROM,
      impossibleAt: times.find((_, i) => impossible[i] > 0),
    };
  });
}
