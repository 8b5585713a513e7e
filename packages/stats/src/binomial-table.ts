// The binomial distribution as a table, for its quantiles and tails. Filling it takes about √trials steps.
// To draw a count with new parameters each time, `CountSampler` is faster.

/** Terms this far below the largest cannot change a sum of doubles. */
const NEGLIGIBLE: number = 1e-20;

/** The binomial distribution for one probability, tabulated anew for each number of trials. */
export class BinomialTable {
  /** Running sums of the weights of `lowest`, `lowest` + 1 and so on successes. They are not normalised. */
  private cumulative: Float64Array = new Float64Array(0);
  private lowest: number = 0;
  private length: number = 0;

  constructor(private readonly probability: number) {}

  /** Fills the table for this number of trials. */
  of(trials: number): this {
    const { probability } = this;
    // The terms that count lie within ten standard deviations, or a few dozen for a small mean.
    const mostTerms = Math.ceil(10 * Math.sqrt(trials)) + 100;
    if (this.cumulative.length < mostTerms) this.cumulative = new Float64Array(2 * mostTerms);
    if (probability === 1) {
      this.lowest = trials;
      this.cumulative[0] = this.length = 1;
      return this;
    }
    const odds = probability / (1 - probability);

    // Weights are relative to the mode's, so they neither overflow nor underflow.
    const mode = Math.min(trials, Math.floor((trials + 1) * probability));
    let k = mode;
    let weight = 1;
    for (; k > 0 && weight > NEGLIGIBLE; k--) weight /= ((trials - k + 1) / k) * odds;
    this.lowest = k;
    for (let total = 0; k <= mode || weight > NEGLIGIBLE; k++) {
      this.cumulative[k - this.lowest] = total += weight;
      weight *= ((trials - k) / (k + 1)) * odds;
    }
    this.length = k - this.lowest;
    return this;
  }

  /** The smallest k with P(successes ≤ k) > u. */
  quantile(u: number): number {
    const { cumulative, length } = this;
    const bound = u * cumulative[length - 1];
    let index = 0;
    while (index < length - 1 && cumulative[index] <= bound) index++;
    return this.lowest + index;
  }

  /** P(successes ≥ k). */
  atLeast(k: number): number {
    const { cumulative, length } = this;
    if (k <= this.lowest) return 1;
    return 1 - cumulative[Math.min(length, k - this.lowest) - 1] / cumulative[length - 1];
  }
}
