// Merges the tallies of successive blocks of one group into the tally of their span. A block is a
// fixed number of replicas, and its tally is the named arrays that they measured.
import { KEPT_ARRAYS } from '../kept/shape.js';
import { addExactly, type Layers, roundLayers } from './exact-sum.js';
import { concatenate, mergeOf, type Tally, type TallyShape } from './tally.js';

/** The tally of one or more blocks. Each sum is exactly its value in `tally` plus its remainders. */
export interface SpanTally {
  readonly tally: Tally;
  /** The further layers of the sums (see exact-sum.ts), which hold what rounding took. A single block has none, nor have sums of whole numbers. */
  readonly remainders?: readonly Tally[];
}

export class SpanMerger {
  private readonly sums: Map<string, Layers> = new Map();
  private readonly unsummed: Map<string, Float64Array[]> = new Map();

  constructor(private readonly shape: TallyShape) {}

  /**
   * Adds the next blocks. Their order matters only to the values that are kept for each replica. An
   * array that the shape lacks is skipped, since an older release may have stored more arrays.
   */
  add({ tally, remainders = [] }: SpanTally): void {
    for (const name in this.shape) {
      if (!Object.hasOwn(tally, name)) continue;
      const merge = mergeOf(this.shape[name]);
      const byName = merge === 'sum' ? this.sums : this.unsummed;
      let arrays = byName.get(name);
      if (!arrays) byName.set(name, (arrays = []));
      if (merge !== 'sum') {
        if (merge === 'keep' || arrays.length === 0) arrays.push(tally[name]);
        continue;
      }
      addExactly(arrays, tally[name]);
      for (const remainder of remainders)
        if (Object.hasOwn(remainder, name)) addExactly(arrays, remainder[name]);
    }
    for (const name of KEPT_ARRAYS) {
      if (!Object.hasOwn(tally, name)) continue;
      if (!this.unsummed.has(name)) this.unsummed.set(name, []);
      this.unsummed.get(name)?.push(tally[name]);
    }
  }

  result(): SpanTally {
    const [tally, ...remainders]: Record<string, Float64Array>[] = [{}];
    for (const [name, arrays] of this.unsummed) tally[name] = concatenate(arrays);
    for (const [name, [first, ...others]] of this.sums) {
      tally[name] = first;
      others.forEach((layer, depth) => ((remainders[depth] ??= {})[name] = layer));
    }
    return remainders.length > 0 ? { tally, remainders } : { tally };
  }
}

/** The tally of successive spans as one. */
export function mergeSpans(shape: TallyShape, spans: Iterable<SpanTally>): SpanTally {
  const merger = new SpanMerger(shape);
  for (const span of spans) merger.add(span);
  return merger.result();
}

/** A span's tally with each sum rounded once, which is the same however the span was put together. */
export function roundTally({ tally, remainders }: SpanTally): Tally {
  if (!remainders) return tally;
  const layersOf = (name: string): Float64Array[] =>
    [tally, ...remainders].flatMap((layer) => (Object.hasOwn(layer, name) ? [layer[name]] : []));
  return Object.fromEntries(Object.keys(tally).map((name) => [name, roundLayers(layersOf(name))]));
}

/**
 * A span's arrays as they are sent and stored: those of its tally, and then its remainders under the
 * same names again.
 */
export function arraysOf({ tally, remainders }: SpanTally): [name: string, values: Float64Array][] {
  return remainders
    ? [tally, ...remainders].flatMap((layer) => Object.entries(layer))
    : Object.entries(tally);
}

/** A span's tally while it is being read, one array at a time. */
export interface GrowingSpanTally {
  readonly tally: Record<string, Float64Array>;
  remainders?: Record<string, Float64Array>[];
}

/** The reverse of `arraysOf`, for the next array. */
export function addArray(span: GrowingSpanTally, name: string, values: Float64Array): void {
  let layer = span.tally;
  for (let depth = 0; Object.hasOwn(layer, name); depth++)
    layer = (span.remainders ??= [])[depth] ??= {};
  layer[name] = values;
}
