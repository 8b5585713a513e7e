import { createHash } from 'node:crypto';

/** The largest seed, which fits a signed 32-bit integer in any language. */
export const LARGEST_SEED: number = 0x7fffffff;

const ROUNDS: number = 6;

/**
 * The seed of a point's call with this index, from 1 to `LARGEST_SEED`. `key` names the point under
 * the campaign's seed.
 *
 * The indices go through a Feistel cipher, which is a permutation, so no seed comes twice however
 * many calls there are. It also scatters them, which matters because simple generators start alike
 * from neighbouring seeds.
 */
export function seedOf(key: string, index: number): number {
  let value = index;
  // The cipher permutes 32 bits. Repeating it until the value is in range permutes that range.
  do {
    let [left, right] = [value >>> 16, value & 0xffff];
    for (let round = 0; round < ROUNDS; round++) {
      const mixed = createHash('sha256').update(`${key} ${round} ${right}`).digest().readUInt16LE();
      [left, right] = [right, left ^ mixed];
    }
    value = left * 0x10000 + right;
  } while (value >= LARGEST_SEED);
  return value + 1;
}
