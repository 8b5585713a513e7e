// A shard's results on their way from a thread. Each typed array that crosses between threads costs
// microseconds, so the many short arrays of a shard of cheap points travel as one.
import {
  addArray,
  arraysOf,
  concatenate,
  type GrowingSpanTally,
  type SpanResult,
} from '@episweep/model';

/** Longer arrays travel as they are, which saves a copy. */
const LONGEST_PACKED: number = 1024;

export interface PackedResults {
  /** A packed array is replaced by its length. */
  readonly spans: readonly (Pick<SpanResult, 'key' | 'block' | 'count'> & {
    readonly arrays: readonly (string | Float64Array | number)[];
  })[];
  /** The packed arrays, one after the other. */
  readonly values: Float64Array;
}

export function packResults(results: readonly SpanResult[]): PackedResults {
  const shortArrays: Float64Array[] = [];
  const spans = results.map((result) => {
    // Each name is followed by its array.
    const arrays: (string | Float64Array | number)[] = [];
    for (const [name, array] of arraysOf(result)) {
      const isShort = array.length <= LONGEST_PACKED;
      if (isShort) shortArrays.push(array);
      arrays.push(name, isShort ? array.length : array);
    }
    return { key: result.key, block: result.block, count: result.count, arrays };
  });
  return { spans, values: concatenate(shortArrays) };
}

export function unpackResults({ spans, values }: PackedResults): SpanResult[] {
  let at = 0;
  return spans.map(({ key, block, count, arrays }) => {
    const result: SpanResult & GrowingSpanTally = { key, block, count, tally: {} };
    for (let i = 0; i < arrays.length; i += 2) {
      const array = arrays[i + 1] as Float64Array | number;
      const unpacked = typeof array === 'number' ? values.subarray(at, (at += array)) : array;
      addArray(result, arrays[i] as string, unpacked);
    }
    return result;
  });
}
