import type { Equations } from '../equations.js';
import type { Step } from '../step.js';
import { Jacobian } from './jacobian.js';
import { ShiftedLu } from './shifted-lu.js';

/** An implicit step follows growth by this many e-foldings roughly. It turns far more into decay. */
const MOST_GROWTH: number = 2;

/** Finds growth among the stocks that are too small for the control of the error, which an implicit step would damp. */
export class HiddenGrowth {
  private parts: [Jacobian, ShiftedLu] | undefined;

  constructor(
    private readonly equations: Equations,
    private readonly followedSize: number,
  ) {}

  /**
   * Whether those stocks, at a step's end, grow too fast for its length. They feed each other at positive
   * rates, so their growth is slower than s exactly if all pivots of s − J are positive.
   */
  isTooFastFor(step: Step): boolean {
    const { start } = step;
    const count = start.length;
    let hasHidden = false;
    for (let i = 0; i < count; i++) hasHidden ||= this.isHidden(start[i]);
    if (!hasHidden) return false;
    const [jacobian, factors] = (this.parts ??= [
      new Jacobian(this.equations),
      new ShiftedLu(count),
    ]);
    jacobian.compute(step.end, step.timeAt(1));
    for (let i = 0; i < count; i++)
      if (!this.isHidden(start[i])) jacobian.entries.fill(0, i * count, (i + 1) * count);
    factors.factor(jacobian.entries, MOST_GROWTH / step.h, 0);
    return !factors.hasPositivePivots();
  }

  private isHidden(stock: number): boolean {
    return stock !== 0 && Math.abs(stock) < this.followedSize;
  }
}
