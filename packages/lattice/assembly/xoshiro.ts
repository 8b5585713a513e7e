import { Ints } from './lists';

/** The generator of core's xoshiro.ts, word for word. The caller gives it a state, and takes that back. */
export class Xoshiro {
  constructor(
    public s0: i32,
    public s1: i32,
    public s2: i32,
    public s3: i32,
  ) {}

  int32(): i32 {
    const s0 = this.s0;
    const s1 = this.s1;
    const s2 = this.s2 ^ s0;
    const s3 = this.s3 ^ s1;
    this.s0 = s0 ^ s3;
    this.s1 = s1 ^ s2;
    this.s2 = s2 ^ (s1 << 9);
    this.s3 = rotl(s3, 11);
    return rotl(s1 * 5, 7) * 9;
  }

  /** Faster than `int32`, because the state stays in registers. */
  fill(words: Ints, start: i32, end: i32): void {
    let s0 = this.s0;
    let s1 = this.s1;
    let s2 = this.s2;
    let s3 = this.s3;
    for (let i = start; i < end; i++) {
      words[i] = rotl(s1 * 5, 7) * 9;
      const shifted = s1 << 9;
      s2 ^= s0;
      s3 ^= s1;
      s1 ^= s2;
      s0 ^= s3;
      s2 ^= shifted;
      s3 = rotl(s3, 11);
    }
    this.s0 = s0;
    this.s1 = s1;
    this.s2 = s2;
    this.s3 = s3;
  }

  copy(other: Xoshiro): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<Xoshiro>());
  }

  uniform(): f64 {
    return (f64(this.int32() >>> 5) * 0x4000000 + f64(this.int32() >>> 6)) / 9007199254740992;
  }
}
