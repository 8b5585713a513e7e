/**
 * Standard errors of an array of estimates, from their values with one group of the data left out
 * at a time. Groups may differ in size (Busing, Meijer and van der Leeden, 1999); with equal groups
 * this is the ordinary jackknife.
 */
export class Jackknife {
  private groups: number = 0;
  private sumOfOdds: number = 0;
  private readonly sumOfShifts: Float64Array;
  private readonly weightedSquares: Float64Array;
  private readonly bias: Float64Array;

  /** `estimates` come from all of the data. */
  constructor(private readonly estimates: ArrayLike<number>) {
    this.sumOfShifts = new Float64Array(estimates.length);
    this.weightedSquares = new Float64Array(estimates.length);
    this.bias = new Float64Array(estimates.length);
  }

  /** Adds the estimates without one group, which holds the fraction `share` of the data. */
  add(withoutGroup: ArrayLike<number>, share: number): void {
    const odds = share / (1 - share);
    this.groups++;
    this.sumOfOdds += odds;
    for (let i = 0; i < this.estimates.length; i++) {
      const shift = withoutGroup[i] - this.estimates[i];
      this.sumOfShifts[i] += shift;
      this.weightedSquares[i] += (shift * shift) / odds;
      this.bias[i] += (1 - share) * shift;
    }
  }

  /** NaN with fewer than two groups, and for an estimate that is lost with any one group. */
  errors(): Float64Array {
    return this.bias.map((bias, i) => {
      if (this.groups < 2) return NaN;
      const sum =
        this.weightedSquares[i] - 2 * bias * this.sumOfShifts[i] + bias * bias * this.sumOfOdds;
      return Math.sqrt(Math.max(0, sum) / this.groups);
    });
  }
}
