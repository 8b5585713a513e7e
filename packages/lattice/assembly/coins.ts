// Draws many Bernoulli trials ("coins") of one probability, 32 at a time.
import { next0, next1, next2, next3, output, Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { grown, Ints, ints } from './lists';

/** How many binary digits of the probability are used. The rest add up to less than 10⁻¹⁹. */
const DIGITS: i32 = 64;

/** Words of 32 coins that are drawn at first: enough to make refills rare, and few to waste at the end. */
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

  /** Moves the unread coins to the front, and draws new ones behind them. */
  private refill(count: i32): void {
    const unread = this.bits.length - (this.position >>> 5);
    for (let word = 0; word < unread; word++)
      this.bits[word] = this.bits[(this.position >>> 5) + word];
    this.position &= 31;
    if (count + 32 > 16 * this.bits.length) this.bits = grown(this.bits, (count >>> 3) + 4);
    const bits = this.bits;
    const digits = this.digits;
    const generator = this.generator;
    // The generator's state is held in local variables, so that it stays in registers.
    let s0 = generator.s0;
    let s1 = generator.s1;
    let s2 = generator.s2;
    let s3 = generator.s3;
    for (let word = unread; word < bits.length; word++) {
      let heads = 0;
      for (let i = 0, undecided = -1; undecided !== 0 && i < DIGITS; i++) {
        // A random bit says whether the number's digit differs from the probability's. At the first digit
        // that does, the number is the smaller of the two if the probability has a 1 there.
        const differs = output(s1);
        const old0 = s0;
        const old1 = s1;
        s0 = next0(old0, old1, s3);
        s1 = next1(old0, old1, s2);
        s2 = next2(old0, old1, s2);
        s3 = next3(old1, s3);
        heads |= undecided & differs & digits[i];
        undecided &= ~differs;
      }
      bits[word] = heads;
    }
    generator.setState(s0, s1, s2, s3);
  }
}
