// Two streams of xoshiro256+ (Blackman and Vigna, 2021), side by side in the lanes of a vector. This is
// the generator for kernels that use random bits in bulk. It is another algorithm than xoshiro128.ts.

/** A view of 64 bytes of state, which the caller seeds. */
@unmanaged
export class Xoshiro256Pair {
  s0: v128;
  s1: v128;
  s2: v128;
  s3: v128;

  /** Writes random bytes from the address `start` on, 16 at a time. */
  @inline
  fill(start: i32, bytes: i32): void {
    let s0 = this.s0;
    let s1 = this.s1;
    let s2 = this.s2;
    let s3 = this.s3;
    for (let at = start; at < start + bytes; at += 16) {
      v128.store(at, i64x2.add(s0, s3));
      const shifted = i64x2.shl(s1, 17);
      s2 = v128.xor(s2, s0);
      s3 = v128.xor(s3, s1);
      s1 = v128.xor(s1, s2);
      s0 = v128.xor(s0, s3);
      s2 = v128.xor(s2, shifted);
      s3 = v128.or(i64x2.shl(s3, 45), i64x2.shr_u(s3, 19));
    }
    this.s0 = s0;
    this.s1 = s1;
    this.s2 = s2;
    this.s3 = s3;
  }
}
