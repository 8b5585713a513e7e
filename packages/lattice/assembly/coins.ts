// Draws many Bernoulli trials ("coins") of one probability, 128 at a time.
import { List, zeros } from './lists';
import { RandomBits } from './random-bits';

/** How many binary digits of the probability are used. The rest add up to less than 10⁻¹⁹. */
const DIGITS: i32 = 64;

/** The most random bytes that one toss can use. */
export const TOSS_BYTES: i32 = 16 * DIGITS;

/** Coins that a stream draws at once: enough to make refills rare, and few to waste at the end. */
const STREAM_BYTES: i32 = 512;

/**
 * A coin is 1 when a uniform number lies below the probability. Comparing their binary digits
 * settles that after two digits on average, and a random vector holds one digit of 128 such numbers.
 * So 128 exact coins cost about nine random vectors.
 */
export class Coin {
  /** Each digit of the probability, as a vector of all zeros or all ones. */
  private readonly digits: i32 = zeros(TOSS_BYTES);
  /** The end of the digits that matter. */
  private readonly end: i32;
  /** All ones if the coin cannot fail, which needs no digit. */
  private readonly certainty: i32;

  constructor(probability: f64) {
    this.certainty = probability === 1 ? -1 : 0;
    let at = this.digits;
    for (let rest = probability % 1; rest > 0 && at < this.digits + TOSS_BYTES; at += 16) {
      rest *= 2;
      v128.store(at, i32x4.splat(rest >= 1 ? -1 : 0));
      rest -= floor(rest);
    }
    this.end = at;
  }

  /** Tosses once for each set bit of `undecided`, and returns the heads. `TOSS_BYTES` must be reserved. */
  @inline
  toss(undecided: v128, random: RandomBits): v128 {
    let heads = v128.and(undecided, i32x4.splat(this.certainty));
    let next = random.next;
    for (let digit = this.digits, end = this.end; digit < end; digit += 32) {
      if (!v128.any_true(undecided)) break;
      // A random bit says whether the number's digit differs from the probability's. At the first digit
      // that does, the number is the smaller of the two if the probability has a 1 there.
      const atFirst = v128.and(undecided, v128.load(next));
      undecided = v128.xor(undecided, atFirst);
      const atSecond = v128.and(undecided, v128.load(next, 16));
      undecided = v128.xor(undecided, atSecond);
      heads = v128.or(
        heads,
        v128.or(v128.and(atFirst, v128.load(digit)), v128.and(atSecond, v128.load(digit, 16))),
      );
      next += 32;
    }
    random.next = next;
    return heads;
  }
}

/**
 * A stream of coins, one bit each: coin k is `bitOf(bits.start, k)`. A loop calls `reserve`, reads
 * coins from `position` on, and stores `position` back.
 */
export class Coins {
  readonly bits: List = new List();
  position: i32 = 0;
  private bytes: i32 = 0;
  private readonly coin: Coin;

  constructor(
    probability: f64,
    private readonly random: RandomBits,
  ) {
    this.coin = new Coin(probability);
  }

  /** Makes sure that `count` unread coins follow `position`. */
  @inline
  reserve(count: i32): void {
    if (this.position + count > 8 * this.bytes) this.refill(count);
  }

  /** Moves the unread coins to the front, and draws new ones behind them. */
  private refill(count: i32): void {
    const read = (this.position >>> 7) << 4;
    const unread = this.bytes - read;
    memory.copy(this.bits.start, this.bits.start + read, unread);
    this.position &= 127;
    this.bytes = STREAM_BYTES + ((count >>> 7) << 4);
    this.bits.reserve(this.bytes);
    const coin = this.coin;
    const random = this.random;
    const end = this.bits.start + this.bytes;
    for (let at = this.bits.start + unread; at < end; at += 16) {
      random.reserve(TOSS_BYTES);
      v128.store(at, coin.toss(i32x4.splat(-1), random));
    }
  }
}
