// A shard's results on their way from a thread. Each typed array that crosses between threads costs
// microseconds, so the many short arrays of a shard of cheap points travel as one.
import { type BlockResult, mapValues } from '@episweep/model';

/** Longer arrays travel as they are, which saves a copy. */
const LONGEST_PACKED: number = 1024;

export interface PackedResults {
  /** A packed array is replaced by its length. */
  readonly blocks: readonly (Omit<BlockResult, 'tally'> & {
    readonly tally: Readonly<Record<string, Float64Array | number>>;
  })[];
  /** The packed arrays, one after the other. */
  readonly values: Float64Array;
}

export function packResults(results: readonly BlockResult[]): PackedResults {
  const shortArrays: Float64Array[] = [];
  const blocks = results.map(({ key, block, tally }) => ({
    key,
    block,
    tally: mapValues(tally, (array) => {
      if (array.length > LONGEST_PACKED) return array;
      shortArrays.push(array);
      return array.length;
    }),
  }));
  const values = new Float64Array(shortArrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of shortArrays) {
    values.set(array, at);
    at += array.length;
  }
  return { blocks, values };
}

export function unpackResults({ blocks, values }: PackedResults): BlockResult[] {
  let at = 0;
  return blocks.map(({ key, block, tally }) => ({
    key,
    block,
    tally: mapValues(tally, (array) =>
      typeof array === 'number' ? values.subarray(at, (at += array)) : array,
    ),
  }));
}
