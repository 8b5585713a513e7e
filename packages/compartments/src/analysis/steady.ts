import type { Equations } from '@episweep/language';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { rateSlopes } from './slopes.js';

/** A direction that the flows take less than this is one that a conserved total rules out. */
const NEGLIGIBLE: number = 1e-10;

const MOST_STEPS: number = 100;

export function sizeOf(state: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < state.length; i++) sum += Math.abs(state[i]);
  return sum;
}

/** The stocks' changes at a state, at time 0. A counter's is taken as 0, because it may grow for ever in a steady state. */
export function changesAt(equations: Equations, state: ArrayLike<number>): number[] {
  equations.stocks.set(state);
  equations.evaluate(0);
  return equations.system.counters.map((isCounter, i) => (isCounter ? 0 : equations.changes[i]));
}

/**
 * The directions in which the stocks can move, as orthonormal columns, from the changes at scattered
 * states. A conserved total takes one away, also where births only happen to match deaths. The stocks
 * that are `held` stay at zero.
 */
export function freedomOf(
  equations: Equations,
  size: number,
  held: readonly number[] = [],
): Matrix {
  const count = equations.stocks.length;
  const samples = new Array<number>(2 * count + 2).fill(0).map((_, sample) => {
    const state = equations.system.stocks.map((_, i) =>
      held.includes(i)
        ? 0
        : ((size || 1) / count) * (1.1 + Math.sin((sample + 1) * (i + 1.7) * (i + 2.3))),
    );
    const changes = changesAt(equations, state);
    // Rounding in rates that cancel must not look like a direction.
    const scale = sizeOf(equations.rates);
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

export function jacobianAt(equations: Equations, state: readonly number[]): Matrix {
  const { definition, counters } = equations.system;
  const jacobian = Matrix.zeros(state.length, state.length);
  const add = (row: number, column: number, slope: number): void => {
    if (row >= 0 && !counters[row]) jacobian.set(row, column, jacobian.get(row, column) + slope);
  };
  for (const stock of state.keys()) {
    rateSlopes(equations, state, stock).forEach((slope, flow) => {
      add(definition.flows[flow].to, stock, slope);
      add(definition.flows[flow].from, stock, -slope);
    });
  }
  return jacobian;
}

/** A state where nothing changes, by Newton's method within `freedom`. Undefined if it finds none at or above zero. */
export function settle(
  equations: Equations,
  start: readonly number[],
  freedom: Matrix,
  held: readonly number[] = [],
): number[] | undefined {
  const size = sizeOf(start) || 1;
  const across = freedom.transpose();
  let state = [...start];
  for (let step = 0; step < MOST_STEPS; step++) {
    const changes = changesAt(equations, state).map((change, i) => (held.includes(i) ? 0 : change));
    const traffic = sizeOf(equations.rates);
    if (freedom.columns === 0 || sizeOf(changes) === 0) return state;
    const jacobian = jacobianAt(equations, state);
    const steepness = jacobian.norm();
    if (!Number.isFinite(traffic + steepness)) return undefined;
    const shift = freedom
      .mmul(
        new SingularValueDecomposition(across.mmul(jacobian).mmul(freedom)).solve(
          across.mmul(Matrix.columnVector(changes)),
        ),
      )
      .to1DArray();
    state = state.map((value, i) => value - shift[i]);
    const scale = Math.max(sizeOf(state), 1e-3 * size);
    if (sizeOf(shift) > 1e-11 * scale) continue;
    const isRoot = sizeOf(changes) <= 1e-9 * (traffic + steepness * scale);
    return isRoot && state.every((value) => value > -1e-10 * scale)
      ? state.map((value) => (value < 1e-12 * scale ? 0 : value))
      : undefined;
  }
  return undefined;
}
