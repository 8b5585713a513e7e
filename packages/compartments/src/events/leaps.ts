// Takes many fixed steps in one call of the compiled loop, while the tests of the events are far from changing.
import { countFitting } from '@episweep/language';
import { type Equations, LOG_ROWS } from '../solvers/equations.js';
import { fractionOf, MARGIN } from '../solvers/fixed-steps.js';
import type { Settings } from '../solvers/settings.js';
import type { StepLoop } from '../solvers/step-loop.js';
import { isWholeStep, resolutionAt } from '../timing/stepping.js';
import type { Tests } from './tests.js';

const FEWEST_STEPS: number = 4;

/** After the shortest leap has failed, so many steps are taken one by one. */
const STEPS_AFTER_FAILURE: number = 8;

export class Leaps {
  private readonly takeSteps: StepLoop;
  private readonly numerator: number;
  private readonly denominator: number;
  /** The state before a leap, and the range of each stock during it. */
  private readonly stocks: Float64Array;
  private readonly extremes: Float64Array;
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private length: number = LOG_ROWS;
  private singleSteps: number = 0;

  constructor(
    private readonly equations: Equations,
    private readonly tests: Tests,
    private readonly settings: Settings,
  ) {
    this.takeSteps = equations.stepLoop(settings.solver === 'map' ? 'map' : 'rk4');
    [this.numerator, this.denominator] = fractionOf(settings.dt);
    [this.stocks, this.lows, this.highs] = [0, 1, 2].map(() => equations.stocks.slice());
    this.extremes = equations.extremes.slice();
  }

  /** Moves the stocks on from t towards `to`, if no test changes on the way. Returns the time reached. */
  leap(t: number, to: number): number {
    const { equations, settings, numerator, denominator } = this;
    const { dt, clamp } = settings;
    if (this.singleSteps-- > 0 || !isWholeStep(t, dt)) return t;
    const first = Math.round(t / dt);
    let count = Math.min(this.length, countFitting(to, dt) - first);
    if (count < FEWEST_STEPS) return t;
    this.stocks.set(equations.stocks);
    this.extremes.set(equations.extremes);
    for (; count >= FEWEST_STEPS; count >>= 2) {
      const end = ((first + count) * numerator) / denominator;
      this.takeSteps(
        first,
        count,
        numerator,
        denominator,
        dt,
        clamp ? 0 : -Infinity,
        1,
        MARGIN * dt,
      );
      if (
        this.findRanges(count) &&
        this.tests.holdWithin(this.lows, this.highs, t - dt, end + dt)
      ) {
        this.length = Math.min(LOG_ROWS, 2 * count);
        return end > to - resolutionAt(to, settings) ? to : end;
      }
      equations.stocks.set(this.stocks);
      equations.extremes.set(this.extremes);
    }
    [this.length, this.singleSteps] = [FEWEST_STEPS, STEPS_AFTER_FAILURE];
    return t;
  }

  /**
   * Finds the range of each stock over the logged steps. For its course inside them, the range is widened by the
   * largest change in one step. Returns false if a stock is not finite.
   */
  private findRanges(count: number): boolean {
    const { log, row } = this.equations;
    for (let i = 0; i < this.stocks.length; i++) {
      let last = this.stocks[i];
      let low = last;
      let high = last;
      let margin = 0;
      for (let at = i, end = count * row.length; at < end; at += row.length) {
        const value = log[at];
        const change = Math.abs(value - last);
        if (value < low) low = value;
        if (value > high) high = value;
        if (change > margin) margin = change;
        last = value;
      }
      if (!Number.isFinite(last + margin)) return false;
      this.lows[i] = low - margin;
      this.highs[i] = high + margin;
    }
    return true;
  }
}
