// One step of a solver, with a cubic for each stock's course inside it. A position in a step runs
// from 0 at its start to 1 at its end.
import { resolutionAt, type TimeScale } from '../timing/stepping.js';

/** The cubic that is 0 at position 0 and `rise` at 1, and has the slopes `first` and `last` there. */
export function cubicAt(at: number, rise: number, first: number, last: number): number {
  return at * (first + at * (3 * rise - 2 * first - last + at * (first + last - 2 * rise)));
}

export class Step {
  /** The time at the start, and the length. */
  t: number = 0;
  h: number = 0;
  /** The stocks at both ends. */
  readonly start: Float64Array;
  readonly end: Float64Array;
  /** Their slopes by the position, at both ends. */
  readonly first: Float64Array;
  readonly last: Float64Array;
  /** The least value that a stock is read as, which is 0 under `clamp`. */
  floor: number = -Infinity;
  private earliest: number = 0;
  private latest: number = Infinity;

  constructor(count: number) {
    [this.start, this.end, this.first, this.last] = [0, 1, 2, 3].map(() => new Float64Array(count));
  }

  /** Makes `timeAt` stay a little inside these two times, at which the rates may jump. */
  keepBetween(from: number, to: number, scale: TimeScale): void {
    this.earliest = Math.min(from + 2 * resolutionAt(from, scale), (from + to) / 2);
    this.latest = Math.max(to - 2 * resolutionAt(to, scale), this.earliest);
  }

  /** The time at which to evaluate the rates for a position. */
  timeAt(at: number): number {
    return Math.min(this.latest, Math.max(this.earliest, this.t + at * this.h));
  }

  valueAt(stock: number, at: number): number {
    const { start, end, first, last } = this;
    if (at === 1) return end[stock];
    return start[stock] + cubicAt(at, end[stock] - start[stock], first[stock], last[stock]);
  }

  slopeAt(stock: number, at: number): number {
    const { start, end, first, last } = this;
    const rise = end[stock] - start[stock];
    return (
      6 * at * (1 - at) * rise +
      (1 - at) * (1 - 3 * at) * first[stock] +
      at * (3 * at - 2) * last[stock]
    );
  }

  /** Writes the stocks at a position into `stocks`. */
  read(at: number, stocks: Float64Array): void {
    for (let i = 0; i < stocks.length; i++) stocks[i] = Math.max(this.floor, this.valueAt(i, at));
  }

  /** Puts the step's own end back into `stocks`. */
  restoreEnd(stocks: Float64Array): void {
    for (let i = 0; i < stocks.length; i++) stocks[i] = this.end[i];
  }

  /** Ends the step at a position, and leaves its new end in `stocks` too. */
  cut(at: number, stocks: Float64Array): void {
    this.read(at, stocks);
    for (let i = 0; i < stocks.length; i++) {
      this.last[i] = at * this.slopeAt(i, at);
      this.first[i] *= at;
      this.end[i] = stocks[i];
    }
    this.h *= at;
  }
}
