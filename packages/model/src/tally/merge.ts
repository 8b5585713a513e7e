// Merges the tallies of a point's groups of blocks, each array in the way that its shape says. A block
// is a fixed number of replicas, and its tally is the named arrays that they measured.
import { blocksIn, type Span } from './span.js';
import {
  concatenate,
  decodeArray,
  type Measurements,
  mergeOf,
  type Tally,
  type TallyShape,
} from './tally.js';

/** A part of a block that is one long run. `start` and `end` are shares of the run's length. */
export interface BlockPart {
  readonly start: number;
  readonly end: number;
}

export const WHOLE_BLOCK: BlockPart = { start: 0, end: 1 };

/** A group that the jackknife leaves out: the tally that was added for it, and which part of that. */
export interface OmittedGroup {
  readonly index: number;
  readonly tally: Tally;
  readonly part: BlockPart;
}

/** All blocks of one point. Only their total is kept, and no group's own sums. */
export class MergedTally {
  /** The arrays that are the same in every block. */
  readonly once: Record<string, Measurements[string]> = {};
  private readonly sums: Record<string, Float64Array> = {};
  private readonly kept: Map<string, { block: number; group: number; values: Float64Array }[]> =
    new Map();
  private groupCount: number = 0;

  constructor(private readonly shape: TallyShape) {}

  /**
   * Adds the next group, whose blocks are `spans`. An array that the shape lacks is skipped, since
   * an older release may have stored more arrays.
   */
  add(tally: Tally, spans: readonly Span[]): void {
    const group = this.groupCount++;
    for (const [name, shape] of Object.entries(this.shape)) {
      const values = Object.hasOwn(tally, name) ? tally[name] : undefined;
      const merge = mergeOf(shape);
      if (merge === 'once') {
        if (!Object.hasOwn(this.once, name)) this.once[name] = decodeArray(shape, values);
      } else if (values && merge === 'keep') {
        const pieces = this.kept.get(name) ?? [];
        const blocks = [...blocksIn(spans)];
        const length = values.length / blocks.length;
        blocks.forEach((block, i) =>
          pieces.push({ block, group, values: values.subarray(i * length, (i + 1) * length) }),
        );
        this.kept.set(name, pieces);
      } else if (values) {
        addTo(this.sums, name, values);
      }
    }
  }

  /** The sums divided by `replicas`, and all kept values in block order, both without `omitted`. */
  mean(replicas: number, omitted?: OmittedGroup): Tally {
    const mean: Record<string, Float64Array> = {};
    for (const [name, sums] of Object.entries(this.sums)) {
      const means = (mean[name] = sums.slice());
      if (omitted && Object.hasOwn(omitted.tally, name)) {
        const values = omitted.tally[name];
        const last = Math.round(omitted.part.end * values.length);
        for (let i = Math.round(omitted.part.start * values.length); i < last; i++)
          means[i] -= values[i];
      }
      for (let i = 0; i < means.length; i++) means[i] /= replicas;
    }
    for (const [name, pieces] of this.kept)
      mean[name] = concatenate(
        pieces
          .sort((a, b) => a.block - b.block)
          .filter(({ group }) => group !== omitted?.index)
          .map(({ values }) => values),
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

/** Adds `values` to `sums[name]`, which grows to the length of the longest array added. */
function addTo(sums: Record<string, Float64Array>, name: string, values: Float64Array): void {
  const { length } = values;
  const earlier = Object.hasOwn(sums, name) ? sums[name] : undefined;
  if (!earlier || earlier.length < length) {
    sums[name] = new Float64Array(length);
    if (earlier) sums[name].set(earlier);
  }
  const sum = sums[name];
  for (let i = 0; i < length; i++) sum[i] += values[i];
}
