// A design samples some parameters from ranges, in place of listing their values. This file gives
// the sampled values.
import { designStream, type Model } from '@episweep/model';
import { latinHypercube, scrambledSobol } from '@episweep/stats';

/** A sampled value keeps this many digits of its range's width. */
const DIGITS: number = 10;

/**
 * A Sobol sequence is cut into at least this many batches. More would overstate the errors, because a
 * short stretch of the sequence is less even than the whole.
 */
const SOBOL_BATCHES: number = 8;
const HYPERCUBE_BATCHES: number = 32;

/** The first dimensions of the sequence are even in every pair. */
const FIXED_DIMENSIONS: number = 6;

export interface DesignSpec {
  readonly kind: 'sobol' | 'latin-hypercube';
  /** The number of samples. */
  readonly points: number;
  /** In the order of the model's parameters. */
  readonly ranges: Readonly<Record<string, SampledRange>>;
  /** The columns of `points` whose Sobol indices are wanted. */
  readonly indices?: readonly string[];
}

export interface SampledRange {
  readonly from: number;
  readonly to: number;
  readonly scale?: 'log';
}

/** The points that each sample takes. */
export function runsPerSample({ ranges, indices }: DesignSpec): number {
  return indices ? Object.keys(ranges).length + 2 : 1;
}

/**
 * The values of the sampled parameters in every run, sample after sample. Without indices, a sample
 * is one run, A. With them it is A, then an independent B, and then for each parameter in turn A with
 * that one value taken from B.
 */
export function designRuns(
  design: DesignSpec,
  { parameters }: Model,
  seed: number,
): Record<string, number>[] {
  const names = Object.keys(design.ranges);
  const dimensions = dealDimensions(2 * names.length, seed);
  const valuesOf = (side: 0 | 1): Float64Array[] =>
    names.map((name, i) => {
      const random = designStream(seed, name, side);
      const shares =
        design.kind === 'sobol'
          ? scrambledSobol(dimensions[2 * i + side], design.points, random)
          : latinHypercube(design.points, random);
      return shares.map(scaleOf(design.ranges[name], parameters[name].type === 'integer'));
    });
  const [a, b] = [valuesOf(0), design.indices ? valuesOf(1) : []];
  const runs = runsPerSample(design);
  return Array.from({ length: design.points * runs }, (_, index) => {
    const [sample, run] = [Math.floor(index / runs), index % runs];
    const values: Record<string, number> = {};
    names.forEach((name, i) => (values[name] = (run === 1 || run === i + 2 ? b : a)[i][sample]));
    return values;
  });
}

/**
 * Cuts the samples into batches, whose scatter gives the errors of indices. It returns the index of
 * each one's first sample, and then the number of samples. A stretch of a Sobol sequence is even if its
 * length is a power of 2. The last batch takes what is left over.
 */
export function batchStarts({ kind, points }: DesignSpec): number[] {
  const size =
    kind === 'sobol'
      ? 1 << (31 - Math.clz32(points / SOBOL_BATCHES))
      : Math.floor(points / HYPERCUBE_BATCHES);
  return [...Array.from({ length: Math.floor(points / size) }, (_, i) => i * size), points];
}

/**
 * Gives each of `count` coordinates a dimension of the Sobol sequence. In a short sequence, a few pairs
 * of the later dimensions move together, which scrambling does not mend and the batches do not show.
 * Dealing those at random lets the error that they cause change with the seed, like any other.
 */
function dealDimensions(count: number, seed: number): number[] {
  const random = designStream(seed, '', 0);
  const places = Array.from({ length: count }, (_, i) => (i < FIXED_DIMENSIONS ? -1 : random()));
  return places.map((_, i) => i).sort((a, b) => places[a] - places[b]);
}

/** Turns a share between 0 and 1 into a value. A whole number k stands for all from k to k + 1. */
function scaleOf({ from, to, scale }: SampledRange, isWhole: boolean): (share: number) => number {
  const [low, high] = [from, isWhole ? to + 1 : to].map((end) => (scale ? Math.log(end) : end));
  const narrowness = Math.max(Math.abs(from), Math.abs(to)) / (to - from);
  const digits = Math.min(17, DIGITS + String(Math.floor(narrowness)).length - 1);
  return (share) => {
    const scaled = low * (1 - share) + high * share;
    const value = scale ? Math.exp(scaled) : scaled;
    const rounded = isWhole ? Math.floor(value) : Number(value.toPrecision(digits));
    // Adding 0 turns −0 into 0.
    return Math.min(to, Math.max(from, rounded)) + 0;
  };
}
