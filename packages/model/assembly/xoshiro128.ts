// The generator xoshiro128** 1.1 (Blackman and Vigna, 2021). It gives the same words as src/random/xoshiro.ts,
// so a stream can be handed to a kernel and taken back.
//
// The five functions below define it: the output for a state, and each word of the next state. They are
// free of the class so that a hot loop can hold the state in local variables, which stay in registers.

export function output(s1: i32): i32 {
  return rotl(s1 * 5, 7) * 9;
}

export function next0(s0: i32, s1: i32, s3: i32): i32 {
  return s0 ^ (s3 ^ s1);
}

export function next1(s0: i32, s1: i32, s2: i32): i32 {
  return s1 ^ (s2 ^ s0);
}

export function next2(s0: i32, s1: i32, s2: i32): i32 {
  return s2 ^ s0 ^ (s1 << 9);
}

export function next3(s1: i32, s3: i32): i32 {
  return rotl(s3 ^ s1, 11);
}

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
    const s2 = this.s2;
    const s3 = this.s3;
    this.s0 = next0(s0, s1, s3);
    this.s1 = next1(s0, s1, s2);
    this.s2 = next2(s0, s1, s2);
    this.s3 = next3(s1, s3);
    return output(s1);
  }

  /** Writes the next values of `int32` to `words`, from `start` up to `end`, faster than a loop of calls. */
  fill(words: StaticArray<i32>, start: i32, end: i32): void {
    let s0 = this.s0;
    let s1 = this.s1;
    let s2 = this.s2;
    let s3 = this.s3;
    for (let i = start; i < end; i++) {
      words[i] = output(s1);
      const old0 = s0;
      const old1 = s1;
      s0 = next0(old0, old1, s3);
      s1 = next1(old0, old1, s2);
      s2 = next2(old0, old1, s2);
      s3 = next3(old1, s3);
    }
    this.setState(s0, s1, s2, s3);
  }

  @inline
  setState(s0: i32, s1: i32, s2: i32, s3: i32): void {
    this.s0 = s0;
    this.s1 = s1;
    this.s2 = s2;
    this.s3 = s3;
  }

  copyFrom(other: Xoshiro): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<Xoshiro>());
  }

  /** Uniform in [0, 1), with 53 random bits. */
  uniform(): f64 {
    return (f64(this.int32() >>> 5) * 0x4000000 + f64(this.int32() >>> 6)) / 9007199254740992;
  }
}
