// The control of the step that `rk45` and `stiff` share. Below, h is the length of a step.
import type { Watch } from '../../events/watch.js';
import { resolutionAt } from '../../timing/stepping.js';
import type { StockPulseSearch } from '../../timing/stock-pulses.js';
import type { Equations } from '../equations.js';
import type { Settings } from '../settings.js';
import { Step } from '../step.js';
import { SAME_PEAK } from '../step-loop.js';
import type { Advance } from '../stops.js';
import type { SmallStockRule } from '../troughs.js';
import { DormandPrince } from './dormand-prince.js';
import { ErrorNorm } from './error-norm.js';
import type { Method } from './method.js';
import { Pace } from './pace.js';
import { Radau } from './radau.js';

/** A step that passes over a pulse counts as having this error, in units of the tolerance, which about halves it. */
const ERROR_OF_HIDDEN_PULSE: number = 20;

/**
 * A step's cubic is as accurate as the step itself only this close to either end. If a test changes
 * further inside, the step is taken again, up to there.
 */
const NEAR_END: number = 1e-3;

/** A step is bent if a slope changes within it by this share of the largest stock. */
const LEAST_BEND: number = 1e-9;

export interface Lookouts {
  readonly pace?: Pace;
  /** A step that passes over a pulse set off by a stock is taken again, shorter. */
  readonly pulses?: StockPulseSearch;
  /** A step ends where the test of an event changes. */
  readonly watch?: Watch;
}

/** Adaptive steps between two times. No rate may jump with t between those times. */
export function adaptiveSteps(
  equations: Equations,
  settings: Omit<Settings, 'record_every'>,
  smallStocks: SmallStockRule,
  { pace = new Pace(equations, settings), pulses, watch }: Lookouts = {},
): Advance {
  const { dt, tolerance, clamp } = settings;
  const { limit, replacement } = smallStocks;
  const { stocks, lows, evaluate } = equations;
  const count = stocks.length;
  const step = new Step(count);
  if (clamp) step.floor = 0;
  const { start, first, last } = step;
  const norm = new ErrorNorm(equations, step, smallStocks);
  const method: Method =
    settings.solver === 'stiff'
      ? new Radau(equations, step, norm, settings)
      : new DormandPrince(equations, step, norm, tolerance);
  const exponent = -1 / method.errorOrder;
  let nextStep = dt;
  // Late in a long run, a stiff system may turn within the resolution of time. `stiff` then follows it
  // with steps as short as those at t = 0, although they hardly move the time.
  let isInFastTurn = false;
  const shortestStep = (): number => 2 * resolutionAt(isInFastTurn ? 0 : step.t, settings);

  function isBent(): boolean {
    const least = LEAST_BEND * equations.largestSize();
    for (let i = 0; i < count; i++) if (!(Math.abs(last[i] - first[i]) <= least)) return true;
    return false;
  }

  /** Takes a step of at most this length. Returns false if the solver gives up. */
  function takeStep(longest: number): boolean {
    while (pace.allows(step)) {
      nextStep = Math.max(nextStep, Math.min(dt, shortestStep()));
      const h = (step.h = Math.min(nextStep, longest));
      let error = method.attempt();
      if (settings.solver === 'stiff') isInFastTurn = Number.isNaN(error) || isBent();
      const shortest = shortestStep();
      if (pulses && (error <= 1 || h <= shortest)) {
        pulses.setLine(start, step.timeAt(0), step.timeAt(1));
        if (pulses.hasHiddenPulse()) {
          error = ERROR_OF_HIDDEN_PULSE;
          pulses.hasMissed ||= h <= shortest;
        }
      }
      // The usual control of the step: 0.9·error^exponent, kept from 0.2 to 5. An error of NaN gets
      // the least.
      const factor =
        error >= 0 ? Math.min(5, Math.max(0.2, 0.9 * Math.exp(exponent * Math.log(error)))) : 0.2;
      if (h === nextStep || factor < 1) nextStep = Math.min(dt, h * factor);
      if (error <= 1) return true;
      if (h > shortest) continue;
      // A rate that jumps with a stock leaves an error in a step of any length, so the shortest steps
      // are accepted whatever their error.
      pace.addForcedStep(step);
      if (pulses)
        for (let i = 0; i < count; i++) pulses.addJumpError(i, Math.abs(last[i] - first[i]));
      return !Number.isNaN(error);
    }
    return false;
  }

  /** Updates the peak of stock i after a step. A peak inside the step is the top of its cubic. */
  function updatePeak(i: number, tie: number): void {
    let at = 1;
    let top = stocks[i];
    if (first[i] > 0 && last[i] < 0) {
      const rise = stocks[i] - start[i];
      const square = 3 * rise - 2 * first[i] - last[i];
      const cube = first[i] + last[i] - 2 * rise;
      at = first[i] / (Math.sqrt(square * square - 3 * cube * first[i]) - square);
      top = step.valueAt(i, at);
    }
    equations.notePeak(i, top, step.t + at * step.h, tie);
  }

  return (from, to) => {
    step.keepBetween(from, to, settings);
    pace.addStop();
    for (let t = from, continues = false; t < to;) {
      step.t = t;
      if (!continues) evaluate(step.timeAt(0));
      for (let i = 0; i < count; i++) start[i] = stocks[i];
      method.begin(continues);
      // The position in the step at which a test changes, or Infinity.
      let change = Infinity;
      for (let longest = to - t; ; longest = change * step.h) {
        if (!takeStep(longest)) return false;
        if (watch) change = watch.firstChange(step);
        if (change <= NEAR_END || change >= 1 - NEAR_END) break;
      }
      if (change < 1) step.cut(change, stocks);
      watch?.noteStep(step);
      continues = change > 1;
      for (let i = 0; i < count; i++) {
        if (!Number.isFinite(stocks[i])) return false;
        updatePeak(i, change > 1 ? 0 : SAME_PEAK);
        if (Math.abs(stocks[i]) < limit && stocks[i] !== 0) {
          if (start[i] !== 0) equations.markUnderflow();
          stocks[i] = replacement;
          continues = false;
        }
        if (clamp && stocks[i] < 0) {
          stocks[i] = 0;
          continues = false;
        }
        lows[i] = Math.min(lows[i], stocks[i]);
      }
      t = step.h === to - t ? to : t + step.h;
      if (change <= 1 && !watch?.settle(t)) return false;
    }
    return true;
  };
}
