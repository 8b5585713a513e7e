import type { Rows } from '@episweep/core';
import type { Equations } from '../machine/equations.js';
import { fixedSteps } from '../solvers/fixed-steps.js';
import { type Point, timesIn } from '../solvers/settings.js';
import { freedomOf, sizeOf } from './steady.js';

/** The longest cycle that is looked for, and the number of values given where there is none. */
const LONGEST_PERIOD: number = 64;

/** Values that differ by less than this share count as one. */
const SAME_VALUE: number = 1e-4;

/** The twin's distance, as a share of the population, and the steps after which it is set back to that. */
const TWIN_DISTANCE: number = 1e-8;
const TWIN_STEPS: number = 4;

const NOTHING: Rows = { value: [NaN], period: [NaN], lyapunov: [NaN] };

/**
 * What a run settles on after the time `discard`: the values of the last variable at each step of a
 * map, or at each maximum of a flow. The Lyapunov exponent comes from a twin (Benettin et al., 1980).
 */
export function attractorRows(equations: Equations, point: Point, discard: number): Rows {
  const { stocks, variables } = equations;
  const { dt, duration, solver } = point;
  const advance = fixedSteps(equations, point);
  const [first, last] = [timesIn(discard, dt), timesIn(duration, dt)];
  equations.reset(point);
  if (!advance(0, first * dt)) return NOTHING;
  const state = stocks.slice();
  const twin = new Twin(equations, state);

  const values: number[] = [];
  let [before, latest] = [NaN, NaN];
  for (let step = first; step < last; step += TWIN_STEPS) {
    const end = Math.min(last, step + TWIN_STEPS);
    twin.place(state);
    if (!advance(step * dt, end * dt)) return NOTHING;
    twin.keep();
    stocks.set(state);
    // Only the end of a map is looked at.
    const stride = solver === 'map' && last - end > 4 * LONGEST_PERIOD ? end - step : 1;
    for (let next = step + stride; next <= end; next += stride) {
      if (!advance((next - stride) * dt, next * dt)) return NOTHING;
      if (stride > 1) continue;
      equations.evaluate(next * dt);
      const value = variables[variables.length - 1];
      if (solver === 'map') values.push(value);
      else if (before < latest && latest >= value)
        values.push(
          latest - ((value - before) * (value - before)) / (8 * (before - 2 * latest + value)),
        );
      [before, latest] = [latest, value];
    }
    state.set(stocks);
    twin.compare(state);
  }

  const tail = values.length > 1 ? values.slice(-4 * LONGEST_PERIOD) : [latest, latest];
  const period = periodOf(tail, sizeOf(state));
  const shown = tail.slice(-(period || LONGEST_PERIOD)).sort((a, b) => a - b);
  const lyapunov = twin.growth / ((last - first) * dt);
  return { value: shown, period: shown.map(() => period), lyapunov: shown.map(() => lyapunov) };
}

/** The shortest lag at which the last values repeat, or NaN. */
function periodOf(values: readonly number[], population: number): number {
  const allowed = SAME_VALUE * Math.max(1e-6 * population, ...values.map(Math.abs));
  for (let period = 1; period <= LONGEST_PERIOD && 2 * period <= values.length; period++) {
    const recent = values.slice(-Math.max(2 * period, values.length >> 1));
    if (recent.every((value, i) => i < period || Math.abs(value - recent[i - period]) <= allowed))
      return period;
  }
  return NaN;
}

/** A state close to the run's. It keeps the totals that the run conserves, or they would add an exponent of zero. */
class Twin {
  /** The logarithm of how much its distance has grown. */
  growth: number = 0;
  private readonly axes: Float64Array[];
  /** Along the axes, of length 1. */
  private readonly direction: Float64Array;
  private readonly kept: Float64Array;
  private distance: number = 0;

  constructor(
    private readonly equations: Equations,
    state: Float64Array,
  ) {
    const freedom = freedomOf(equations, sizeOf(state));
    this.axes = Array.from({ length: freedom.columns }, (_, i) =>
      Float64Array.from(freedom.getColumn(i)),
    );
    this.direction = new Float64Array(this.axes.length).fill(1 / Math.sqrt(this.axes.length));
    this.kept = state.slice();
  }

  place(state: Float64Array): void {
    const { axes, direction, equations } = this;
    let size = 0;
    for (let i = 0; i < state.length; i++) size += Math.abs(state[i]);
    this.distance = TWIN_DISTANCE * (size > 1e-200 ? size : 1e-200);
    for (let i = 0; i < state.length; i++) {
      let offset = 0;
      for (let axis = 0; axis < axes.length; axis++) offset += direction[axis] * axes[axis][i];
      equations.stocks[i] = state[i] + this.distance * offset;
    }
  }

  keep(): void {
    this.kept.set(this.equations.stocks);
  }

  compare(state: Float64Array): void {
    const { axes, direction, kept } = this;
    let square = 0;
    for (let axis = 0; axis < axes.length; axis++) {
      let along = 0;
      for (let i = 0; i < state.length; i++)
        along += (axes[axis][i] * (kept[i] - state[i])) / this.distance;
      direction[axis] = along;
      square += along * along;
    }
    // A twin that rounding has merged with the run has shrunk by at least this much.
    const length = Math.sqrt(square) || Number.EPSILON / TWIN_DISTANCE;
    this.growth += Math.log(length);
    for (let axis = 0; axis < axes.length; axis++)
      direction[axis] = square ? direction[axis] / length : 1 / Math.sqrt(axes.length);
  }
}
