import { GENERATOR } from './memory';

/** Writes random bytes, 16 at a time, by two lanes of xoshiro256+ (Blackman and Vigna, 2021). */
export function fillRandom(start: i32, bytes: i32): void {
  let s0 = v128.load(GENERATOR);
  let s1 = v128.load(GENERATOR + 16);
  let s2 = v128.load(GENERATOR + 32);
  let s3 = v128.load(GENERATOR + 48);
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
  v128.store(GENERATOR, s0);
  v128.store(GENERATOR + 16, s1);
  v128.store(GENERATOR + 32, s2);
  v128.store(GENERATOR + 48, s3);
}
