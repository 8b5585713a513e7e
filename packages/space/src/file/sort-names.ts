// Sorts the names of a network's nodes without making strings of them.
import type { NameList } from './names.js';

/** Up to this many names, sorting by insertion beats another pass over the 257 buckets. */
const SHORT_RUN: number = 24;

/**
 * Sorts the numbers of distinct names into the order of JavaScript's `<` on their texts. It is a radix
 * sort on their bytes, several times as fast for millions of names.
 */
export function sortNames({ bytes, offsets }: NameList, order: Int32Array): void {
  /** 0 past a name's end. UTF-16 puts U+E000 to U+FFFF, which start with 0xEE or 0xEF, last of all. */
  const keyAt = (name: number, depth: number): number => {
    if (offsets[name] + depth >= offsets[name + 1]) return 0;
    const byte = bytes[offsets[name] + depth];
    return byte === 0xee || byte === 0xef ? byte + 16 : byte + 1;
  };
  const isBefore = (a: number, b: number, from: number): boolean => {
    let depth = from;
    while (keyAt(a, depth) === keyAt(b, depth) && keyAt(a, depth) > 0) depth++;
    return keyAt(a, depth) < keyAt(b, depth);
  };

  const keys = new Uint8Array(order.length);
  const sorted = new Int32Array(order.length);
  const starts = new Int32Array(257);
  // Runs of names that agree in their first bytes: where each starts and ends, and how many agree.
  const runs = [0, order.length, 0];
  while (runs.length > 0) {
    const depth = runs.pop() ?? 0;
    const end = runs.pop() ?? 0;
    const start = runs.pop() ?? 0;
    if (end - start <= SHORT_RUN) {
      for (let i = start + 1; i < end; i++) {
        const name = order[i];
        let j = i;
        for (; j > start && isBefore(name, order[j - 1], depth); j--) order[j] = order[j - 1];
        order[j] = name;
      }
      continue;
    }
    starts.fill(0);
    for (let i = start; i < end; i++) starts[(keys[i] = keyAt(order[i], depth)) + 1]++;
    starts[0] = start;
    for (let key = 0; key < 256; key++) {
      const size = starts[key + 1];
      starts[key + 1] += starts[key];
      if (key > 0 && size > 1) runs.push(starts[key], starts[key + 1], depth + 1);
    }
    for (let i = start; i < end; i++) sorted[starts[keys[i]]++] = order[i];
    for (let i = start; i < end; i++) order[i] = sorted[i];
  }
}
