// Finds out whether a sample's mean lies between two modes, and so describes few of its values.
import { areWhole, countBelow, quantileOf } from './sample.js';
import { smallestGap } from './steps.js';

/** The valley is sought among this many even bins, which leave out this share at each end. */
const BINS: number = 16;
const TRIMMED: number = 0.005;

/** Both modes must be this many times as high as the valley, and above it by this many standard errors. */
const LEAST_RATIO: number = 3;
const LEAST_SIGNIFICANCE: number = 3.5;

/** The mean is outside a mode if at most this share of the mode lies beyond it. */
const OVERLAP: number = 0.1;

/** The values on one side of the valley. */
export interface Mode {
  readonly median: number;
  readonly share: number;
}

export interface TwoModes {
  readonly mean: number;
  readonly lower: Mode;
  readonly upper: Mode;
}

/** Undefined unless the mean of some sorted values lies between two clear modes. A yes or no, as 1 or 0, has none. */
export function modesAroundMean(sorted: Float64Array): TwoModes | undefined {
  const valley = deepestValley(sorted);
  if (valley === undefined) return undefined;
  const split = countBelow(sorted, valley);
  const [lower, upper] = [sorted.subarray(0, split), sorted.subarray(split)];
  let mean = 0;
  for (let i = 0; i < sorted.length; i++) mean += sorted[i] / sorted.length;
  if (mean <= quantileOf(lower, 1 - OVERLAP) || mean >= quantileOf(upper, OVERLAP))
    return undefined;
  const modeOf = (side: Float64Array): Mode => ({
    median: quantileOf(side, 0.5),
    share: side.length / sorted.length,
  });
  return { mean, lower: modeOf(lower), upper: modeOf(upper) };
}

/** The middle of the bin that lies most surely below a mode on each side, if any does. */
function deepestValley(sorted: Float64Array): number | undefined {
  const [low, high] = [quantileOf(sorted, TRIMMED), quantileOf(sorted, 1 - TRIMMED)];
  // Values such as counts come in steps. A bin holds whole steps, so the gaps between them are no valleys.
  // Two whole numbers alone show no step.
  const gap = smallestGap(sorted);
  const step = areWhole(sorted) && gap === high - low ? 1 : gap;
  const width = step * Math.ceil((high - low + step) / BINS / step);
  if (!(high > low && width < Infinity)) return undefined;
  const edge = (bin: number): number => low - step / 2 + bin * width;
  const counts = Array.from(
    { length: BINS },
    (_, bin) => countBelow(sorted, edge(bin + 1)) - countBelow(sorted, edge(bin)),
  );
  let best: { significance: number; middle?: number } = { significance: LEAST_SIGNIFICANCE };
  for (let bin = 1; bin < BINS - 1; bin++) {
    const peak = Math.min(Math.max(...counts.slice(0, bin)), Math.max(...counts.slice(bin + 1)));
    const significance = (peak - counts[bin]) / Math.sqrt(peak + counts[bin]);
    if (peak >= LEAST_RATIO * counts[bin] && significance > best.significance)
      best = { significance, middle: edge(bin + 0.5) };
  }
  return best.middle;
}
