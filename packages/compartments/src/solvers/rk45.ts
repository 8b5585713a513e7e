import type { Equations } from '../machine/equations.js';
import type { Advance } from './fixed-steps.js';
import { SAME_TIME } from './jumps.js';
import type { Settings } from './settings.js';

// The pair of Dormand and Prince (1980). Its last stage is at the step's end, and is the next one's first.
const TIMES: readonly number[] = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const WEIGHTS: readonly Float64Array[] = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
].map((row) => Float64Array.from(row));
const ERRORS: Float64Array = Float64Array.of(
  71 / 57600,
  0,
  -71 / 16695,
  71 / 1920,
  -17253 / 339200,
  22 / 525,
  -1 / 40,
);

/** Beyond those that dt asks for. More means a stiff system, or a switch that flips without end. */
const MOST_STEPS: number = 5_000_000;

/** A stock is followed to its own relative error down to this share of its peak, since a trough seeds the next wave. */
const SMALLEST_SHARE: number = 1e-12;

/** Adaptive steps between two times, which no jump may lie between. */
export function rk45(
  equations: Equations,
  { dt, tolerance, clamp, duration, record_every: every }: Settings,
): Advance {
  const { stocks, changes, peaks, peakTimes, lows, evaluate } = equations;
  const count = stocks.length;
  const start = new Float64Array(count);
  const slopes = new Float64Array(7 * count);
  const margin = 2 * SAME_TIME * duration;
  let stepsLeft = MOST_STEPS + duration / dt + (every > 0 ? duration / every : 0);
  let wanted = dt;

  /** Leaves the step's end in `stocks`, and returns its error in units of the tolerance. */
  function attempt(t: number, h: number, earliest: number, latest: number): number {
    for (let stage = 1; stage < 7; stage++) {
      const weights = WEIGHTS[stage];
      for (let i = 0; i < count; i++) {
        let slope = 0;
        for (let j = 0; j < stage; j++) slope += weights[j] * slopes[j * count + i];
        stocks[i] = start[i] + h * slope;
      }
      evaluate(Math.min(latest, Math.max(earliest, t + TIMES[stage] * h)));
      for (let i = 0; i < count; i++) slopes[stage * count + i] = changes[i];
    }
    let largest = 0;
    for (let i = 0; i < count; i++) largest = Math.max(largest, Math.abs(peaks[i]), -lows[i]);
    const smallest = SMALLEST_SHARE * (largest || 1);
    let worst = 0;
    for (let i = 0; i < count; i++) {
      let error = 0;
      for (let j = 0; j < 7; j++) error += ERRORS[j] * slopes[j * count + i];
      const scale = Math.max(Math.abs(start[i]), Math.abs(stocks[i]), smallest);
      worst = Math.max(worst, Math.abs(h * error) / (tolerance * scale));
    }
    return worst;
  }

  /** A peak inside the step is the top of the cubic through its ends and their slopes. */
  function watch(i: number, t: number, h: number): void {
    const rise = stocks[i] - start[i];
    const first = h * slopes[i];
    const last = h * changes[i];
    let at = 1;
    let top = stocks[i];
    if (first > 0 && last < 0) {
      const square = 3 * rise - 2 * first - last;
      const cube = first + last - 2 * rise;
      at = first / (Math.sqrt(square * square - 3 * cube * first) - square);
      top = start[i] + at * (first + at * (square + at * cube));
    }
    if (top > peaks[i]) {
      peaks[i] = top;
      peakTimes[i] = t + at * h;
    }
  }

  return (from, to) => {
    const earliest = Math.min(from + margin, (from + to) / 2);
    const latest = Math.max(to - margin, earliest);
    for (let t = from, isFresh = false; t < to;) {
      if (!isFresh) evaluate(Math.min(latest, Math.max(earliest, t)));
      for (let i = 0; i < count; i++) {
        start[i] = stocks[i];
        slopes[i] = changes[i];
      }
      let h: number;
      for (;;) {
        if (stepsLeft-- < 0) return false;
        h = Math.min(wanted, to - t);
        const error = attempt(t, h, earliest, latest);
        // A rate that jumps with a stock leaves an error in any step, so the shortest are taken as they are.
        const isShortest = h <= margin && Number.isFinite(error);
        const factor =
          error >= 0 ? Math.min(5, Math.max(0.2, 0.9 * Math.exp(-0.2 * Math.log(error)))) : 0.2;
        if (h === wanted || factor < 1) wanted = Math.min(dt, Math.max(margin, h * factor));
        if (error <= 1 || isShortest) break;
        if (h <= margin) return false;
      }
      isFresh = true;
      for (let i = 0; i < count; i++) {
        if (!Number.isFinite(stocks[i])) return false;
        watch(i, t, h);
        if (clamp && stocks[i] < 0) {
          stocks[i] = 0;
          isFresh = false;
        }
        lows[i] = Math.min(lows[i], stocks[i]);
      }
      t = h === to - t ? to : t + h;
    }
    return true;
  };
}
