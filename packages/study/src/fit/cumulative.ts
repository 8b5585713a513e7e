// Tells cumulative counts from the counts of each interval. In an outbreak's exponential rise nothing can:
// both rise at the same rate, and the likelihood often prefers the wrong reading, which is smoother.
import { type NoiseName, NOISES } from '@episweep/stats';
import type { ColumnFit } from './residuals.js';

/** Fewer rises in a row than this are too common to mention. */
const FEWEST_RISES: number = 5;

/** A run without a fall is no chance if the fitted noise makes it more rarely than this. */
const LEAST_CHANCE: number = 1e-3;

/** A curve's rise has slowed once its slope is below this share of the steepest. */
const SLOWED: number = 0.9;

/** One low count at the end bends the curve of a short series, so a bend in the last interval counts only from this many values. */
const LONG_SERIES: number = 10;

/** The normal distribution function is within 0.01 of the logistic function of this many times its argument. */
const LOGISTIC_SCALE: number = 1.702;

export function neverFalls(values: ArrayLike<number>): boolean {
  let rises = 0;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[i - 1]) return false;
    if (values[i] > values[i - 1]) rises++;
  }
  return rises >= FEWEST_RISES;
}

/**
 * Whether a column never falls, although its noise should have made it, or although its rise has
 * slowed. Counts of each interval do the latter only if they end just before their peak.
 */
export function looksCumulative(
  { times, observed, fitted, scale }: ColumnFit,
  noise: NoiseName,
): boolean {
  if (!neverFalls(observed)) return false;
  // One σ for all values is that of the largest, and small counts scatter far less.
  const variances = fitted.map((mean) =>
    Math.min(NOISES[noise].variance(mean, scale), noise === 'normal' ? Math.abs(mean) : Infinity),
  );
  // Two equal counts are no fall.
  const tie = observed.every(Number.isInteger) ? 0.5 : 0;
  let chance = 1;
  const slopes: number[] = [];
  for (let i = 1; i < fitted.length; i++) {
    const rise = fitted[i] - fitted[i - 1];
    const z = (rise + tie) / Math.sqrt(variances[i] + variances[i - 1]);
    chance /= 1 + Math.exp(-LOGISTIC_SCALE * (z || 0));
    slopes.push(rise / (times[i] - times[i - 1]));
  }
  const steepest = slopes.reduce((a, b) => Math.max(a, b), 0);
  const latest = slopes.slice(observed.length < LONG_SERIES ? -2 : -1);
  return chance < LEAST_CHANCE || latest.every((slope) => slope < SLOWED * steepest);
}
