import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Graph } from '../graph/graph.js';

/** A large matrix with no negative entry off its diagonal, known by what it does to a vector. */
export interface Operator {
  readonly isSymmetric: boolean;
  apply(x: Float64Array, result: Float64Array): void;
}

/** Vectors kept at once. More converge in fewer steps, and each takes 80 MB at 10⁷ nodes. */
const BASIS: number = 16;

/** A graph as thin as a long chain would need more, and gets no answer. */
const MOST_RESTARTS: number = 2000;

/** The flat part of each starting vector, so that a mode on another hub is never missed. */
const FLAT_SHARE: number = 1e-3;

/** Finds largest eigenvalues by restarted Arnoldi iteration, each from the last one's vector. */
export class Perron {
  private readonly basis: Float64Array[];

  constructor(size: number) {
    this.basis = Array.from({ length: Math.min(BASIS, size) + 1 }, () => new Float64Array(size));
  }

  /** The last eigenvector, of length 1. */
  get vector(): Float64Array {
    return this.basis[0];
  }

  /** The eigenvalue, once its residual is below `residual(value)`. NaN if that is out of reach. */
  solve(operator: Operator, residual: (value: number) => number): number {
    const { basis, vector } = this;
    for (let i = 0; i < vector.length; i++)
      vector[i] = Math.abs(vector[i]) + FLAT_SHARE / Math.sqrt(vector.length);
    for (let restart = 0; restart < MOST_RESTARTS; restart++) {
      normalise(vector);
      const projection = Matrix.zeros(basis.length, basis.length);
      for (let j = 0; j + 1 < basis.length; j++) {
        const next = basis[j + 1];
        operator.apply(basis[j], next);
        for (let i = operator.isSymmetric ? Math.max(0, j - 1) : 0; i <= j; i++) {
          const overlap = dot(basis[i], next);
          projection.set(i, j, overlap);
          addMultiple(next, -overlap, basis[i]);
        }
        const rest = normalise(next);
        projection.set(j + 1, j, rest);
        const { value, weights, isReal } = leading(projection.subMatrix(0, j, 0, j));
        const isDone = isReal && rest * Math.abs(weights[j]) <= residual(value);
        if (!isDone && j + 2 < basis.length) continue;
        for (let i = 0; i < vector.length; i++) vector[i] *= weights[0];
        for (let i = 1; i <= j; i++) addMultiple(vector, weights[i], basis[i]);
        if (isDone) return value;
      }
    }
    return NaN;
  }
}

/** `result` = A·x, for the graph's adjacency matrix A. */
export function sumOverNeighbours(
  { offsets, targets }: Graph,
  x: Float64Array,
  result: Float64Array,
): void {
  for (let node = 0, at = 0, fetched = 0; node < result.length; node++) {
    let sum = 0;
    for (const end = offsets[node + 1]; at < end; at++) {
      if (at === fetched) fetched = gather(targets, x, at);
      sum += gathered[at & (GATHERED - 1)];
    }
    result[node] = sum;
  }
}

/** Neighbours' values that are read ahead at once. */
export const GATHERED: number = 1024;
const gathered: Float64Array = new Float64Array(GATHERED);

/** In a loop of their own, with no branch to mispredict, the misses of the cache overlap. */
function gather(targets: Int32Array, x: Float64Array, start: number): number {
  const count = Math.min(GATHERED, targets.length - start);
  for (let i = 0; i < count; i++) gathered[i] = x[targets[start + i]];
  return start + count;
}

export function adjacency(graph: Graph): Operator {
  return { isSymmetric: true, apply: (x, result) => sumOverNeighbours(graph, x, result) };
}

/**
 * The eigenvalue with the largest real part of a small matrix, and its vector, of length 1. Of a complex
 * one these are the real parts, whose last entry may be 0 however far the iteration is from its end.
 */
function leading(matrix: Matrix): { value: number; weights: number[]; isReal: boolean } {
  const {
    realEigenvalues: values,
    imaginaryEigenvalues: turns,
    eigenvectorMatrix: vectors,
  } = new EigenvalueDecomposition(matrix);
  const value = Math.max(...values);
  const weights = Float64Array.from(vectors.getColumn(values.indexOf(value)));
  normalise(weights);
  return { value, weights: [...weights], isReal: turns[values.indexOf(value)] === 0 };
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addMultiple(target: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * other[i];
}

/** Returns the length that it had. */
function normalise(vector: Float64Array): number {
  const length = Math.sqrt(dot(vector, vector));
  const factor = length > 0 ? 1 / length : 0;
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
  return length;
}
