// Chooses the bins of a histogram from its values. All edges are round numbers, or round numbers of the
// values' steps, so that the bins of different samples line up.
import { areWhole, countBelow, quantileOf } from './sample.js';
import { stepsOf } from './steps.js';

/** Up to this many successive whole numbers get a bin each. */
const MOST_SINGLE_BINS: number = 100;

/** The bounds on the number of even bins. Rounding their width up makes them fewer, by up to 2.5 times. */
const FEWEST_EVEN_BINS: number = 20;
const MOST_EVEN_BINS: number = 100;

/** No bin is narrower than this share of its edges, so that 15 digits tell them apart. */
const FINEST_SHARE: number = 1e-12;

/** Smaller widths would lose their digits. */
const SMALLEST_WIDTH: number = 1e-300;

/**
 * A tail is long if the largest size is over this many times the median, and at most `FAR_SHARE` of
 * the values are over half of it. A second mode, as of large outbreaks, holds more than that.
 */
const LONG_TAIL: number = 32;
const FAR_SHARE: number = 0.02;

/** The edges of widening bins within a decade. */
const DECADE: readonly number[] = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];

/** Widening bins of real numbers begin above this share of the sizes. One bin takes the rest. */
const FIRST_BIN_SHARE: number = 0.02;

/** The rising edges of bins that hold all of some sorted, finite values, each from one edge up to the next. */
export function binEdges(sorted: Float64Array): number[] {
  const steps = stepsOf(sorted);
  if (!steps || (steps.step === 1 && areWhole(sorted))) return roundEdges(sorted);
  // A bin that held one step more than its neighbours would look like a peak. So steps are binned.
  const { origin, step } = steps;
  const edges = roundEdges(sorted.map((value) => Math.round((value - origin) / step)));
  if (areWhole(sorted)) return edges.map((edge) => origin + edge * step);
  // Fractions are rounded, so their edges lie halfway between them.
  return edges.map((edge) => Number((origin + (edge - 0.5) * step).toPrecision(13)));
}

function roundEdges(sorted: Float64Array): number[] {
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const isWhole = areWhole(sorted);
  if (isWhole && most - least < MOST_SINGLE_BINS)
    return Array.from({ length: most - least + 2 }, (_, i) => least + i);
  const edges = hasLongTail(sorted) ? wideningEdges(sorted, isWhole) : evenEdges(sorted, isWhole);
  return edges.slice(countBelow(edges, least, true) - 1, countBelow(edges, most, true) + 1);
}

function largestSize(sorted: Float64Array): number {
  return Math.max(-sorted[0], sorted[sorted.length - 1]);
}

/** The share of the values whose size is at most this. */
function shareWithin(sorted: Float64Array, size: number): number {
  return (countBelow(sorted, size, true) - countBelow(sorted, -size)) / sorted.length;
}

function hasLongTail(sorted: Float64Array): boolean {
  const largest = largestSize(sorted);
  return (
    shareWithin(sorted, largest / LONG_TAIL) >= 0.5 &&
    shareWithin(sorted, largest / 2) >= 1 - FAR_SHARE
  );
}

/** A number with its digits shifted, which unlike a product is the double nearest to the decimal. */
const shifted = (digits: number, exponent: number): number => Number(`${digits}e${exponent}`);

const exponentOf = (value: number): number => Number(value.toExponential().split('e')[1]);

function evenEdges(sorted: Float64Array, isWhole: boolean): number[] {
  const [least, most] = [quantileOf(sorted, 0), quantileOf(sorted, 1)];
  const bins = Math.min(MOST_EVEN_BINS, Math.max(FEWEST_EVEN_BINS, 3 * Math.sqrt(sorted.length)));
  const largest = largestSize(sorted);
  const narrowest = Math.max(
    most / bins - least / bins || largest / bins,
    FINEST_SHARE * largest,
    isWhole ? 1 : SMALLEST_WIDTH,
  );
  const exponent = exponentOf(narrowest);
  const digits = [1, 2, 5].find((first) => shifted(first, exponent) >= narrowest) ?? 10;
  const width = shifted(digits, exponent);
  // One more at each end makes up for the rounding of the divisions.
  const first = Math.floor(least / width) - 1;
  return Array.from({ length: Math.floor(most / width) + 3 - first }, (_, i) =>
    shifted(digits * (first + i), exponent),
  );
}

/** Edges that widen on both sides of zero. */
function wideningEdges(sorted: Float64Array, isWhole: boolean): number[] {
  const largest = largestSize(sorted);
  const zeros = shareWithin(sorted, 0);
  const sizes: number[] = [];
  const lowest = isWhole ? 0 : exponentOf(Math.max(SMALLEST_WIDTH, FINEST_SHARE * largest));
  for (let exponent = lowest; exponent <= exponentOf(largest) + 1; exponent++)
    for (const digits of isWhole && exponent === 0 ? [1, 2, 3, 4, 5, 6, 7, 8, 9] : DECADE)
      sizes.push(shifted(digits, exponent));
  const kept = isWhole
    ? sizes
    : sizes.filter((size) => shareWithin(sorted, size) - zeros >= FIRST_BIN_SHARE * (1 - zeros));
  return [...kept.map((size) => -size).reverse(), 0, ...kept];
}
