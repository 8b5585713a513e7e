// Sobol's sensitivity indices, from samples that each have the runs A and B, and for each parameter a
// run that is A with that parameter taken from B. The first-order estimator is that of Saltelli and
// others (2010), and the total one is Jansen's (1999).
import { Jackknife } from './jackknife.js';

export interface SampledResults {
  readonly parameters: number;
  /** The result of each run, sample after sample. A sample with a NaN is left out. */
  readonly values: Float64Array;
  /** The index of each batch's first sample, and then the number of samples. */
  readonly batchStarts: readonly number[];
  /**
   * How far each independent source of noise moves every value. So the products of two runs' shifts
   * add up to their covariance.
   */
  readonly noiseShifts: readonly ArrayLike<number>[];
}

/** Each array holds the first-order indices, then the total ones, and last the variance. */
export interface SobolIndices {
  readonly estimates: Float64Array;
  readonly errors: Float64Array;
  /** How many samples were not left out. */
  readonly samples: number;
}

/** One batch's sums of the first-order terms, the total terms and the squares, and then its samples. */
type Sums = Float64Array;

/** The indices of the results' means. The generator yields where its caller can pause. */
export function* sobolIndices(results: SampledResults): Generator<undefined, SobolIndices> {
  const { values, noiseShifts } = results;
  const measured = batchSums(results, values);
  // Each sum is quadratic in the values, so noise adds the same to it each time that it is added.
  // Adding the noise once more shows how much that is, and it can be taken off.
  const noisier: Sums[][] = [];
  for (const shifts of noiseShifts) {
    for (const sign of [-1, 1]) {
      const scale = sign * Math.sqrt(noiseShifts.length);
      noisier.push(
        batchSums(
          results,
          values.map((value, run) => value + scale * shifts[run]),
        ),
      );
      yield;
    }
  }
  const meanNoisier = measured.map((sums, batch) =>
    noisier.length === 0
      ? sums
      : added(noisier.map((draw) => draw[batch])).map((sum) => sum / noisier.length),
  );
  const batches = measured.map((sums, batch) =>
    sums.map((sum, i) => 2 * sum - meanNoisier[batch][i]),
  );

  const total = added(batches);
  const [estimates, samples] = [ratiosOf(total), total[total.length - 1]];
  const jackknife = new Jackknife(estimates);
  const used = batches.filter((sums) => sums[sums.length - 1] > 0);
  for (const sums of used)
    jackknife.add(ratiosOf(total.map((sum, i) => sum - sums[i])), sums[sums.length - 1] / samples);
  const widening = studentFactor(used.length - 1);
  const errors = jackknife.errors().map((error, i) => {
    const shared = sharedVariance(i, total, noisier, meanNoisier);
    return Math.sqrt(widening * widening * error * error + shared);
  });
  return { estimates, errors, samples };
}

function batchSums({ parameters, batchStarts }: SampledResults, values: Float64Array): Sums[] {
  const width = parameters + 2;
  const isWhole = (first: number): boolean => {
    for (let run = first; run < first + width; run++)
      if (!Number.isFinite(values[run])) return false;
    return true;
  };
  let [mean, count] = [0, 0];
  for (let first = 0; first < values.length; first += width)
    if (isWhole(first)) mean += ((values[first] + values[first + 1]) / 2 - mean) / ++count;

  return batchStarts.slice(1).map((end, batch) => {
    const sums = new Float64Array(2 * parameters + 2);
    for (let first = batchStarts[batch] * width; first < end * width; first += width) {
      if (!isWhole(first)) continue;
      const a = values[first] - mean;
      const b = values[first + 1] - mean;
      for (let i = 0; i < parameters; i++) {
        const change = values[first + 2 + i] - values[first];
        sums[i] += b * change;
        sums[parameters + i] += (change * change) / 2;
      }
      sums[2 * parameters] += (a * a + b * b) / 2;
      sums[2 * parameters + 1]++;
    }
    return sums;
  });
}

/** The indices and the variance. */
function ratiosOf(sums: Sums): Float64Array {
  const [squares, samples] = sums.subarray(-2);
  return sums.subarray(0, -1).map((sum, i) => sum / (i < sums.length - 2 ? squares : samples));
}

/**
 * The variance of one estimate from noise that moves several batches alike, which their scatter does
 * not show. Batches share noise where they have points in common, or points on one random substrate.
 */
function sharedVariance(
  index: number,
  total: Sums,
  draws: readonly Sums[][],
  meanDraw: readonly Sums[],
): number {
  const divisor = total.length - (index < total.length - 2 ? 2 : 1);
  const estimate = total[index] / total[divisor];
  let covariances = 0;
  for (const draw of draws) {
    let [sum, squares] = [0, 0];
    draw.forEach((sums, batch) => {
      const moved = (i: number): number => sums[i] - meanDraw[batch][i];
      const shift = (moved(index) - estimate * moved(divisor)) / total[divisor];
      sum += shift;
      squares += shift * shift;
    });
    covariances += (sum * sum - squares) / draws.length;
  }
  return Math.max(0, covariances) / (1 - 1 / meanDraw.length);
}

/**
 * By how much to widen an error with few degrees of freedom, so that two of it hold the truth as often
 * as two exact ones would. This is the start of the series for Student's quantile.
 */
function studentFactor(freedom: number): number {
  return 1 + 1.25 / freedom + 1.53 / (freedom * freedom);
}

function added(arrays: readonly Sums[]): Sums {
  return arrays.reduce((total, array) => total.map((sum, i) => sum + array[i]));
}
