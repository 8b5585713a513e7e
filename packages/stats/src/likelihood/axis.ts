// The scale on which a free parameter is searched. A step of 1 along an axis is a large but sensible
// change, whatever the parameter's units.

/** A range that starts at 0 is logarithmic down to this share of its top, and linear below. */
const LINEAR_SHARE: number = 1e-4;

/** The length of an axis whose range has negative values. */
const LINEAR_LENGTH: number = 4;

export class Axis {
  /** The positions of the two bounds. */
  readonly from: number;
  readonly to: number;
  private readonly shift: number;

  constructor(
    readonly low: number,
    readonly high: number,
  ) {
    this.shift = low === 0 ? LINEAR_SHARE * high : 0;
    [this.from, this.to] = [this.positionOf(low), this.positionOf(high)];
  }

  positionOf(value: number): number {
    const { low, high } = this;
    return low < 0 ? (LINEAR_LENGTH * (value - low)) / (high - low) : Math.log(value + this.shift);
  }

  /** The value at a position. It is exactly the bound at either end. */
  valueAt(position: number): number {
    const { low, high } = this;
    if (position <= this.from) return low;
    if (position >= this.to) return high;
    const value =
      low < 0 ? low + ((high - low) * position) / LINEAR_LENGTH : Math.exp(position) - this.shift;
    return Math.min(high, Math.max(low, value));
  }

  /** The derivative of the value by the position. */
  slopeAt(position: number): number {
    return this.low < 0 ? (this.high - this.low) / LINEAR_LENGTH : Math.exp(position);
  }

  clamp(position: number): number {
    return Math.min(this.to, Math.max(this.from, position));
  }

  /**
   * A random position. Bounds do not say whether a parameter is a rate, whose order of magnitude is
   * unknown, or something like a day. So half of the draws are even in the value, and half on the axis.
   */
  draw(random: () => number): number {
    const [isEvenInValue, share] = [random() < 0.5, random()];
    return isEvenInValue
      ? this.clamp(this.positionOf(this.low + share * (this.high - this.low)))
      : this.from + share * (this.to - this.from);
  }
}
