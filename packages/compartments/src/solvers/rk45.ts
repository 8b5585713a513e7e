// The adaptive Runge–Kutta solver. Below, h is the length of a step.
import { resolutionAt } from '../timing/stepping.js';
import type { StockPulseSearch } from '../timing/stock-pulses.js';
import type { Equations } from './equations.js';
import { roundingNoise } from './rounding-noise.js';
import type { Settings } from './settings.js';
import type { Advance } from './stops.js';
import type { SmallStockRule } from './troughs.js';

/** The evaluations of the rates in one step. */
const STAGES: number = 7;

// The coefficients of Dormand and Prince (1980). The last stage of a step lies at its end, and
// serves as the first stage of the next.
const STAGE_TIMES: readonly number[] = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const WEIGHTS: readonly Float64Array[] = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
].map((row) => Float64Array.from(row));
const ERROR_WEIGHTS: Float64Array = Float64Array.of(
  71 / 57600,
  0,
  -71 / 16695,
  71 / 1920,
  -17253 / 339200,
  22 / 525,
  -1 / 40,
);

/**
 * The most steps of a run, beyond those that dt and the stops ask for. A run that needs more is
 * stiff, or has a switch that flips without end.
 */
const MOST_STEPS: number = 5_000_000;

/** An error of more than this share of the largest peak is never put down to rounding. */
const MOST_NOISE: number = 1e-14;

/** A step that passes over a pulse counts as having this error, in units of the tolerance, which about halves it. */
const ERROR_OF_HIDDEN_PULSE: number = 20;

/**
 * Adaptive steps between two times. No rate may jump with t between those times. With `pulses`, a
 * step that passes over a pulse set off by a stock is taken again, shorter.
 */
export function rk45(
  equations: Equations,
  settings: Pick<Settings, 'dt' | 'tolerance' | 'clamp' | 'duration'>,
  { limit, replacement, followedSize, followedShare }: SmallStockRule,
  pulses?: StockPulseSearch,
): Advance {
  const { dt, tolerance, clamp, duration } = settings;
  const { stocks, changes, peaks, peakTimes, lows, evaluate } = equations;
  const count = stocks.length;
  const start = new Float64Array(count);
  const slopes = new Float64Array(STAGES * count);
  let stepsLeft = MOST_STEPS + duration / dt;
  let nextStep = dt;
  let noiseAt: ReturnType<typeof roundingNoise> | undefined;

  /** Leaves the step's end in `stocks`, and returns its error in units of the tolerance. */
  function attempt(t: number, h: number, earliest: number, latest: number): number {
    for (let stage = 1; stage < STAGES; stage++) {
      const weights = WEIGHTS[stage];
      for (let i = 0; i < count; i++) {
        let slope = 0;
        for (let j = 0; j < stage; j++) slope += weights[j] * slopes[j * count + i];
        stocks[i] = start[i] + h * slope;
      }
      evaluate(Math.min(latest, Math.max(earliest, t + STAGE_TIMES[stage] * h)));
      for (let i = 0; i < count; i++) slopes[stage * count + i] = changes[i];
    }
    let largest = 0;
    for (let i = 0; i < count; i++) largest = Math.max(largest, Math.abs(peaks[i]), -lows[i]);
    const smallest = Math.max(followedSize, followedShare * (largest || 1));
    let worstError = 0;
    let noise: Float64Array | undefined;
    for (let i = 0; i < count; i++) {
      let slope = 0;
      for (let j = 0; j < STAGES; j++) slope += ERROR_WEIGHTS[j] * slopes[j * count + i];
      const error = Math.abs(h * slope);
      let allowed = tolerance * Math.max(Math.abs(start[i]), Math.abs(stocks[i]), smallest);
      if (error > allowed && error < MOST_NOISE * largest) {
        noise ??= (noiseAt ??= roundingNoise(equations))(start, Math.max(earliest, t));
        if (noise[i] * h > allowed) allowed = Math.min(noise[i] * h, MOST_NOISE * largest);
      }
      worstError = Math.max(worstError, error / allowed);
    }
    return worstError;
  }

  /**
   * Updates the peak of stock i after a step. A peak inside the step is the top of the cubic that
   * has the values and slopes of both ends.
   */
  function updatePeak(i: number, t: number, h: number): void {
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
    // The rates are evaluated a little inside both ends, where they may jump.
    const earliest = Math.min(from + 2 * resolutionAt(from, settings), (from + to) / 2);
    const latest = Math.max(to - 2 * resolutionAt(to, settings), earliest);
    stepsLeft++;
    for (let t = from, hasSlopes = false; t < to;) {
      if (!hasSlopes) evaluate(Math.min(latest, Math.max(earliest, t)));
      for (let i = 0; i < count; i++) {
        start[i] = stocks[i];
        slopes[i] = changes[i];
      }
      const shortest = 2 * resolutionAt(t, settings);
      let h: number;
      for (;;) {
        if (stepsLeft-- < 0) return false;
        nextStep = Math.max(nextStep, Math.min(dt, shortest));
        h = Math.min(nextStep, to - t);
        let error = attempt(t, h, earliest, latest);
        if (pulses && (error <= 1 || h <= shortest)) {
          pulses.setLine(
            start,
            Math.min(latest, Math.max(earliest, t)),
            Math.min(latest, Math.max(earliest, t + h)),
          );
          if (pulses.hasHiddenPulse()) {
            error = ERROR_OF_HIDDEN_PULSE;
            pulses.hasMissed ||= h <= shortest;
          }
        }
        // A rate that jumps with a stock leaves an error in a step of any length, so the shortest
        // steps are accepted whatever their error.
        const isShortest = h <= shortest && !Number.isNaN(error);
        // The usual control of the step: 0.9·error^(−1/5), kept from 0.2 to 5. An error of NaN gets
        // the least.
        const factor =
          error >= 0 ? Math.min(5, Math.max(0.2, 0.9 * Math.exp(-0.2 * Math.log(error)))) : 0.2;
        if (h === nextStep || factor < 1) nextStep = Math.min(dt, h * factor);
        if (pulses && error > 1 && isShortest)
          for (let i = 0; i < count; i++)
            pulses.addJumpError(i, h * Math.abs(changes[i] - slopes[i]));
        if (error <= 1 || isShortest) break;
        if (h <= shortest) return false;
      }
      hasSlopes = true;
      for (let i = 0; i < count; i++) {
        if (!Number.isFinite(stocks[i])) return false;
        updatePeak(i, t, h);
        if (Math.abs(stocks[i]) < limit && stocks[i] !== 0) {
          if (start[i] !== 0) equations.markUnderflow();
          stocks[i] = replacement;
          hasSlopes = false;
        }
        if (clamp && stocks[i] < 0) {
          stocks[i] = 0;
          hasSlopes = false;
        }
        lows[i] = Math.min(lows[i], stocks[i]);
      }
      t = h === to - t ? to : t + h;
    }
    return true;
  };
}
