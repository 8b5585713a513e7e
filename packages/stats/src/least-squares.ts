// Weighted linear least squares, with the standard errors of the coefficients.
import { Matrix, QrDecomposition } from 'ml-matrix';

export interface Solution {
  readonly coefficients: number[];
  /** The sum of the squared residuals, each in units of its error. */
  readonly chiSquare: number;
}

/** The correlation between the errors of the data `i` and `j`. Each pair is given once. */
export interface Correlation {
  readonly i: number;
  readonly j: number;
  readonly coefficient: number;
}

/** A weighted linear fit that is set up once, and then solved for many sets of data. */
export class LeastSquares {
  readonly degreesOfFreedom: number;
  /** `influence[k][i]` is the derivative of coefficient k by datum i. */
  private readonly influence: number[][];

  /**
   * `design` is the design matrix, with a row of terms for each datum. Its columns must be
   * independent. `errors` are the data's standard errors.
   */
  constructor(
    private readonly design: readonly (readonly number[])[],
    private readonly errors: readonly number[],
  ) {
    this.degreesOfFreedom = design.length - design[0].length;
    const weighted = new Matrix(design.map((row, i) => row.map((term) => term / errors[i])));
    const weights = Matrix.diag(errors.map((error) => 1 / error));
    this.influence = new QrDecomposition(weighted).solve(weights).to2DArray();
  }

  solve(data: readonly number[]): Solution {
    const coefficients = this.influence.map((row) => dot(row, data));
    const residuals = this.design.map(
      (row, i) => (data[i] - dot(row, coefficients)) / this.errors[i],
    );
    return { coefficients, chiSquare: dot(residuals, residuals) };
  }

  /** The coefficients' standard errors, if the data are independent. */
  standardErrors(): number[] {
    return this.influence.map((row) => {
      const shifts = row.map((weight, i) => weight * this.errors[i]);
      return Math.sqrt(dot(shifts, shifts));
    });
  }

  /** What correlations between the data add to each coefficient's variance, and to the mean of χ². */
  effectOf(correlations: readonly Correlation[]): { variances: number[]; chiSquare: number } {
    const { design, errors, influence } = this;
    const variances = influence.map(() => 0);
    let chiSquare = 0;
    for (const { i, j, coefficient } of correlations) {
      influence.forEach((row, k) => {
        variances[k] += 2 * coefficient * row[i] * errors[i] * row[j] * errors[j];
        // Noise that the fit follows leaves no residual.
        chiSquare -= (2 * coefficient * design[i][k] * row[j] * errors[j]) / errors[i];
      });
    }
    return { variances, chiSquare };
  }
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
