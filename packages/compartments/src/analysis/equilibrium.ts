import type { Equations } from '@episweep/language';
import type { Rows } from '@episweep/model';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Point } from '../solvers/settings.js';
import { diseaseFree } from './reproduction.js';
import { changesAt, freedomOf, jacobianAt, settle, sizeOf } from './steady.js';

/** An eigenvalue below this share of the Jacobian's size cannot be told from zero. */
const NEUTRAL: number = 1e-8;

/** Newton's method also starts from an even spread of the population, times each of these. */
const SIZES: readonly number[] = [1, 0, 0.001, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 2, 10, 100, 1000];

interface Equilibrium {
  readonly state: readonly number[];
  readonly growth: number;
  readonly frequency: number;
}

/** The equilibria that Newton's method reaches, from the run's end and from other starts. The nearest to that end is first. */
export function equilibriumRows(equations: Equations, point: Point, final: Float64Array): Rows {
  equations.reset(point);
  const { counters } = equations.system;
  const withoutCounters = (state: ArrayLike<number>, value: number = 0): number[] =>
    Array.from(state, (count, i) => (counters[i] ? value : count));
  const initial = withoutCounters(equations.stocks);
  const free = diseaseFree(equations);
  const end = final.every(Number.isFinite) ? withoutCounters(final) : initial;
  const size = Math.max(sizeOf(initial), sizeOf(end));
  const freedom = freedomOf(equations, size);
  /** The nearest state with the totals that the run conserves. */
  const allowed = (state: readonly number[]): number[] => {
    if (freedom.columns === 0) return initial;
    const offset = Matrix.columnVector(state.map((value, i) => value - initial[i]));
    return freedom
      .mmul(freedom.transpose().mmul(offset))
      .to1DArray()
      .map((shift, i) => initial[i] + shift);
  };

  const found: Equilibrium[] = [];
  const likely = [end, ...(free ? [withoutCounters(free.state)] : [])];
  const spread = SIZES.map((factor) =>
    allowed(initial.map(() => (factor * size) / initial.length)),
  );
  const ailing = (free ? [1e-4, 1e-2] : []).map((share) =>
    allowed(
      initial.map((_, i) => (size / initial.length) * (free?.infected.includes(i) ? share : 1)),
    ),
  );
  for (const start of [...likely, initial, ...spread, ...ailing]) {
    const state = settle(equations, start, freedom);
    if (!state || found.some((other) => distance(state, other.state) <= 1e-7 * size)) continue;
    const { isIsolated, ...stability } = stabilityOf(equations, point, state, freedom);
    // Of a whole line of equilibria, only those that mean something are listed.
    if (isIsolated || likely.includes(start)) found.push({ state, ...stability });
  }
  found.sort((a, b) => distance(a.state, end) - distance(b.state, end));

  const { stocks, variables } = equations.system.definition;
  const values = found.map(
    ({ state }) => (
      changesAt(equations, withoutCounters(state, NaN)),
      [...equations.stocks, ...equations.variables]
    ),
  );
  return {
    kind: found.map(({ state }) =>
      !free ? null : free.infected.some((i) => state[i] > 0) ? 'endemic' : 'disease-free',
    ),
    ...Object.fromEntries(
      [...stocks.keys(), ...variables.keys()].map((name, i) => [name, values.map((row) => row[i])]),
    ),
    stable: found.map(({ growth }) => (Number.isNaN(growth) ? NaN : Number(growth <= 0))),
    growth_rate: found.map(({ growth }) => growth),
    frequency: found.map(({ frequency }) => frequency),
  };
}

function distance(a: readonly number[], b: readonly number[]): number {
  return sizeOf(a.map((value, i) => value - b[i]));
}

/** A map multiplies a deviation by 1 + dt·λ in each step, so it can be unstable where the equations are not. */
function stabilityOf(
  equations: Equations,
  { solver, dt }: Point,
  state: readonly number[],
  freedom: Matrix,
): Omit<Equilibrium, 'state'> & { isIsolated: boolean } {
  if (freedom.columns === 0) return { growth: 0, frequency: 0, isIsolated: false };
  const jacobian = freedom.transpose().mmul(jacobianAt(equations, state)).mmul(freedom);
  const least = NEUTRAL * jacobian.norm();
  if (!Number.isFinite(least)) return { growth: NaN, frequency: NaN, isIsolated: true };
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(jacobian);
  const modes = realEigenvalues.map((real, i) => {
    const turn = Math.abs(imaginaryEigenvalues[i]);
    const [x, y] = [1 + dt * real, dt * turn];
    const [growth, angle] =
      solver === 'map' ? [Math.log(x * x + y * y) / (2 * dt), Math.atan2(y, x) / dt] : [real, turn];
    return {
      growth: Math.abs(growth) > least ? growth : 0,
      frequency: angle / (2 * Math.PI),
      size: Math.abs(real) + turn,
    };
  });
  const { growth, frequency } = modes.reduce((best, mode) =>
    mode.growth > best.growth ? mode : best,
  );
  return { growth, frequency, isIsolated: modes.every(({ size }) => size > least) };
}
