/** Every spacing is one of these times a power of ten. */
const MANTISSAS: readonly number[] = [1, 2, 5];

/**
 * The values of the control parameter that a search may ask for: the two ends of its interval, and
 * the multiples of a spacing between them. The spacing is 1, 2 or 5 times a power of ten, as on the
 * axis of a plot. Such values read well in tables, and a search with another interval or tolerance
 * finds many of them already computed.
 */
export class SearchAxis {
  readonly spacing: number;

  private constructor(
    private readonly low: number,
    private readonly high: number,
    /** Numbers the spacings: 0 stands for 1, 1 for 2, 2 for 5, 3 for 10, and −1 for 0.5. */
    private readonly spacingIndex: number,
  ) {
    this.spacing = this.multiple(1);
  }

  /** The coarsest axis whose values are no further apart than `spacing`. */
  static within(low: number, high: number, spacing: number): SearchAxis {
    // Start from a spacing that is surely too coarse: twice the next power of ten.
    let axis = new SearchAxis(low, high, 3 * Math.ceil(Math.log(spacing) / Math.LN10) + 1);
    while (axis.spacing > spacing) axis = axis.finer();
    return axis;
  }

  finer(): SearchAxis {
    return new SearchAxis(this.low, this.high, this.spacingIndex - 1);
  }

  /** Whether a finer spacing would be lost in a double's rounding. */
  get isFinest(): boolean {
    return this.spacing < 1e-12 * Math.max(Math.abs(this.low), Math.abs(this.high));
  }

  all(): number[] {
    return this.around(this.low, Infinity);
  }

  /** `count` neighbouring values, centred on `value` as far as the interval allows. */
  around(value: number, count: number): number[] {
    // An end of the interval replaces a multiple that is less than half a spacing away from it.
    const first = Math.round(this.low / this.spacing);
    const last = Math.max(first + 1, Math.round(this.high / this.spacing));
    const length = Math.min(count, last - first + 1);
    const wanted = Math.round(value / this.spacing - (length - 1) / 2);
    const start = Math.max(first, Math.min(last - length + 1, wanted));
    return Array.from({ length }, (_, i) => start + i).map((index) =>
      index === first ? this.low : index === last ? this.high : this.multiple(index),
    );
  }

  /**
   * `index` times the spacing. It is read from decimal text, which gives 0.3 and never
   * 0.30000000000000004.
   */
  private multiple(index: number): number {
    const exponent = Math.floor(this.spacingIndex / 3);
    return Number(`${index * MANTISSAS[this.spacingIndex - 3 * exponent]}e${exponent}`);
  }
}
