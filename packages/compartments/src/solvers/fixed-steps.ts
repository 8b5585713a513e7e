// The solvers `map` and `rk4`, which call the compiled step loop.
import { countFitting } from '@episweep/language';
import { isWholeStep, resolutionAt } from '../timing/stepping.js';
import type { StockPulseSearch } from '../timing/stock-pulses.js';
import { type Equations, LOG_ROWS } from './equations.js';
import type { Settings } from './settings.js';
import type { Advance } from './stops.js';

/** RK4 evaluates the rates this share of dt inside a step's ends, where they may jump. */
export const MARGIN: number = 1e-10;

/** The most steps in one call of the loop. V8 switches to its optimised code only between calls. */
const STEPS_A_CALL: number = 2048;

export function allFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

/** dt as a fraction, so that step 3 of 0.1 starts at exactly 0.3. */
export function fractionOf(dt: number): [numerator: number, denominator: number] {
  for (const denominator of [Math.round(1 / dt), 1e3, 1e9])
    if (Math.round(dt * denominator) / denominator === dt)
      return [Math.round(dt * denominator), denominator];
  return [dt, 1];
}

/** Steps of dt from time 0. RK4 takes a shorter one from or to a time that lies between two of them. */
export function fixedSteps(equations: Equations, { solver, dt, clamp }: Settings): Advance {
  const takeSteps = equations.stepLoop(solver === 'map' ? 'map' : 'rk4');
  const [numerator, denominator] = fractionOf(dt);
  const floor = clamp ? 0 : -Infinity;
  const margin = MARGIN * dt;
  const isRk4 = solver === 'rk4';
  const takeShortStep = (from: number, to: number): void =>
    takeSteps(from, 1, 1, 1, to - from, floor, 0, margin);
  return (from, to) => {
    const end = isRk4 ? countFitting(to, dt) : Math.round(to / dt);
    let step = Math.round(from / dt);
    if (isRk4 && !isWholeStep(from, dt)) {
      step = Math.ceil(from / dt);
      takeShortStep(from, Math.min(to, step * dt));
    }
    const endsBetweenSteps = isRk4 && step <= end && to - end * dt > 1e-12 * to;
    for (; step < end; step += STEPS_A_CALL) {
      takeSteps(
        step,
        Math.min(STEPS_A_CALL, end - step),
        numerator,
        denominator,
        dt,
        floor,
        0,
        margin,
      );
      if (!allFinite(equations.stocks)) return false;
    }
    if (endsBetweenSteps) takeShortStep(end * dt, to);
    return allFinite(equations.stocks);
  };
}

/** RK4's course is searched for pulses along lines of this many steps. */
const STEPS_IN_A_LINE: number = 64;

/** RK4 cannot follow a pulse that is over within this many steps on each side of its top. */
const PULSE_REACH: number = 2;

/** Makes fixed steps set `pulses.hasMissed` if a stock sets off a pulse that is too narrow for them. */
export function seekingPulses(
  advance: Advance,
  equations: Equations,
  settings: Settings,
  pulses: StockPulseSearch,
): Advance {
  const earlier = equations.stocks.slice();
  const { dt } = settings;
  return (from, to) => {
    for (let start = from, end; start < to && !pulses.hasMissed; start = end) {
      end = (Math.round(start / dt) + STEPS_IN_A_LINE) * dt;
      if (end > to - dt) end = to;
      earlier.set(equations.stocks);
      if (!advance(start, end)) return false;
      // The line's times stay clear of a jump in t at either end.
      const margin = Math.min(2 * resolutionAt(end, settings), (end - start) / 2);
      pulses.setLine(earlier, start + margin, end - margin);
      pulses.hasMissed = pulses.hasNarrowPulse((PULSE_REACH * dt) / (end - start));
    }
    return true;
  };
}

/**
 * Receives `count` rows of stocks and variables, one after the other. `first` is the number of the
 * first row.
 */
export type Recorder = (rows: Float64Array, first: number, count: number) => void;

/**
 * Runs from t = 0 over the whole intervals of `record_every`, many in each call of the loop, which
 * is far quicker where they are short. Returns the number of the last row that it recorded. It
 * stops early if a stock is no longer finite.
 */
export function recordSteps(equations: Equations, settings: Settings, record: Recorder): number {
  const { solver, dt, clamp, duration, record_every: interval } = settings;
  const stepsPerRow = Math.round(interval / dt);
  const rowsPerCall = Math.min(LOG_ROWS, Math.floor(STEPS_A_CALL / stepsPerRow));
  const end = rowsPerCall > 0 ? countFitting(duration, interval) : 0;
  const takeSteps = equations.stepLoop(solver === 'map' ? 'map' : 'rk4');
  const [numerator, denominator] = fractionOf(dt);
  let row = 0;
  while (row < end && allFinite(equations.stocks)) {
    const count = Math.min(rowsPerCall, end - row);
    takeSteps(
      row * stepsPerRow,
      count * stepsPerRow,
      numerator,
      denominator,
      dt,
      clamp ? 0 : -Infinity,
      stepsPerRow,
      MARGIN * dt,
    );
    record(equations.log, row + 1, count);
    row += count;
  }
  return row;
}
