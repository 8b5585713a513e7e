// How observations scatter about a model's mean. Each kind of noise has one number of its own, its
// scale: the standard deviation σ of normal noise, or the dispersion k of counts whose variance is
// mean + mean²/k. Poisson noise is that with an infinite k.
import { localMinimum } from '../roots.js';
import { countRange95, stirlingError, Z_95 } from './distributions.js';

export interface Noise {
  /** The log-likelihood of one column of data, at the scale that makes it highest. */
  fit(observed: Float64Array, means: Float64Array): { logLikelihood: number; scale: number };
  /** The derivative of one observation's log-likelihood by its mean. */
  score(observed: number, mean: number, scale: number): number;
  /** One observation's weight in a Gauss–Newton step. */
  weight(observed: number, mean: number, scale: number): number;
  variance(mean: number, scale: number): number;
  /** Where 95% of the observations fall. */
  range95(mean: number, scale: number): [number, number];
}

/**
 * The mean of a count is taken to be at least this. So a count where the model has nobody makes a
 * fit very unlikely, but still comparable with others.
 */
export const LEAST_MEAN: number = 1e-12;

/** σ is at least this share of the data's size, so that data without noise do not fit the solver's error. */
const LEAST_SIGMA: number = 1e-6;

const [LEAST_DISPERSION, MOST_DISPERSION] = [1e-3, 1e12];

const LOG_TWO_PI: number = Math.log(2 * Math.PI);

/** The σ that data get if a curve goes through every one of them. */
export function leastSigma(observed: Float64Array): number {
  let squares = 0;
  for (const value of observed) squares += value * value;
  return LEAST_SIGMA * (Math.sqrt(squares / observed.length) || 1);
}

const normal: Noise = {
  fit(observed, means) {
    const { length } = observed;
    let squares = 0;
    for (let i = 0; i < length; i++) squares += (observed[i] - means[i]) * (observed[i] - means[i]);
    const least = leastSigma(observed);
    const variance = squares / length + least * least;
    const logLikelihood = (-length / 2) * (LOG_TWO_PI + Math.log(variance) + 1);
    return { logLikelihood, scale: Math.sqrt(variance) };
  },
  score: (observed, mean, sigma) => (observed - mean) / (sigma * sigma),
  weight: (_, __, sigma) => 1 / (sigma * sigma),
  variance: (_, sigma) => sigma * sigma,
  range95: (mean, sigma) => [mean - Z_95 * sigma, mean + Z_95 * sigma],
};

/** How far a count's log-likelihood lies below that for a mean equal to the count. */
function halfDeviance(count: number, mean: number, k: number): number {
  const own = count > 0 ? count * Math.log(count / mean) : 0;
  if (k === Infinity) return own - (count - mean);
  const change = (count - mean) / (mean + k);
  const logRatio = change > -0.5 ? Math.log1p(change) : Math.log((count + k) / (mean + k));
  return own - (count + k) * logRatio;
}

/** The sum is written with Stirling's errors and deviances, which keep their digits for large counts (Loader, 2000). */
function countLogLikelihood(counts: Float64Array, means: Float64Array, k: number): number {
  const errorOfK = stirlingError(k);
  let sum = 0;
  for (let i = 0; i < counts.length; i++) {
    const count = counts[i];
    sum -= halfDeviance(count, Math.max(LEAST_MEAN, means[i]), k);
    if (count > 0) sum += stirlingError(count + k) - errorOfK - 0.5 * Math.log1p(count / k);
  }
  return sum;
}

/** The part of the log-likelihood that depends on the counts alone. */
function constantOf(counts: Float64Array): number {
  let sum = 0;
  for (const count of counts)
    if (count > 0) sum -= stirlingError(count) + 0.5 * (LOG_TWO_PI + Math.log(count));
  return sum;
}

const poisson: Noise = {
  fit: (counts, means) => ({
    logLikelihood: constantOf(counts) + countLogLikelihood(counts, means, Infinity),
    scale: Infinity,
  }),
  score: (count, mean, k) => (mean > LEAST_MEAN ? (count - mean) / poisson.variance(mean, k) : 0),
  // The weight is that of the deviance residual. Near a good fit it is about 1/variance, and unlike
  // that it gives sensible steps where the mean is orders of magnitude off.
  weight(count, mean, k) {
    if (!(mean > LEAST_MEAN)) return 0;
    const [score, deviance] = [poisson.score(count, mean, k), 2 * halfDeviance(count, mean, k)];
    return count === 0 || deviance > 1e-3
      ? (score * score) / deviance
      : 1 / poisson.variance(mean, k);
  },
  variance(mean, k) {
    const positive = Math.max(LEAST_MEAN, mean);
    return positive * (1 + positive / k);
  },
  range95: (mean, k) => countRange95(Math.max(0, mean), k),
};

const negativeBinomial: Noise = {
  ...poisson,
  fit(counts, means) {
    const loss = (logK: number): number => -countLogLikelihood(counts, means, Math.exp(logK));
    const logK = localMinimum(loss, Math.log(LEAST_DISPERSION), Math.log(MOST_DISPERSION), 1e-5);
    const logLikelihood = constantOf(counts) - loss(logK);
    const limit = poisson.fit(counts, means);
    // Within rounding, a huge k is Poisson's noise.
    return logLikelihood > limit.logLikelihood + 1e-9
      ? { logLikelihood, scale: Math.exp(logK) }
      : limit;
  },
};

export const NOISES = { normal, poisson, 'negative-binomial': negativeBinomial } as const;

export type NoiseName = keyof typeof NOISES;
