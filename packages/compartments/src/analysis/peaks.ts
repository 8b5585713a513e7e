// Finds the peaks in a list of evenly spaced samples.

export interface PeakRules {
  readonly height?: number;
  /** The least distance between two peaks, in samples. */
  readonly distance?: number;
  readonly prominence?: number;
}

export interface Peak {
  readonly index: number;
  readonly prominence: number;
  /** The sample that the prominence is measured from. */
  readonly base: number;
}

/**
 * Applies the rules of SciPy's find_peaks in the same order: height, then distance, then
 * prominence.
 */
export function findPeaks(
  values: Float64Array,
  { height = -Infinity, distance = 1, prominence = 0 }: PeakRules,
): Peak[] {
  const peaks = localMaxima(values).filter((index) => values[index] >= height);
  const dropped = new Set<number>();
  for (const i of [...peaks.keys()].sort((a, b) => values[peaks[b]] - values[peaks[a]] || b - a)) {
    if (dropped.has(i)) continue;
    for (const way of [-1, 1])
      for (let j = i + way; Math.abs(peaks[j] - peaks[i]) < distance; j += way) dropped.add(j);
  }
  return peaks
    .filter((_, i) => !dropped.has(i))
    .map((index) => {
      const [left, right] = [-1, 1].map((way) => baseOf(values, index, way));
      const base = values[left] > values[right] ? left : right;
      return { index, prominence: values[index] - values[base], base };
    })
    .filter((peak) => peak.prominence >= prominence);
}

/** A flat top counts once, at its middle. */
function localMaxima(values: Float64Array): number[] {
  const found: number[] = [];
  for (let i = 1; i + 1 < values.length; i++) {
    if (!(values[i - 1] < values[i])) continue;
    const start = i;
    while (i + 2 < values.length && values[i + 1] === values[start]) i++;
    if (values[i + 1] < values[start]) found.push((start + i) >> 1);
  }
  return found;
}

/** The lowest sample on one side, before anything higher than the peak. */
function baseOf(values: Float64Array, peak: number, way: number): number {
  let lowest = peak;
  for (let i = peak; i >= 0 && i < values.length && values[i] <= values[peak]; i += way)
    if (values[i] < values[lowest]) lowest = i;
  return lowest;
}
