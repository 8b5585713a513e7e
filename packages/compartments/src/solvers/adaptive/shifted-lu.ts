/**
 * Solves (s − J)·x = b, for a real matrix J and a complex number s, by LU factors.
 *
 * Rows are never exchanged. That keeps the rounding of the large stocks out of one that is in a deep
 * trough, and is stable for flows between stocks, whose matrix has a dominant diagonal. Elsewhere a
 * small pivot only slows Newton's method, and the shorter step that follows has a larger s.
 */
export class ShiftedLu {
  /** The two parts of the factors, row after row. The diagonal holds the reciprocals of the pivots. */
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;
  /** For each row, its first column that is not zero, and the column after its last. */
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;

  constructor(private readonly size: number) {
    this.real = new Float64Array(size * size);
    this.imaginary = new Float64Array(size * size);
    this.starts = new Int32Array(size);
    this.ends = new Int32Array(size);
  }

  factor(matrix: Float64Array, shiftReal: number, shiftImaginary: number): void {
    const { size, real, imaginary } = this;
    for (let i = 0; i < real.length; i++) real[i] = -matrix[i];
    imaginary.fill(0);
    for (let k = 0; k < size; k++) {
      const pivot = k * size + k;
      const x = real[pivot] + shiftReal;
      const y = imaginary[pivot] + shiftImaginary;
      const p = (real[pivot] = x / (x * x + y * y));
      const q = (imaginary[pivot] = -y / (x * x + y * y));
      let start = 0;
      let end = size;
      while (start < k && this.isZero(k * size + start)) start++;
      while (end > k + 1 && this.isZero(k * size + end - 1)) end--;
      this.starts[k] = start;
      this.ends[k] = end;
      for (let below = pivot + size; below < real.length; below += size) {
        if (this.isZero(below)) continue;
        const a = real[below] * p - imaginary[below] * q;
        const b = real[below] * q + imaginary[below] * p;
        real[below] = a;
        imaginary[below] = b;
        for (let j = 1; j < end - k; j++) {
          real[below + j] -= a * real[pivot + j] - b * imaginary[pivot + j];
          imaginary[below + j] -= a * imaginary[pivot + j] + b * real[pivot + j];
        }
      }
    }
  }

  hasPositivePivots(): boolean {
    for (let k = 0; k < this.size; k++) if (this.real[k * this.size + k] < 0) return false;
    return true;
  }

  /** Overwrites b, whose real and imaginary parts are `u` and `v`, with the solution. */
  solve(u: Float64Array, v: Float64Array): void {
    const { size, real, imaginary } = this;
    for (let i = 1; i < size; i++) this.subtractRow(i, this.starts[i], i, u, v);
    for (let i = size - 1; i >= 0; i--) {
      this.subtractRow(i, i + 1, this.ends[i], u, v);
      const x = u[i];
      u[i] = x * real[i * size + i] - v[i] * imaginary[i * size + i];
      v[i] = x * imaginary[i * size + i] + v[i] * real[i * size + i];
    }
  }

  private isZero(entry: number): boolean {
    return this.real[entry] === 0 && this.imaginary[entry] === 0;
  }

  /** Subtracts from entry i of the vector its product with the columns `from` to `to` of row i. */
  private subtractRow(i: number, from: number, to: number, u: Float64Array, v: Float64Array): void {
    const { real, imaginary } = this;
    const row = i * this.size;
    let x = u[i];
    let y = v[i];
    for (let j = from; j < to; j++) {
      x -= real[row + j] * u[j] - imaginary[row + j] * v[j];
      y -= real[row + j] * v[j] + imaginary[row + j] * u[j];
    }
    u[i] = x;
    v[i] = y;
  }
}
