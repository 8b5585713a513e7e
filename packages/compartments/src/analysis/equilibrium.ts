// The analysis `equilibrium`: the steady states of a system, and their stability. A state holds one
// value for each stock (compartment). A counter is a stock that no rate depends on, such as the
// dead.
import type { CompiledSystem } from '@episweep/language';
import type { Rows } from '@episweep/model';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Point } from '../solvers/settings.js';
import { diseaseFree } from './reproduction.js';
import {
  absoluteSum,
  changesAt,
  findSteadyState,
  freeDirections,
  jacobianAt,
} from './steady-state.js';

/** An eigenvalue below this share of the Jacobian's size cannot be told from zero. */
const NEUTRAL: number = 1e-8;

/** Two equilibria are one if they differ by less than this share of the population. */
const SAME_STATE: number = 1e-7;

/** Newton's method also starts from an even spread of the population, times each of these. */
const START_FACTORS: readonly number[] = [
  1, 0, 0.001, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 2, 10, 100, 1000,
];

interface Equilibrium {
  readonly state: readonly number[];
  readonly growth: number;
  readonly frequency: number;
}

/**
 * The equilibria that Newton's method reaches from `final`, the run's last state, and from other
 * starts. They are sorted by their distance from `final`.
 */
export function equilibriumRows(
  equations: CompiledSystem,
  point: Point,
  final: Float64Array,
): Rows {
  equations.reset(point);
  const { counters } = equations.system;
  const withoutCounters = (state: ArrayLike<number>, value: number = 0): number[] =>
    Array.from(state, (count, i) => (counters[i] ? value : count));
  const initial = withoutCounters(equations.stocks);
  const uninfected = diseaseFree(equations);
  const end = final.every(Number.isFinite) ? withoutCounters(final) : initial;
  const size = Math.max(absoluteSum(initial), absoluteSum(end));
  const directions = freeDirections(equations, size);
  /** The nearest state with the totals that the run conserves. */
  const withConservedTotals = (state: readonly number[]): number[] => {
    if (directions.columns === 0) return initial;
    const offset = Matrix.columnVector(state.map((value, i) => value - initial[i]));
    return directions
      .mmul(directions.transpose().mmul(offset))
      .to1DArray()
      .map((shift, i) => initial[i] + shift);
  };

  const found: Equilibrium[] = [];
  const likelyStarts = [end, ...(uninfected ? [withoutCounters(uninfected.state)] : [])];
  const evenStarts = START_FACTORS.map((factor) =>
    withConservedTotals(initial.map(() => (factor * size) / initial.length)),
  );
  const withFewInfected = (uninfected ? [1e-4, 1e-2] : []).map((share) =>
    withConservedTotals(
      initial.map(
        (_, i) => (size / initial.length) * (uninfected?.infected.includes(i) ? share : 1),
      ),
    ),
  );
  for (const start of [...likelyStarts, initial, ...evenStarts, ...withFewInfected]) {
    const state = findSteadyState(equations, start, directions);
    if (!state || found.some((other) => distance(state, other.state) <= SAME_STATE * size))
      continue;
    const { isIsolated, ...stability } = stabilityOf(equations, point, state, directions);
    // Of a continuous line of equilibria, only those reached from the run's end and from the
    // disease-free state are listed.
    if (isIsolated || likelyStarts.includes(start)) found.push({ state, ...stability });
  }
  found.sort((a, b) => distance(a.state, end) - distance(b.state, end));

  const { stocks, variables } = equations.system.definition;
  const values = found.map(({ state }) => {
    // This call sets the stocks and computes the variables. A counter has no value at rest.
    changesAt(equations, withoutCounters(state, NaN));
    return [...equations.stocks, ...equations.variables];
  });
  return {
    kind: found.map(({ state }) =>
      !uninfected
        ? null
        : uninfected.infected.some((i) => state[i] > 0)
          ? 'endemic'
          : 'disease-free',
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
  return absoluteSum(a.map((value, i) => value - b[i]));
}

/**
 * The growth rate and frequency of the least stable deviation, from the Jacobian's eigenvalues λ. A
 * map multiplies a deviation by 1 + dt·λ in each step, so it can be unstable where the differential
 * equations are stable.
 */
function stabilityOf(
  equations: CompiledSystem,
  { solver, dt }: Point,
  state: readonly number[],
  directions: Matrix,
): Omit<Equilibrium, 'state'> & { isIsolated: boolean } {
  if (directions.columns === 0) return { growth: 0, frequency: 0, isIsolated: false };
  const jacobian = directions.transpose().mmul(jacobianAt(equations, state)).mmul(directions);
  const neutralBelow = NEUTRAL * jacobian.norm();
  if (!Number.isFinite(neutralBelow)) return { growth: NaN, frequency: NaN, isIsolated: true };
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(jacobian);
  const modes = realEigenvalues.map((real, i) => {
    const imaginary = Math.abs(imaginaryEigenvalues[i]);
    const [x, y] = [1 + dt * real, dt * imaginary];
    const [growth, angle] =
      solver === 'map'
        ? [Math.log(x * x + y * y) / (2 * dt), Math.atan2(y, x) / dt]
        : [real, imaginary];
    return {
      growth: Math.abs(growth) > neutralBelow ? growth : 0,
      frequency: angle / (2 * Math.PI),
      size: Math.abs(real) + imaginary,
    };
  });
  const { growth, frequency } = modes.reduce((best, mode) =>
    mode.growth > best.growth ? mode : best,
  );
  return { growth, frequency, isIsolated: modes.every(({ size }) => size > neutralBelow) };
}
