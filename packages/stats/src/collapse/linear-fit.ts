// A linear fit to correlated data, in which each coefficient also has a normal prior.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { dot } from '../least-squares.js';
import type { Variance, WeightedNoise } from './noise.js';

/** One term of the fit. */
export interface Term {
  /** Its weighted value at each observation. */
  readonly column: Float64Array;
  /** The standard deviation of its coefficient's prior. */
  readonly spread: number;
}

/** How well a fit matches its data. */
export interface Goodness {
  /** The squared residuals, over what the noise alone would give on average. */
  readonly chi2: number;
  /** The number of independent residuals that would scatter as much. */
  readonly freedom: number;
  /** How unlikely so large a `chi2` is, in standard deviations of a normal variable. */
  readonly surprise: number;
}

/** The diagonal is raised by this share, so that rounding cannot make the equations singular. */
const ROUNDING: number = 1e-13;

export class LinearFit {
  private readonly columns: readonly Float64Array[];
  private readonly overlaps: Matrix;
  private readonly equations: CholeskyDecomposition;

  constructor(private readonly terms: readonly Term[]) {
    this.columns = terms.map(({ column }) => column);
    this.overlaps = symmetricProducts(this.columns, this.columns);
    const withPriors = this.overlaps.clone();
    terms.forEach(({ spread }, k) =>
      withPriors.set(k, k, withPriors.get(k, k) * (1 + ROUNDING) + 1 / (spread * spread)),
    );
    this.equations = new CholeskyDecomposition(withPriors);
  }

  /** False if a term has overflowed, and then no other member may be used. */
  get isSolvable(): boolean {
    return this.equations.isPositiveDefinite();
  }

  /** The best coefficients for weighted data. The priors are centred on `centres`, or else on 0. */
  solve(data: Float64Array, centres: readonly number[] = []): number[] {
    const sums = this.terms.map(
      ({ column, spread }, k) => dot(column, data) + (centres[k] ?? 0) / (spread * spread),
    );
    return this.equations.solve(Matrix.columnVector(sums)).to1DArray();
  }

  /** The sum of the terms, each times its coefficient. */
  combine(coefficients: readonly number[]): Float64Array {
    const sum = new Float64Array(this.columns[0].length);
    this.columns.forEach((column, k) => {
      for (let i = 0; i < sum.length; i++) sum[i] += coefficients[k] * column[i];
    });
    return sum;
  }

  /**
   * The variance of a sum of the coefficients, each times its number in `factors`. It comes from the
   * noise, whose variance is multiplied by `excess`, and from what the priors leave open.
   */
  varianceOf(factors: readonly number[], noise: WeightedNoise, excess: number): Variance {
    const padded = this.terms.map((_, k) => factors[k] ?? 0);
    const response = this.equations.solve(Matrix.columnVector(padded)).to1DArray();
    const fromPriors = response.map((value, k) => value / this.terms[k].spread);
    const { variance, squaresOverFreedom } = noise.varianceOf(this.combine(response));
    return {
      variance: excess * variance + dot(fromPriors, fromPriors),
      squaresOverFreedom: excess * excess * squaresOverFreedom,
    };
  }

  /**
   * Compares the weighted residuals with what the measured noise would leave after this fit, which
   * holds for any weights and correlations (Bruno and Sommer, 2023). Their sum of squares is taken
   * as a χ² variable with the same mean and variance.
   */
  goodness(residuals: Float64Array, noise: WeightedNoise): Goodness {
    const { columns } = this;
    const inverse = this.equations.solve(Matrix.eye(columns.length));
    // With J for the columns, the squared residuals of data y are yᵀ(1 − J · absorbed · Jᵀ)y.
    const absorbed = Matrix.mul(inverse, 2).sub(inverse.mmul(this.overlaps).mmul(inverse));
    const moved = columns.map((column) => noise.covarianceTimes(column));
    const once = absorbed.mmul(symmetricProducts(columns, moved));
    const twice = absorbed.mmul(symmetricProducts(moved, moved));
    const traces = noise.traces();
    const mean = traces.ofMatrix - once.trace();
    const halfVariance = traces.ofSquare - 2 * twice.trace() + once.mmul(once).trace();
    const chi2 = dot(residuals, residuals) / mean;
    const freedom = (mean * mean) / halfVariance;
    return { chi2, freedom, surprise: surpriseOf(chi2, freedom, freedom * traces.freedom) };
  }
}

/** The scalar products of all pairs of columns, where they are known to be symmetric. */
function symmetricProducts(left: readonly Float64Array[], right: readonly Float64Array[]): Matrix {
  const products = new Matrix(left.length, left.length);
  for (let j = 0; j < left.length; j++) {
    for (let k = 0; k <= j; k++) {
      const product = dot(left[j], right[k]);
      products.set(j, k, product).set(k, j, product);
    }
  }
  return products;
}

/** The normal deviate that is as rare as a ratio of two variances, by Paulson's approximation (1942). */
function surpriseOf(ratio: number, freedomAbove: number, freedomBelow: number): number {
  const [above, below] = [2 / (9 * freedomAbove), 2 / (9 * freedomBelow)];
  const root = Math.exp(Math.log(ratio) / 3);
  return ((1 - below) * root - (1 - above)) / Math.sqrt(above + below * root * root);
}
