import { grown, Ints, ints } from './lists';
import { Xoshiro } from './xoshiro';

/** Binary digits of the probability that are honoured. The rest is below 10⁻¹⁹. */
const DIGITS: i32 = 64;

/** Enough to make refills rare, and little to waste when a block ends. */
const INITIAL_WORDS: i32 = 128;

/**
 * A stream of biased coins, one bit each: coin k is `bitOf(bits, k)`. A loop calls
 * `reserve`, reads coins from `position` on, and stores `position` back.
 *
 * A coin is 1 when a uniform number lies below the probability. Comparing their binary digits
 * settles that after two digits on average, and a random word holds one digit of 32 such numbers.
 * So 32 exact coins cost about seven random words.
 */
export class Coins {
  bits: Ints = ints(INITIAL_WORDS);
  position: i32 = 32 * INITIAL_WORDS;
  /** Each digit of the probability, as a word of all zeros or all ones. */
  private readonly digits: Ints = ints(DIGITS);

  constructor(
    probability: f64,
    private readonly generator: Xoshiro,
  ) {
    let rest = probability;
    for (let i = 0; i < DIGITS; i++) {
      rest *= 2;
      this.digits[i] = rest >= 1 ? -1 : 0;
      rest += f64(this.digits[i]);
    }
  }

  /** Makes sure that `count` unread coins follow `position`. */
  reserve(count: i32): void {
    if (this.position + count > 32 * this.bits.length) this.refill(count);
  }

  private refill(count: i32): void {
    const unread = this.bits.length - (this.position >>> 5);
    for (let word = 0; word < unread; word++)
      this.bits[word] = this.bits[(this.position >>> 5) + word];
    this.position &= 31;
    if (count + 32 > 16 * this.bits.length) this.bits = grown(this.bits, (count >>> 3) + 4);
    const bits = this.bits;
    const digits = this.digits;
    const generator = this.generator;
    // The generator is written out here, so that its state stays in registers.
    let s0 = generator.s0;
    let s1 = generator.s1;
    let s2 = generator.s2;
    let s3 = generator.s3;
    for (let word = unread; word < bits.length; word++) {
      let heads = 0;
      for (let i = 0, open = -1; open !== 0 && i < DIGITS; i++) {
        const differs = rotl(s1 * 5, 7) * 9;
        const shifted = s1 << 9;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = rotl(s3, 11);
        heads |= open & differs & digits[i];
        open &= ~differs;
      }
      bits[word] = heads;
    }
    generator.s0 = s0;
    generator.s1 = s1;
    generator.s2 = s2;
    generator.s3 = s3;
  }
}
