// Draws for how many steps an agent stays infected, if it recovers with probability c in each.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { Ints, ints, List } from './lists';
import { RandomBits } from './random-bits';

/** A uniform number u gives the lifetime 1 + ⌊ln u / ln(1 − c)⌋. Its first bits nearly always settle that. */
const BITS: i32 = 11;
const BINS: i32 = 1 << BITS;

/** How many are drawn at once. */
const BATCH: i32 = 1024;

/** Longer than any run, and still safe to add to a time. */
const LONGEST: f64 = 1e9;

export class Lifetimes {
  /** The lifetime for each value of the first bits, or 0 if they leave it open. */
  private readonly settled: Ints = ints(BINS);
  private readonly logOfStaying: f64;
  private readonly drawn: List = new List();
  private unread: i32 = 0;

  constructor(
    c: f64,
    private readonly random: RandomBits,
    private readonly generator: Xoshiro,
  ) {
    this.logOfStaying = Math.log1p(-c);
    for (let bin = 1, atStart = this.at(1); bin < BINS; bin++) {
      const atEnd = this.at(bin + 1);
      if (atStart === atEnd) this.settled[bin] = atEnd;
      atStart = atEnd;
    }
  }

  /** The address of so many new lifetimes. */
  @inline
  take(count: i32): i32 {
    while (this.unread < count) this.drawBatch();
    this.unread -= count;
    return this.drawn.start + 4 * this.unread;
  }

  private drawBatch(): void {
    this.drawn.reserve(4 * (this.unread + BATCH));
    this.random.reserve(2 * BATCH);
    const settled = this.settled;
    const bits = this.random.next;
    const to = this.drawn.start + 4 * this.unread;
    for (let i = 0; i < BATCH; i++) {
      const bin = i32(load<u16>(bits + 2 * i)) & (BINS - 1);
      let lifetime = settled[bin];
      if (lifetime === 0) lifetime = this.at(f64(bin + 1) - this.generator.uniform());
      store<i32>(to + 4 * i, lifetime);
    }
    this.random.next += 2 * BATCH;
    this.unread += BATCH;
  }

  /** The lifetime for u = position / BINS. */
  private at(position: f64): i32 {
    if (this.logOfStaying === 0) return i32(LONGEST);
    return 1 + i32(min(Math.log(position / BINS) / this.logOfStaying, LONGEST));
  }
}
