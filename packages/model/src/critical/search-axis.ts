const MANTISSAS: readonly number[] = [1, 2, 5];

/**
 * Marks in an interval: its two ends, and the multiples of 1, 2 or 5 times a power of ten between
 * them. A search asks only for such values, so that its tables read well, and so that a search with
 * another interval or tolerance finds many of its blocks already computed.
 */
export class SearchAxis {
  readonly spacing: number;

  private constructor(
    private readonly low: number,
    private readonly high: number,
    private readonly spacingIndex: number,
  ) {
    this.spacing = this.multiple(1);
  }

  /** The coarsest ruler whose marks are no further apart than `spacing`. */
  static within(low: number, high: number, spacing: number): SearchAxis {
    let axis = new SearchAxis(low, high, 3 * Math.ceil(Math.log(spacing) / Math.LN10) + 1);
    while (axis.spacing > spacing) axis = axis.finer();
    return axis;
  }

  finer(): SearchAxis {
    return new SearchAxis(this.low, this.high, this.spacingIndex - 1);
  }

  /** Whether finer marks would be lost in a double's rounding. */
  get isFinest(): boolean {
    return this.spacing < 1e-12 * Math.max(Math.abs(this.low), Math.abs(this.high));
  }

  all(): number[] {
    return this.around(this.low, Infinity);
  }

  /** `count` neighbouring marks, centred on `value` as far as the interval lets them be. */
  around(value: number, count: number): number[] {
    // An end takes the place of a mark that is less than half a spacing away.
    const first = Math.round(this.low / this.spacing);
    const last = Math.max(first + 1, Math.round(this.high / this.spacing));
    const length = Math.min(count, last - first + 1);
    const wanted = Math.round(value / this.spacing - (length - 1) / 2);
    const start = Math.max(first, Math.min(last - length + 1, wanted));
    return Array.from({ length }, (_, i) => start + i).map((index) =>
      index === first ? this.low : index === last ? this.high : this.multiple(index),
    );
  }

  /** Read from decimal text, which gives 0.3 and never 0.30000000000000004. */
  private multiple(index: number): number {
    const exponent = Math.floor(this.spacingIndex / 3);
    return Number(`${index * MANTISSAS[this.spacingIndex - 3 * exponent]}e${exponent}`);
  }
}
