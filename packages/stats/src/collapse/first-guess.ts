// Finds a rough collapse without starting values, by laying each curve over that of the next size.
import { minimum } from '../roots.js';
import { type Curve, extent, power, rangeOf, type ScalingForm, valueAt } from './observation.js';

/** The values of 1/ν that are tried: from 0.1 to 4.5, by factors of 1.3 or so. */
const TRIAL_INVERSE_NUS: readonly number[] = [
  0.1, 0.17, 0.25, 0.33, 0.42, 0.52, 0.65, 0.8, 1, 1.25, 1.55, 2, 2.5, 3.3, 4.5,
];

/** Two curves with fewer observations in common count as not matching at all. */
const FEWEST_IN_OVERLAP: number = 3;

/** Flat tails match anything. So an overlap must vary by more than this share of the curve's range. */
const LEAST_VARIATION: number = 0.01;

/** The best rough collapse. The critical value may lie up to one width of the grid beyond it. */
export function firstGuess(curves: readonly Curve[], exponent: number | undefined): ScalingForm {
  const [low, high] = extent(curves.flat().map(({ x }) => x));
  const pairs = curves.slice(1).map((larger, i) => new CurvePair(curves[i], larger));
  const overlay = (critical: number, inverseNu: number): ScalingForm & { mismatch: number } => {
    for (const pair of pairs) pair.overlay(critical, inverseNu);
    const used = exponent ?? meanOfFinite(pairs.map((pair) => pair.exponent()));
    const mismatch = pairs.reduce((sum, pair) => sum + pair.mismatch(used), 0);
    return { critical, inverseNu, exponent: used, mismatch };
  };
  return TRIAL_INVERSE_NUS.map((inverseNu) => {
    const mismatchAt = (critical: number): number => overlay(critical, inverseNu).mismatch;
    return overlay(minimum(mismatchAt, 2 * low - high, 2 * high - low), inverseNu);
  }).reduce((best, trial) => (trial.mismatch < best.mismatch ? trial : best));
}

/** The curves of two successive sizes, with sums over their values where they overlap once scaled. */
class CurvePair {
  private readonly ratio: number;
  private readonly leastVariance: number;
  private count: number = 0;
  private sumOfSmaller: number = 0;
  private squaresOfSmaller: number = 0;
  private squaresOfLarger: number = 0;
  private products: number = 0;

  constructor(
    private readonly smaller: Curve,
    private readonly larger: Curve,
  ) {
    this.ratio = larger[0].size / smaller[0].size;
    const leastDeviation = LEAST_VARIATION * rangeOf(smaller.map(({ y }) => y));
    this.leastVariance = leastDeviation * leastDeviation;
  }

  overlay(critical: number, inverseNu: number): void {
    const { smaller, larger } = this;
    const stretch = power(this.ratio, inverseNu);
    this.count = this.sumOfSmaller = this.squaresOfSmaller = 0;
    this.squaresOfLarger = this.products = 0;
    for (const { x, y } of larger)
      this.add(valueAt(smaller, critical + (x - critical) * stretch), y);
    for (const { x, y } of smaller)
      this.add(y, valueAt(larger, critical + (x - critical) / stretch));
  }

  /** The exponent that gives both curves the same height. */
  exponent(): number {
    return Math.log(this.squaresOfLarger / this.squaresOfSmaller) / (2 * Math.log(this.ratio));
  }

  /** The distance between the curves, as a share of their variation. It is 1 at most. */
  mismatch(exponent: number): number {
    const { count, sumOfSmaller, squaresOfSmaller, leastVariance } = this;
    if (count < FEWEST_IN_OVERLAP) return 1;
    const scale = power(this.ratio, -exponent);
    const distance = squaresOfSmaller + scale * (scale * this.squaresOfLarger - 2 * this.products);
    const variation = squaresOfSmaller - (sumOfSmaller * sumOfSmaller) / count;
    const share = (distance / count + leastVariance) / (variation / count + leastVariance);
    return share < 1 ? Math.sqrt(Math.max(0, share)) : 1;
  }

  private add(ofSmaller: number, ofLarger: number): void {
    if (Number.isNaN(ofSmaller + ofLarger)) return;
    this.count++;
    this.sumOfSmaller += ofSmaller;
    this.squaresOfSmaller += ofSmaller * ofSmaller;
    this.squaresOfLarger += ofLarger * ofLarger;
    this.products += ofSmaller * ofLarger;
  }
}

function meanOfFinite(values: readonly number[]): number {
  const finite = values.filter(Number.isFinite);
  return finite.reduce((sum, value) => sum + value, 0) / finite.length || 0;
}
