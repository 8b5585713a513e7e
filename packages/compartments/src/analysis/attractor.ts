import type { Equations } from '@episweep/language';
import type { Tally, TallyShape } from '@episweep/model';
import { fixedSteps } from '../solvers/fixed-steps.js';
import { type Point, timesIn } from '../solvers/settings.js';
import type { Solver } from '../solvers/solver.js';
import { stoppingAt } from '../solvers/stops.js';
import { freedomOf, sizeOf } from './steady.js';

/** The longest cycle that is looked for, and the number of values given where there is none. */
const LONGEST_PERIOD: number = 64;

/** Values that differ by less than this share count as one. */
const SAME_VALUE: number = 1e-4;

/** The twin's distance, as a share of the population, and the steps after which it is set back to that. */
const TWIN_DISTANCE: number = 1e-8;
const TWIN_STEPS: number = 4;

/** A stock below this share of its peak is in a trough. */
const TROUGH: number = 1e-6;

/** For forecasts: following the twin a few steps at a time costs about as much as this many plain runs. */
export const ATTRACTOR_RUNS: number = 10;

const EACH_VALUE = { merge: 'once', atMost: LONGEST_PERIOD } as const;
export const ATTRACTOR_SHAPE: TallyShape = {
  value: EACH_VALUE,
  period: EACH_VALUE,
  lyapunov: EACH_VALUE,
};

const UNKNOWN: Float64Array = Float64Array.of(NaN);
const NOTHING: Tally = { value: UNKNOWN, period: UNKNOWN, lyapunov: UNKNOWN };

/**
 * What a run settles on after the time `discard`: the values of the last variable at each step of a
 * map, or at each maximum of a flow. The Lyapunov exponent comes from a twin (Benettin et al., 1980).
 */
export function findAttractor(watcher: Solver, point: Point, discard: number): Tally {
  const { equations } = watcher;
  const { stocks, variables } = equations;
  const { dt, duration, solver } = point;
  const [first, last] = [timesIn(discard, dt), timesIn(duration, dt)];
  equations.reset(point);
  const advance = stoppingAt(watcher.stopsOf(point), fixedSteps(equations, point), point);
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
  const shown = Float64Array.from(tail.slice(-(period || LONGEST_PERIOD)).sort((a, b) => a - b));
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
  /** From the run to the twin, for each stock, of length 1. */
  private readonly direction: Float64Array;
  /** The same without any change in the conserved totals. */
  private readonly projected: Float64Array;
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
    [this.direction, this.projected, this.kept] = [0, 1, 2].map(() => state.slice());
    this.restart(state);
  }

  place(state: Float64Array): void {
    const { direction, equations } = this;
    let size = 0;
    for (let i = 0; i < state.length; i++) size += Math.abs(state[i]);
    this.distance = TWIN_DISTANCE * (size > 1e-200 ? size : 1e-200);
    for (let i = 0; i < state.length; i++)
      equations.stocks[i] = state[i] + this.distance * direction[i];
  }

  keep(): void {
    this.kept.set(this.equations.stocks);
  }

  compare(state: Float64Array): void {
    const { axes, direction, projected, kept } = this;
    for (let i = 0; i < state.length; i++) {
      direction[i] = (kept[i] - state[i]) / this.distance;
      projected[i] = 0;
    }
    for (let k = 0; k < axes.length; k++) {
      const axis = axes[k];
      let along = 0;
      for (let i = 0; i < state.length; i++) along += axis[i] * direction[i];
      for (let i = 0; i < state.length; i++) projected[i] += along * axis[i];
    }
    let square = 0;
    for (let i = 0; i < state.length; i++) {
      // Projecting mixes in the rounding of the large stocks, which the next wave would magnify.
      if (!this.isInTrough(state, i)) direction[i] = projected[i];
      square += direction[i] * direction[i];
    }
    // A twin that rounding has merged with the run has shrunk by at least this much.
    const length = Math.sqrt(square) || Number.EPSILON / TWIN_DISTANCE;
    this.growth += Math.log(length);
    if (square) for (let i = 0; i < state.length; i++) direction[i] /= length;
    else this.restart(state);
  }

  private isInTrough(state: Float64Array, stock: number): boolean {
    const { peaks, system } = this.equations;
    return Math.abs(state[stock]) < TROUGH * peaks[stock] && !system.counters[stock];
  }

  /** A stock in a trough starts with a deviation in proportion, or its recovery would count as chaos. */
  private restart(state: Float64Array): void {
    const { axes, direction, equations } = this;
    let square = 0;
    for (let i = 0; i < direction.length; i++) {
      direction[i] = axes.reduce((sum, axis) => sum + axis[i], 0);
      if (this.isInTrough(state, i) && state[i] !== 0)
        direction[i] *= state[i] / equations.peaks[i];
      square += direction[i] * direction[i];
    }
    for (let i = 0; i < direction.length; i++) direction[i] /= Math.sqrt(square) || 1;
  }
}
