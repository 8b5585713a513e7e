// Measures how strongly the local slope θ depends on the control parameter. Near the critical point
// that grows as t^(1/ν∥), where ν∥ is the exponent of the correlation time.
import { DOUBLING_ROWS, power } from './runs.js';
import type { Slope } from './local-slopes.js';

/** 1/ν∥ is sought in this range, which holds every known class with room to spare. */
const [LEAST_EXPONENT, MOST_EXPONENT, EXPONENT_STEP] = [0.35, 1.15, 0.01];

/** The first runs cannot measure 1/ν∥, and start from the middle of its range. */
const FIRST_EXPONENT: number = 0.75;

/** Known classes lie about this far from it. A value farther off must be borne out by the slopes, whose weights are near 1 over their variance. */
const SPREAD_OF_CLASSES: number = 0.15;

/** One measurement changes the response by at most this factor, so that a poor one does no harm. */
const MOST_CHANGE: number = 3;

export class Response {
  /** The response is `atReference` at the row `referenceRow`, and grows with the power `exponent` of the time. */
  constructor(
    private readonly atReference: number,
    private readonly referenceRow: number,
    private readonly exponent: number = FIRST_EXPONENT,
  ) {}

  /** How much the local θ up to this time index rises for each unit of the control parameter. */
  at(timeIndex: number): number {
    return this.atReference * power(DOUBLING_ROWS[timeIndex] / this.referenceRow, this.exponent);
  }

  /** The response that these slopes show: a power law through the straight lines fitted at each time. */
  measuredFrom(slopes: readonly Slope[]): Response {
    const lines = [...new Set(slopes.map(({ timeIndex }) => timeIndex))].map((timeIndex) => {
      const some = slopes.filter((slope) => slope.timeIndex === timeIndex);
      const total = (term: (slope: Slope) => number): number =>
        some.reduce((sum, slope) => sum + slope.weight * term(slope), 0);
      const mean = total(({ value }) => value) / total(() => 1);
      // The line's gradient is `moment` over `weight`, and its variance is 1 over `weight`.
      const weight = total(({ value }) => (value - mean) * (value - mean));
      return { timeIndex, weight, moment: total(({ value, theta }) => (value - mean) * theta) };
    });
    const last = Math.max(...lines.map(({ timeIndex }) => timeIndex));
    let best = { gain: 0, ratio: 1, exponent: this.exponent };
    for (let exponent = LEAST_EXPONENT; exponent <= MOST_EXPONENT; exponent += EXPONENT_STEP) {
      const trial = new Response(this.at(last), DOUBLING_ROWS[last], exponent);
      let [overlap, norm] = [0, 0];
      for (const { timeIndex, weight, moment } of lines) {
        overlap += moment * trial.at(timeIndex);
        norm += weight * trial.at(timeIndex) * trial.at(timeIndex);
      }
      // By how much the best multiple of this power law lowers χ².
      const surprise = (exponent - FIRST_EXPONENT) / SPREAD_OF_CLASSES;
      const gain = (overlap * overlap) / norm - surprise * surprise;
      if (gain > best.gain) best = { gain, ratio: overlap / norm, exponent };
    }
    if (best.gain === 0) return this;
    const ratio = Math.max(1 / MOST_CHANGE, Math.min(MOST_CHANGE, best.ratio));
    return new Response(ratio * this.at(last), DOUBLING_ROWS[last], best.exponent);
  }
}
