// Random bits in bulk, by the generator SFC64 (Doty-Humphrey, in PractRand). The kernels use each bit
// on its own, and in this generator no bit is weaker than another.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { zeros } from './lists';

const BUFFER_BYTES: i32 = 8192;

/** Four streams, in the lanes of two vectors. Each has three words of state, and they share a counter. */
const STATE_BYTES: i32 = 7 * 16;

/** A loop calls `reserve`, reads bytes from `next` on, and stores `next` back. */
export class RandomBits {
  next: i32;
  private readonly end: i32;
  private readonly state: i32 = zeros(STATE_BYTES);

  constructor(seeds: Xoshiro) {
    this.end = this.next = zeros(BUFFER_BYTES) + BUFFER_BYTES;
    for (let at = 0; at < STATE_BYTES; at += 4) store<i32>(this.state + at, seeds.int32());
  }

  /** Makes sure that so many unread bytes follow `next`, which must be at most 8,192. */
  @inline
  reserve(bytes: i32): void {
    if (this.next + bytes > this.end) this.refill();
  }

  /** 128 bits that have been reserved. */
  @inline
  vector(): v128 {
    this.next += 16;
    return v128.load(this.next - 16);
  }

  /** Replaces the bytes that have been read. The others move to the front. */
  private refill(): void {
    const end = this.end;
    const unread = (end - this.next) & ~31;
    this.next = end - BUFFER_BYTES;
    memory.copy(this.next, end - unread, unread);
    const state = this.state;
    let a0 = v128.load(state);
    let b0 = v128.load(state, 16);
    let c0 = v128.load(state, 32);
    let a1 = v128.load(state, 48);
    let b1 = v128.load(state, 64);
    let c1 = v128.load(state, 80);
    let counter = v128.load(state, 96);
    const one = i64x2.splat(1);
    for (let at = this.next + unread; at < end; at += 32) {
      const first = i64x2.add(i64x2.add(a0, counter), b0);
      const second = i64x2.add(i64x2.add(a1, counter), b1);
      counter = i64x2.add(counter, one);
      a0 = nextA(b0);
      a1 = nextA(b1);
      b0 = nextB(c0);
      b1 = nextB(c1);
      c0 = nextC(c0, first);
      c1 = nextC(c1, second);
      v128.store(at, first);
      v128.store(at, second, 16);
    }
    v128.store(state, a0);
    v128.store(state, b0, 16);
    v128.store(state, c0, 32);
    v128.store(state, a1, 48);
    v128.store(state, b1, 64);
    v128.store(state, c1, 80);
    v128.store(state, counter, 96);
  }
}

// @inline
function nextA(b: v128): v128 {
  return v128.xor(b, i64x2.shr_u(b, 11));
}

// @inline
function nextB(c: v128): v128 {
  return i64x2.add(c, i64x2.shl(c, 3));
}

// @inline
function nextC(c: v128, output: v128): v128 {
  return i64x2.add(v128.or(i64x2.shl(c, 24), i64x2.shr_u(c, 40)), output);
}
