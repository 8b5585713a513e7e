// The analysis `attractor`: the values that a run settles on, their period and the largest Lyapunov
// exponent.
import { countFitting } from '@episweep/language';
import type { Tally, TallyShape } from '@episweep/model';
import { fixedSteps } from '../solvers/fixed-steps.js';
import type { Point } from '../solvers/settings.js';
import type { Solver } from '../solvers/solver.js';
import { stoppingAt } from '../solvers/stops.js';
import { Perturbation } from './perturbation.js';
import { absoluteSum } from './steady-state.js';

/** The longest cycle that is looked for, and the number of values given where there is none. */
const LONGEST_PERIOD: number = 64;

/** Values that differ by less than this share count as one. */
const SAME_VALUE: number = 1e-4;

/** The steps after which the perturbed state is brought back to its initial distance. */
const STEPS_PER_RESCALING: number = 4;

/**
 * For the forecast of the cost: following a perturbed state, a few steps at a time, costs about as
 * much as this many plain runs.
 */
export const ATTRACTOR_RUNS: number = 10;

/** The period is looked for among this many of the last values. */
const VALUES_KEPT: number = 4 * LONGEST_PERIOD;

const EACH_VALUE = { merge: 'once', atMost: LONGEST_PERIOD } as const;
export const ATTRACTOR_SHAPE: TallyShape = {
  value: EACH_VALUE,
  period: EACH_VALUE,
  lyapunov: EACH_VALUE,
};

const UNKNOWN: Float64Array = Float64Array.of(NaN);
const DIVERGED: Tally = { value: UNKNOWN, period: UNKNOWN, lyapunov: UNKNOWN };

/**
 * What a run settles on after the time `discard`: the values of the system's last variable at each
 * step of a map, or at each maximum of a flow. The Lyapunov exponent is the mean rate at which a
 * small perturbation grows.
 */
export function findAttractor(solver: Solver, point: Point, discard: number): Tally {
  const { equations } = solver;
  const { stocks, variables } = equations;
  const { dt, duration, solver: method } = point;
  const [first, last] = [countFitting(discard, dt), countFitting(duration, dt)];
  equations.reset(point);
  const advance = stoppingAt(solver.stopsOf(point), fixedSteps(equations, point), point);
  if (!advance(0, first * dt)) return DIVERGED;
  const state = stocks.slice();
  const perturbation = new Perturbation(equations, state);

  const values: number[] = [];
  let [previous, latest] = [NaN, NaN];
  for (let step = first; step < last; step += STEPS_PER_RESCALING) {
    const end = Math.min(last, step + STEPS_PER_RESCALING);
    perturbation.place(state);
    if (!advance(step * dt, end * dt)) return DIVERGED;
    perturbation.keep();
    stocks.set(state);
    // Only a map's last values are kept, so its earlier steps are taken several at a time.
    const stride = method === 'map' && last - end > VALUES_KEPT ? end - step : 1;
    for (let next = step + stride; next <= end; next += stride) {
      if (!advance((next - stride) * dt, next * dt)) return DIVERGED;
      if (stride > 1) continue;
      equations.evaluate(next * dt);
      const value = variables[variables.length - 1];
      if (method === 'map') values.push(value);
      // A maximum lies at the top of the parabola through the last three values.
      else if (previous < latest && latest >= value)
        values.push(
          latest -
            ((value - previous) * (value - previous)) / (8 * (previous - 2 * latest + value)),
        );
      [previous, latest] = [latest, value];
    }
    state.set(stocks);
    perturbation.compare(state);
  }

  const lastValues = values.length > 1 ? values.slice(-VALUES_KEPT) : [latest, latest];
  const period = periodOf(lastValues, absoluteSum(state));
  const shown = Float64Array.from(
    lastValues.slice(-(period || LONGEST_PERIOD)).sort((a, b) => a - b),
  );
  const lyapunov = perturbation.growth / ((last - first) * dt);
  return { value: shown, period: shown.map(() => period), lyapunov: shown.map(() => lyapunov) };
}

/** The shortest lag at which the last values repeat, or NaN. */
function periodOf(values: readonly number[], population: number): number {
  // Values far below the population, as of an epidemic that dies out, all count as one.
  const allowed = SAME_VALUE * Math.max(1e-6 * population, ...values.map(Math.abs));
  for (let period = 1; period <= LONGEST_PERIOD && 2 * period <= values.length; period++) {
    const recent = values.slice(-Math.max(2 * period, values.length >> 1));
    if (recent.every((value, i) => i < period || Math.abs(value - recent[i - period]) <= allowed))
      return period;
  }
  return NaN;
}
