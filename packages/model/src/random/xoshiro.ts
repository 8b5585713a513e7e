import type { Random } from './streams.js';

/** xoshiro128** 1.1 (Blackman and Vigna, 2021), the generator for hot loops. Kernels have it in assembly/. */
export class Xoshiro {
  // A typed array, because V8 may box a 32-bit integer that is kept in a field. Saving and
  // restoring it saves and restores the stream.
  readonly state: Int32Array = new Int32Array(4);

  constructor(seed: Pick<Random, 'int32'>) {
    for (let i = 0; i < 4; i++) this.state[i] = seed.int32();
  }

  int32(): number {
    const state = this.state;
    const s0 = state[0];
    const s1 = state[1];
    const s2 = state[2] ^ s0;
    const s3 = state[3] ^ s1;
    state[0] = s0 ^ s3;
    state[1] = s1 ^ s2;
    state[2] = s2 ^ (s1 << 9);
    state[3] = (s3 << 11) | (s3 >>> 21);
    const scrambled = Math.imul(s1, 5);
    return Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
  }

  /** Uniform in [0, 1), with 53 random bits. */
  uniform(): number {
    // 27 high bits times 2²⁶, plus 26 low bits, over 2⁵³.
    return ((this.int32() >>> 5) * 0x4000000 + (this.int32() >>> 6)) / 0x20000000000000;
  }

  /** A uniform integer from 0 to `bound` − 1, for a bound below 2³¹, by Lemire's method (2019). */
  below(bound: number): number {
    for (;;) {
      const word = this.int32();
      const low = Math.imul(word, bound) >>> 0;
      // The product may be rounded, but never by enough to change its high word.
      if (low >= bound || low >= 0x100000000 % bound)
        return (((word >>> 0) * bound - low) / 0x100000000 + 0.5) | 0;
    }
  }
}
