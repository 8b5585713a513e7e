// The kernel's random numbers, which are drawn for a batch of steps at once.
import { Xoshiro256Pair } from '@episweep/model/assembly/xoshiro256';
import { BATCH, GENERATORS, RANDOM, SPARE_BITS, SPARE_BYTES, WAITS } from './layout';

/** The logarithm's constants. V8 would build a constant vector anew in each turn of a loop, but keeps one that was loaded. */
const CONSTANTS: usize = memory.data<f32>([
  0.5, 1, 2, 0.6666667, 0.4, 0.2857143, 0.70710678, 0.69314718, 31, 1e-9,
]);

function constant(index: i32): v128 {
  return v128.load32_splat(CONSTANTS + 4 * index);
}

/** The two generators take turns at this many bytes, so that the processor works on both at once. */
const TURN_BYTES: i32 = 128;

/** The spare bytes that have not been used. */
let spare: i32 = 0;

function fill(start: i32, bytes: i32): void {
  for (let at = start; at < start + bytes; at += 2 * TURN_BYTES) {
    changetype<Xoshiro256Pair>(GENERATORS).fill(at, TURN_BYTES);
    changetype<Xoshiro256Pair>(GENERATORS + 64).fill(at + TURN_BYTES, TURN_BYTES);
  }
}

export function forgetSpare(): void {
  spare = 0;
}

/** Uniform in [1, 2), from the highest 52 of 64 random bits. */
// @inline
export function fromOneToTwo(bits: i64): f64 {
  return reinterpret<f64>((bits >>> 12) | reinterpret<i64>(f64(1)));
}

/** Uniform in [0, 1). */
// @inline
export function uniform(): f64 {
  if (spare === 0) fill(SPARE_BITS, (spare = SPARE_BYTES));
  return fromOneToTwo(load<i64>((spare -= 8), SPARE_BITS)) - 1;
}

export function exponential(): f64 {
  return -Math.log(1 - uniform());
}

/** A waiting time is −ln u, for u uniform with 31 bits. Four are worked out at once, to seven digits. */
export function drawBatch(needsLuck: bool): void {
  // The steps' bytes, their waits and their luck lie one after the other.
  fill(RANDOM, (needsLuck ? 16 : 12) * BATCH);
  const half = constant(0);
  const one = constant(1);
  const two = constant(2);
  const twoThirds = constant(3);
  const twoFifths = constant(4);
  const twoSevenths = constant(5);
  const rootHalf = constant(6);
  const logTwo = constant(7);
  const bitCount = constant(8);
  const tiny = constant(9);
  for (let at = 0; at < 4 * BATCH; at += 16) {
    const whole = f32x4.convert_i32x4_s(i32x4.shr_u(v128.load(at, WAITS), 1));
    const bits = f32x4.add(whole, half);
    // 2³¹·u is m times 2 to the power e, with m from √½ to √2.
    const e = i32x4.shr_s(i32x4.sub(bits, rootHalf), 23);
    const m = i32x4.sub(bits, i32x4.shl(e, 23));
    // ln m = 2(s + s³/3 + s⁵/5 + s⁷/7 + ...), with s = (m − 1)/(m + 1).
    const s = f32x4.div(f32x4.sub(m, one), f32x4.add(m, one));
    const square = f32x4.mul(s, s);
    let series = f32x4.add(f32x4.mul(square, twoSevenths), twoFifths);
    series = f32x4.add(f32x4.mul(square, series), twoThirds);
    series = f32x4.add(f32x4.mul(square, series), two);
    const powers = f32x4.sub(bitCount, f32x4.convert_i32x4_s(e));
    const wait = f32x4.sub(f32x4.mul(powers, logTwo), f32x4.mul(s, series));
    // A u that was rounded to 1 must not give a wait of 0.
    v128.store(at, f32x4.add(wait, tiny), WAITS);
  }
}

/** The waiting time of the batch's step with this index, for a total rate of 1. */
export function waitAt(index: i32): f64 {
  return load<f32>(index << 2, WAITS);
}
