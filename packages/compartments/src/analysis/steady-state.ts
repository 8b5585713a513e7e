// Finds a state in which no stock changes, by Newton's method. A state holds one value for each
// stock.
import { type CompiledSystem, rateDerivatives } from '@episweep/language';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';

/** A direction whose singular value is below this is one that a conserved total rules out. */
const NEGLIGIBLE: number = 1e-10;

const MOST_STEPS: number = 100;

/** Newton's method ends at a step below this share of the population. */
const CONVERGED_STEP: number = 1e-11;

/** A state is steady if its changes are below this share of the flows and their rounding. */
const ROOT_RESIDUAL: number = 1e-9;

/** A stock further below zero than this share of the population is truly negative. */
const NEGATIVE_SHARE: number = 1e-10;

/** A stock below this share of the population is rounding, and is set to zero. */
const ZERO_SHARE: number = 1e-12;

/** The sum of the absolute values. */
export function absoluteSum(state: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < state.length; i++) sum += Math.abs(state[i]);
  return sum;
}

/**
 * The stocks' rates of change at a state, at t = 0. That of a counter, which no rate depends on, is
 * taken as 0, because a counter may grow for ever in a steady state. The call leaves `equations`
 * evaluated at this state.
 */
export function changesAt(equations: CompiledSystem, state: ArrayLike<number>): number[] {
  equations.stocks.set(state);
  equations.evaluate(0);
  return equations.system.counters.map((isCounter, i) => (isCounter ? 0 : equations.changes[i]));
}

/**
 * The directions in which the stocks can move, as orthonormal columns. They are found from the
 * rates of change at scattered states whose total is about `size`. Each conserved total removes one
 * direction, also where births only happen to match deaths. The stocks that are `held` stay at
 * zero.
 */
export function freeDirections(
  equations: CompiledSystem,
  size: number,
  held: readonly number[] = [],
): Matrix {
  const count = equations.stocks.length;
  // The sine only scatters the states, without a random stream. Its constants are arbitrary.
  const samples = new Array<number>(2 * count + 2).fill(0).map((_, sample) => {
    const state = equations.system.stocks.map((_, i) =>
      held.includes(i)
        ? 0
        : ((size || 1) / count) * (1.1 + Math.sin((sample + 1) * (i + 1.7) * (i + 2.3))),
    );
    const changes = changesAt(equations, state);
    // Rounding in rates that cancel must not look like a direction.
    const scale = absoluteSum(equations.rates);
    return changes.map((change, i) =>
      held.includes(i) || !(scale < Infinity) ? 0 : change / scale || 0,
    );
  });
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(samples, {
    computeLeftSingularVectors: false,
  });
  const rank = diagonal.filter((value) => value > NEGLIGIBLE).length;
  return rank > 0
    ? rightSingularVectors.subMatrix(0, count - 1, 0, rank - 1)
    : new Matrix(count, 0);
}

export function jacobianAt(equations: CompiledSystem, state: readonly number[]): Matrix {
  const { definition, counters } = equations.system;
  const jacobian = Matrix.zeros(state.length, state.length);
  const add = (row: number, column: number, slope: number): void => {
    if (row >= 0 && !counters[row]) jacobian.set(row, column, jacobian.get(row, column) + slope);
  };
  for (const stock of state.keys()) {
    rateDerivatives(equations, state, stock).forEach((slope, flow) => {
      add(definition.flows[flow].to, stock, slope);
      add(definition.flows[flow].from, stock, -slope);
    });
  }
  return jacobian;
}

/**
 * A steady state that is reached from `start` along `directions`. Undefined if Newton's method
 * finds none, or finds one with a negative stock.
 */
export function findSteadyState(
  equations: CompiledSystem,
  start: readonly number[],
  directions: Matrix,
  held: readonly number[] = [],
): number[] | undefined {
  const size = absoluteSum(start) || 1;
  const transposed = directions.transpose();
  let state = [...start];
  for (let step = 0; step < MOST_STEPS; step++) {
    const changes = changesAt(equations, state).map((change, i) => (held.includes(i) ? 0 : change));
    const totalFlow = absoluteSum(equations.rates);
    if (directions.columns === 0 || absoluteSum(changes) === 0) return state;
    const jacobian = jacobianAt(equations, state);
    const steepness = jacobian.norm();
    if (!Number.isFinite(totalFlow + steepness)) return undefined;
    const shift = directions
      .mmul(
        new SingularValueDecomposition(transposed.mmul(jacobian).mmul(directions)).solve(
          transposed.mmul(Matrix.columnVector(changes)),
        ),
      )
      .to1DArray();
    state = state.map((value, i) => value - shift[i]);
    const scale = Math.max(absoluteSum(state), 1e-3 * size);
    if (absoluteSum(shift) > CONVERGED_STEP * scale) continue;
    const isRoot = absoluteSum(changes) <= ROOT_RESIDUAL * (totalFlow + steepness * scale);
    return isRoot && state.every((value) => value > -NEGATIVE_SHARE * scale)
      ? state.map((value) => (value < ZERO_SHARE * scale ? 0 : value))
      : undefined;
  }
  return undefined;
}
