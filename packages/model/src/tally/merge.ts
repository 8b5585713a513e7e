// Merges the tallies of a point's blocks, each array in the way that its shape says. A block is a
// fixed number of replicas, and its tally is the named arrays that they measured.
import { decodeArray, type Measurements, mergeOf, type Tally, type TallyShape } from './tally.js';

/** A part of a block that is one long run. `start` and `end` are shares of the run's length. */
export interface BlockPart {
  readonly start: number;
  readonly end: number;
}

export const WHOLE_BLOCK: BlockPart = { start: 0, end: 1 };

/** The blocks of one point, in groups that a jackknife can leave out one at a time. */
export class MergedTally {
  /** The arrays that are the same in every block. */
  readonly once: Record<string, Measurements[string]> = {};
  private readonly sums: Record<string, Float64Array> = {};
  private readonly sumsOfGroup: Record<string, Float64Array>[] = [];
  private readonly kept: Map<string, { group: number; values: Float64Array }[]> = new Map();

  constructor(private readonly shape: TallyShape) {}

  /**
   * Adds the next block. The part `parts[i]` goes to the group `groups[i]`. An array that the shape
   * lacks is skipped, since an older release may have stored more arrays.
   */
  add(tally: Tally, parts: readonly BlockPart[], groups: readonly number[]): void {
    for (const [name, shape] of Object.entries(this.shape)) {
      const values = Object.hasOwn(tally, name) ? tally[name] : undefined;
      const merge = mergeOf(shape);
      if (merge === 'once') {
        if (!Object.hasOwn(this.once, name)) this.once[name] = decodeArray(shape, values);
      } else if (values && merge === 'keep') {
        const piece = { group: groups[0], values };
        const pieces = this.kept.get(name);
        if (pieces) pieces.push(piece);
        else this.kept.set(name, [piece]);
      } else if (values) {
        addTo(this.sums, name, values, WHOLE_BLOCK);
        parts.forEach((part, i) => addTo((this.sumsOfGroup[groups[i]] ??= {}), name, values, part));
      }
    }
  }

  /** The sums divided by `replicas`, and all kept values, both without the group `omitted`. */
  mean(replicas: number, omitted: number = -1): Tally {
    const mean: Record<string, Float64Array> = {};
    for (const [name, sums] of Object.entries(this.sums)) {
      const omittedSums = this.sumsOfGroup[omitted]?.[name];
      const means = (mean[name] = new Float64Array(sums.length));
      for (let i = 0; i < means.length; i++)
        means[i] = (sums[i] - (omittedSums?.[i] ?? 0)) / replicas;
    }
    for (const [name, pieces] of this.kept)
      mean[name] = concatenate(
        pieces.filter(({ group }) => group !== omitted).map(({ values }) => values),
      );
    return mean;
  }
}

/**
 * Gives what `MergedTally` would for a single block, at less cost. A sweep of cheap points spends
 * most of its time here.
 */
export function meanOfBlock(
  shape: TallyShape,
  tally: Tally,
  replicas: number,
): { mean: Tally; once: Record<string, Measurements[string]> } {
  const mean: Record<string, Float64Array> = {};
  const once: Record<string, Measurements[string]> = {};
  for (const name in shape) {
    const values = Object.hasOwn(tally, name) ? tally[name] : undefined;
    const merge = mergeOf(shape[name]);
    if (merge === 'once') once[name] = decodeArray(shape[name], values);
    else if (values)
      mean[name] =
        merge === 'keep' || replicas === 1 ? values : values.map((sum) => sum / replicas);
  }
  return { mean, once };
}

/**
 * Adds one part of `values` to `sums[name]`, which grows to the length of the longest array added.
 */
function addTo(
  sums: Record<string, Float64Array>,
  name: string,
  values: Float64Array,
  { start, end }: BlockPart,
): void {
  const { length } = values;
  const earlier = Object.hasOwn(sums, name) ? sums[name] : undefined;
  if (!earlier || earlier.length < length) {
    sums[name] = new Float64Array(length);
    if (earlier) sums[name].set(earlier);
  }
  const sum = sums[name];
  const last = Math.round(end * length);
  for (let i = Math.round(start * length); i < last; i++) sum[i] += values[i];
}

function concatenate(arrays: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const values of arrays) {
    all.set(values, at);
    at += values.length;
  }
  return all;
}
