import type { Equations } from '../machine/equations.js';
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
      march(step, Math.min(STEPS_A_CALL, end - step), above, below, dt, floor);
      if (!allFinite(equations.stocks)) return false;
    }
    const rest = to - end * dt;
    if (rest > 1e-11 * to) march(end * dt, 1, 1, 1, rest, floor);
    return allFinite(equations.stocks);
  };
}
