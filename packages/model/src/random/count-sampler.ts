// Samples binomial and Poisson counts whose parameters may change at every draw. For the quantiles and tails
// of one binomial distribution, use `BinomialTable` in the stats package.
import type { Xoshiro } from './xoshiro.js';

/** Below this mean, a count is found by adding up the probabilities of 0, 1, 2 and so on. */
const SMALL_MEAN: number = 30;

/** The samples are exact. A large count is first split at an order statistic (Knuth, section 3.4.1). */
export class CountSampler {
  constructor(private readonly generator: Xoshiro) {}

  binomial(trials: number, chance: number): number {
    if (trials <= 0 || chance <= 0) return 0;
    if (chance > 0.5) return trials - this.binomial(trials, 1 - chance);
    if (trials * chance > SMALL_MEAN) {
      const rank = Math.floor(trials * chance);
      const below = this.gamma(rank);
      const split = below / (below + this.gamma(trials + 1 - rank));
      return split >= chance
        ? this.binomial(rank - 1, chance / split)
        : rank + this.binomial(trials - rank, (chance - split) / (1 - split));
    }
    const odds = chance / (1 - chance);
    let count = 0;
    let rest = this.generator.uniform();
    for (
      let term = Math.exp(trials * Math.log1p(-chance));
      rest >= term && term > 0 && count < trials;
      count++
    ) {
      rest -= term;
      term *= (odds * (trials - count)) / (count + 1);
    }
    return count;
  }

  poisson(mean: number): number {
    if (mean > SMALL_MEAN) {
      const rank = Math.floor(mean);
      const arrival = this.gamma(rank);
      return arrival < mean
        ? rank + this.poisson(mean - arrival)
        : this.binomial(rank - 1, mean / arrival);
    }
    let count = 0;
    let rest = this.generator.uniform();
    for (let term = Math.exp(-mean); rest >= term && term > 0; term *= mean / ++count) rest -= term;
    return count;
  }

  /** A sample of the gamma distribution by Marsaglia and Tsang (2000), for a shape of 1 or more. */
  gamma(shape: number): number {
    const { generator } = this;
    const d = shape - 1 / 3;
    for (;;) {
      const normal =
        Math.sqrt(-2 * Math.log(1 - generator.uniform())) *
        Math.cos(2 * Math.PI * generator.uniform());
      const shift = normal / Math.sqrt(9 * d);
      const excess = shift * (3 + shift * (3 + shift));
      if (Math.log(generator.uniform()) < (normal * normal) / 2 + d * (Math.log1p(excess) - excess))
        return d * (1 + excess);
    }
  }
}
