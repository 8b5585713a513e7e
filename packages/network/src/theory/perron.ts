// Finds the largest (Perron) eigenvalue of a large sparse matrix, and its eigenvector.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

/** A large matrix with no negative entry off its diagonal, given by its product with a vector. */
export interface Operator {
  readonly isSymmetric: boolean;
  apply(x: Float64Array, result: Float64Array): void;
}

/** Basis vectors kept at once. A larger basis converges in fewer steps, but each vector takes 80 MB at 10⁷ nodes. */
const BASIS_SIZE: number = 16;

/** Only a graph like a long chain, whose eigenvalues lie very close together, needs more. It gets NaN. */
const MOST_RESTARTS: number = 2000;

/** The length of a uniform vector that is added to each start, so that a mode on another hub is not missed. */
const UNIFORM_SHARE: number = 1e-3;

/** Restarted Arnoldi iteration. Each call of `solve` starts from the eigenvector that the last call found. */
export class Perron {
  private readonly basis: Float64Array[];

  constructor(size: number) {
    this.basis = Array.from(
      { length: Math.min(BASIS_SIZE, size) + 1 },
      () => new Float64Array(size),
    );
  }

  /** The last eigenvector, of length 1. */
  get vector(): Float64Array {
    return this.basis[0];
  }

  /** The largest eigenvalue, with a residual of at most `tolerance(value)`. NaN if that is not reached. */
  solve(operator: Operator, tolerance: (value: number) => number): number {
    const { basis, vector } = this;
    for (let i = 0; i < vector.length; i++)
      vector[i] = Math.abs(vector[i]) + UNIFORM_SHARE / Math.sqrt(vector.length);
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
        const remainder = normalise(next);
        projection.set(j + 1, j, remainder);
        const { value, weights, isReal } = leadingEigenpair(projection.subMatrix(0, j, 0, j));
        const isDone = isReal && remainder * Math.abs(weights[j]) <= tolerance(value);
        if (!isDone && j + 2 < basis.length) continue;
        for (let i = 0; i < vector.length; i++) vector[i] *= weights[0];
        for (let i = 1; i <= j; i++) addMultiple(vector, weights[i], basis[i]);
        if (isDone) return value;
      }
    }
    return NaN;
  }
}

/**
 * A small matrix's eigenvalue with the largest real part, and its eigenvector, of length 1. If they are
 * complex, only the real parts are returned, and the last weight is then no measure of convergence.
 */
function leadingEigenpair(matrix: Matrix): { value: number; weights: number[]; isReal: boolean } {
  const {
    realEigenvalues: values,
    imaginaryEigenvalues: imaginaryParts,
    eigenvectorMatrix: vectors,
  } = new EigenvalueDecomposition(matrix);
  const value = Math.max(...values);
  const weights = Float64Array.from(vectors.getColumn(values.indexOf(value)));
  normalise(weights);
  return { value, weights: [...weights], isReal: imaginaryParts[values.indexOf(value)] === 0 };
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function addMultiple(target: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * other[i];
}

/** Scales the vector to length 1, and returns the length that it had. */
function normalise(vector: Float64Array): number {
  const length = Math.sqrt(dot(vector, vector));
  const factor = length > 0 ? 1 / length : 0;
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
  return length;
}
