// Tells whether the step dt is too long for rk4, which has no control of its error.
import type { Equations } from './equations.js';

/**
 * While no rate per head exceeds this many in a step, rk4's error stays well below 1% over thirty
 * e-foldings, and so does the error of a peak that falls between two steps.
 */
const SAFE_RATE_PER_STEP: number = 0.3;

/** The rates are looked at this many times along the run, since they may change with t. */
const SAMPLE_COUNT: number = 8;

/** A result has changed if it moves by this share of its value, or of a thousandth of its stock's peak. */
const MOST_CHANGE: number = 0.01;
const SMALL_SHARE_OF_PEAK: number = 1e-3;

/**
 * Whether a step may be too long for the run that has just ended, judged cheaply from its rates
 * with every stock at its peak. It overwrites the stocks.
 */
export function mayBeCoarse(equations: Equations, dt: number, duration: number): boolean {
  const { stocks, peaks, rates, system } = equations;
  stocks.set(peaks);
  for (let i = 0; i < SAMPLE_COUNT; i++) {
    equations.evaluate((i * duration) / SAMPLE_COUNT);
    const isFast = system.definition.flows.some(({ from, to }, flow) =>
      [from, to].some(
        (stock) =>
          peaks[stock] > 0 && Math.abs(rates[flow]) * dt > SAFE_RATE_PER_STEP * peaks[stock],
      ),
    );
    if (isFast) return true;
  }
  return false;
}

/** The final values and the peaks of a run. */
export interface Outcome {
  readonly stocks: Float64Array;
  readonly peaks: Float64Array;
}

export function outcomesDiffer(coarse: Outcome, fine: Outcome): boolean {
  return fine.peaks.some((peak, i) =>
    (['stocks', 'peaks'] as const).some(
      (name) =>
        Math.abs(coarse[name][i] - fine[name][i]) >
        MOST_CHANGE * (Math.abs(fine[name][i]) + SMALL_SHARE_OF_PEAK * Math.abs(peak)),
    ),
  );
}
