// Finds the epidemic threshold of a mean-field theory that can be written as a symmetric eigenproblem.
import { degreeOf, type Graph, largestDegree, nodeCount } from '@episweep/space';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { sumOverNeighbours } from './adjacency.js';

/**
 * A linear theory whose critical mode y solves A·y = B·y. A is the adjacency matrix, and B is diagonal, with
 * entries that depend only on λ and the node's degree. y·A·y is called the gain, and y·B·y the loss.
 */
export interface SymmetricTheory {
  /** B at a node of degree k. */
  loss(lambda: number, k: number): number;
  /**
   * The least λ at which a trial mode's loss equals its `gain`. `weights[k]` is the sum of y² over the nodes
   * of degree k. If there is no such λ, `balances` is false and `lambda` is a value to go on with.
   */
  balance(gain: number, weights: Float64Array): { lambda: number; balances: boolean };
}

/** Only a graph like a long chain, whose eigenvalues lie very close together, needs more. It gets NaN. */
const MOST_STEPS: number = 30_000;

/** A direction whose part independent of the others has a square length below this is rounding noise. */
const LEAST_INDEPENDENT: number = 1e-10;

/**
 * The threshold is the least λ at which any mode balances. It is found by the locally optimal conjugate
 * gradient method (Knyazev, 2001). λ is updated at each step, so this costs no more than one eigenproblem.
 * The iteration ends when the square of the relative residual is below `tolerance`.
 */
export function symmetricThreshold(
  graph: Graph,
  theory: SymmetricTheory,
  tolerance: number,
): number {
  const nodes = nodeCount(graph);
  // The mode y, its residual r and its last change p, and then A times each of them.
  const [y, r, p, ay, ar, ap] = Array.from({ length: 6 }, () => new Float64Array(nodes));
  const weights = new Float64Array(largestDegree(graph) + 1);
  for (let i = 0; i < nodes; i++) y[i] = Math.sqrt(degreeOf(graph, i));
  sumOverNeighbours(graph, y, ay);
  for (let step = 0; step < MOST_STEPS; step++) {
    let gain = 0;
    weights.fill(0);
    for (let i = 0; i < nodes; i++) {
      gain += y[i] * ay[i];
      weights[degreeOf(graph, i)] += y[i] * y[i];
    }
    if (!(gain > 0)) return NaN;
    const { lambda, balances } = theory.balance(gain, weights);
    const losses = weights.map((_, k) => (k > 0 ? theory.loss(lambda, k) : 1));
    const ratio = gain / weights.reduce((sum, weight, k) => sum + weight * losses[k], 0);
    let residual = 0;
    for (let i = 0; i < nodes; i++) {
      const loss = losses[degreeOf(graph, i)];
      r[i] = ay[i] / loss - ratio * y[i];
      residual += loss * r[i] * r[i];
    }
    if (residual < tolerance * gain) return balances ? lambda : NaN;

    sumOverNeighbours(graph, r, ar);
    const [a, b, c] = bestCombination(
      gramMatrix(graph, [y, r, p], [ay, ar, ap]),
      gramMatrix(graph, [y, r, p], [y, r, p], losses),
    );
    for (let i = 0; i < nodes; i++) {
      y[i] = a * y[i] + (p[i] = b * r[i] + c * p[i]);
      ay[i] = a * ay[i] + (ap[i] = b * ar[i] + c * ap[i]);
    }
  }
  return NaN;
}

/** The matrix of the inner products uᵢ·vⱼ, which must be symmetric. A node of degree k counts `byDegree[k]` times. */
function gramMatrix(
  graph: Graph,
  [u0, u1, u2]: Float64Array[],
  [v0, v1, v2]: Float64Array[],
  byDegree?: Float64Array,
): Matrix {
  const sums = new Float64Array(6);
  for (let i = 0; i < u0.length; i++) {
    const weight = byDegree ? byDegree[degreeOf(graph, i)] : 1;
    sums[0] += weight * u0[i] * v0[i];
    sums[1] += weight * u0[i] * v1[i];
    sums[2] += weight * u0[i] * v2[i];
    sums[3] += weight * u1[i] * v1[i];
    sums[4] += weight * u1[i] * v2[i];
    sums[5] += weight * u2[i] * v2[i];
  }
  const [a, b, c, d, e, f] = sums;
  return new Matrix([
    [a, b, c],
    [b, d, e],
    [c, e, f],
  ]);
}

/** The coefficients x of y, r and p that give the largest x·gains·x under x·losses·x = 1. */
function bestCombination(gains: Matrix, losses: Matrix): number[] {
  const eigen = (matrix: Matrix): EigenvalueDecomposition =>
    new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const unitScaling = Matrix.diag(
    losses.diag().map((square) => (square > 0 ? 1 / Math.sqrt(square) : 0)),
  );
  const { realEigenvalues: sizes, eigenvectorMatrix: axes } = eigen(
    unitScaling.mmul(losses).mmul(unitScaling),
  );
  const basis = unitScaling
    .mmul(axes)
    .mmul(Matrix.diag(sizes.map((size) => (size > LEAST_INDEPENDENT ? 1 / Math.sqrt(size) : 0))));
  const { realEigenvalues: values, eigenvectorMatrix: vectors } = eigen(
    basis.transpose().mmul(gains).mmul(basis),
  );
  return basis.mmul(vectors).getColumn(values.indexOf(Math.max(...values)));
}
