// Quantiles and shares of a sample, with standard errors that allow for correlation within groups.
import { Jackknife } from './jackknife.js';

/** The half-width of a 95% interval, in standard errors. */
const Z: number = 1.959964;

/** Keeps 0.025 × 1000, which is a little over 25 in binary, from being rounded up to 26. */
const ROUNDING: number = 1e-12;

/** So few groups can agree by chance. No error from them is taken to be below that of independent values. */
const FEW_GROUPS: number = 8;

/** A number with its standard error, which is NaN if the sample cannot tell it. */
export interface Measured {
  readonly value: number;
  readonly error: number;
}

/** Values in the same group may be correlated, and values in different groups are not. */
export class Groups {
  readonly sizes: readonly number[];
  readonly areFew: boolean;

  /** `of` has each value's group. */
  constructor(readonly of: Uint8Array) {
    const sizes: number[] = [];
    for (let i = 0; i < of.length; i++) {
      while (sizes.length <= of[i]) sizes.push(0);
      sizes[of[i]]++;
    }
    this.sizes = sizes;
    this.areFew = sizes.filter((size) => size > 0).length < FEW_GROUPS;
  }
}

export class Sample {
  readonly sorted: Float64Array;

  /**
   * `values` must be finite. Without `groups`, they are independent. `room` is an array of the same
   * length to sort them in.
   */
  constructor(
    private readonly values: Float64Array,
    private readonly groups?: Groups,
    room: Float64Array = new Float64Array(values.length),
  ) {
    room.set(values);
    this.sorted = room.sort();
  }

  /**
   * The smallest value that at least the share `level` of the sample does not exceed.
   *
   * A jackknife of the quantile itself would not converge. So the error is that of the share below the
   * quantile, carried over by the slope of the quantiles around it (R. S. Woodruff, Journal of the
   * American Statistical Association 47, 635, 1952).
   */
  quantile(level: number): Measured {
    const { length } = this.sorted;
    const value = quantileOf(this.sorted, level);
    // With less than one value expected beyond the level, the sample does not reach it.
    if (Math.min(level, 1 - level) * length < 1 - ROUNDING) return { value, error: NaN };
    const shareError = Math.sqrt((this.varianceRatioAt(value) * level * (1 - level)) / length);
    if (!(shareError > 0)) return { value, error: shareError };
    const low = Math.max(0, level - Z * shareError);
    const high = Math.min(1, level + Z * shareError);
    const rise = quantileOf(this.sorted, high) - quantileOf(this.sorted, low);
    return { value, error: (shareError * rise) / (high - low) };
  }

  /** The share of the values in each bin, from one of the rising `edges` up to the next, which it excludes. */
  shares(edges: readonly number[]): { shares: Float64Array; errors: Float64Array } {
    const { values, sorted, groups } = this;
    const { length } = values;
    const counts = Float64Array.from(
      edges.slice(1),
      (edge, bin) => countBelow(sorted, edge) - countBelow(sorted, edges[bin]),
    );
    const shares = counts.map((count) => count / length);
    const binomial = shares.map((p) => Math.sqrt((p * (1 - p)) / (length - 1)));
    if (!groups) return { shares, errors: binomial };
    const byGroup = groups.sizes.map(() => new Float64Array(counts.length));
    for (let i = 0; i < length; i++)
      byGroup[groups.of[i]][countBelow(edges, values[i], true) - 1]++;
    const jackknife = new Jackknife(shares);
    groups.sizes.forEach((size, group) => {
      if (size === 0) return;
      const without = counts.map((count, bin) => (count - byGroup[group][bin]) / (length - size));
      jackknife.add(without, size / length);
    });
    const errors = jackknife.errors();
    return {
      shares,
      errors: groups.areFew ? errors.map((error, bin) => Math.max(error, binomial[bin])) : errors,
    };
  }

  /** The variance of the share up to a value, over what it would be for independent values. */
  private varianceRatioAt(value: number): number {
    const { values, sorted, groups } = this;
    if (!groups) return 1;
    const { length } = values;
    if (groups.sizes.includes(length)) return NaN;
    // All values are at most the largest, so there the share below it is taken.
    const next = sorted[countBelow(sorted, value, true)] ?? value;
    const share = countBelow(sorted, next) / length;
    if (share === 0) return 1;
    const counts = new Float64Array(groups.sizes.length);
    for (let i = 0; i < length; i++) if (values[i] < next) counts[groups.of[i]]++;
    const jackknife = new Jackknife([share]);
    groups.sizes.forEach((size, group) => {
      if (size > 0)
        jackknife.add([(share * length - counts[group]) / (length - size)], size / length);
    });
    const [error] = jackknife.errors();
    return Math.max(Number(groups.areFew), (error * error * length) / (share * (1 - share)));
  }
}

/** The smallest of some sorted values that at least the share `level` of them does not exceed. */
export function quantileOf(sorted: Float64Array, level: number): number {
  return sorted[Math.max(0, Math.ceil(level * sorted.length * (1 - ROUNDING)) - 1)];
}

/** How many of some sorted values are below a bound, or with `orEqual` do not exceed it. */
export function countBelow(
  sorted: ArrayLike<number>,
  bound: number,
  orEqual: boolean = false,
): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < bound || (orEqual && sorted[middle] === bound)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function areWhole(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isSafeInteger(values[i])) return false;
  return true;
}
