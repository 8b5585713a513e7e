import { type Equations, LOG_ROWS } from '../machine/equations.js';
import { type Settings, timesIn } from './settings.js';

/** Moves the stocks from one time to a later one. False if they have left the numbers, or cannot be followed. */
export type Advance = (from: number, to: number) => boolean;

/** V8 puts its optimised code to use only between calls. */
const STEPS_A_CALL: number = 2048;

export function allFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

/** dt as a fraction, so that step 3 of 0.1 starts at exactly 0.3. */
export function fractionOf(dt: number): [above: number, below: number] {
  for (const below of [Math.round(1 / dt), 1e3, 1e9])
    if (Math.round(dt * below) / below === dt) return [Math.round(dt * below), below];
  return [dt, 1];
}

export function fixedSteps(equations: Equations, { solver, dt, clamp }: Settings): Advance {
  const march = solver === 'map' ? equations.map : equations.rk4;
  const [above, below] = fractionOf(dt);
  const floor = clamp ? 0 : -Infinity;
  return (from, to) => {
    const end = timesIn(to, dt);
    for (let step = Math.round(from / dt); step < end; step += STEPS_A_CALL) {
      march(step, Math.min(STEPS_A_CALL, end - step), above, below, dt, floor, 0);
      if (!allFinite(equations.stocks)) return false;
    }
    const rest = to - end * dt;
    if (rest > 1e-11 * to) march(end * dt, 1, 1, 1, rest, floor, 0);
    return allFinite(equations.stocks);
  };
}

/** Is given `count` rows of stocks and variables, of which the first has this number. */
export type Recorder = (rows: Float64Array, first: number, count: number) => void;

/**
 * Runs from time 0 over the whole intervals of `record_every`, many to a call, which is far quicker where they
 * are short. Returns the last row that it recorded. It stops early once the stocks have left the numbers.
 */
export function recordSteps(equations: Equations, settings: Settings, record: Recorder): number {
  const { solver, dt, clamp, duration, record_every: interval } = settings;
  const every = Math.round(interval / dt);
  const most = Math.min(LOG_ROWS, Math.floor(STEPS_A_CALL / every));
  const end = most > 0 ? timesIn(duration, interval) : 0;
  const march = solver === 'map' ? equations.map : equations.rk4;
  const [above, below] = fractionOf(dt);
  let row = 0;
  while (row < end && allFinite(equations.stocks)) {
    const count = Math.min(most, end - row);
    march(row * every, count * every, above, below, dt, clamp ? 0 : -Infinity, every);
    record(equations.log, row + 1, count);
    row += count;
  }
  return row;
}
