import type { Xoshiro } from '@episweep/core';

/** Binary digits of the probability that are honoured. The rest is below 10⁻¹⁹. */
const DIGITS: number = 64;

/** Enough to make refills rare, and little to waste when a block ends. */
const INITIAL_WORDS: number = 128;

/**
 * A stream of biased coins, one bit each: coin k is `(bits[k >>> 5] >>> k) & 1`. A loop calls
 * `reserve`, reads coins from `position` on, and stores `position` back.
 *
 * A coin is 1 when a uniform number lies below the probability. Comparing their binary digits
 * settles that after two digits on average, and a random word holds one digit of 32 such numbers.
 * So 32 exact coins cost about seven random words.
 */
export class Coins {
  bits: Int32Array = new Int32Array(INITIAL_WORDS);
  position: number = 32 * INITIAL_WORDS;
  /** Each digit of the probability, as a word of all zeros or all ones. */
  private readonly digits: Int32Array = new Int32Array(DIGITS);

  constructor(
    probability: number,
    private readonly generator: Xoshiro,
  ) {
    for (let i = 0, rest = probability; i < DIGITS; i++) {
      rest *= 2;
      this.digits[i] = rest >= 1 ? -1 : 0;
      rest += this.digits[i];
    }
  }

  /** Makes sure that `count` unread coins follow `position`. */
  reserve(count: number): void {
    if (this.position + count > 32 * this.bits.length) this.refill(count);
  }

  private refill(count: number): void {
    const unread = this.bits.length - (this.position >>> 5);
    this.bits.copyWithin(0, this.position >>> 5);
    this.position &= 31;
    if (count + 32 > 16 * this.bits.length) {
      const larger = new Int32Array((count >>> 3) + 4);
      larger.set(this.bits);
      this.bits = larger;
    }
    const { bits, digits, generator } = this;
    for (let word = unread; word < bits.length; word++) {
      let heads = 0;
      for (let i = 0, open = -1; open !== 0 && i < DIGITS; i++) {
        const differs = generator.int32();
        heads |= open & differs & digits[i];
        open &= ~differs;
      }
      bits[word] = heads;
    }
  }
}
