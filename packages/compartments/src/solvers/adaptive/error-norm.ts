import type { Equations } from '../equations.js';
import type { Step } from '../step.js';
import type { SmallStockRule } from '../troughs.js';
import { roundingNoise } from './rounding-noise.js';

/** An error of more than this share of the largest peak is never put down to rounding. */
const MOST_NOISE: number = 1e-14;

/** Measures the errors of a step that has its end in the equations' stocks. Each stock is held to its own size. */
export class ErrorNorm {
  private noiseAt: ReturnType<typeof roundingNoise> | undefined;

  constructor(
    private readonly equations: Equations,
    private readonly step: Step,
    readonly smallStocks: SmallStockRule,
  ) {}

  /**
   * The worst of the stocks' `errors`, in units of `tolerance`. Rounding adds up over the whole step, unless
   * `decayRates` say that a stock forgets it sooner.
   */
  of(errors: Float64Array, tolerance: number, decayRates?: Float64Array): number {
    const { equations, step } = this;
    const { stocks } = equations;
    const { followedSize, followedShare } = this.smallStocks;
    const largest = equations.largestSize();
    const smallest = Math.max(followedSize, followedShare * (largest || 1));
    let worst = 0;
    let noise: Float64Array | undefined;
    for (let i = 0; i < stocks.length; i++) {
      const error = Math.abs(errors[i]);
      let allowed = tolerance * Math.max(Math.abs(step.start[i]), Math.abs(stocks[i]), smallest);
      if (error > allowed && error < MOST_NOISE * largest) {
        noise ??= (this.noiseAt ??= roundingNoise(equations))(step.start, step.timeAt(0));
        const rounding = noise[i] * (decayRates ? step.h / (1 + step.h * decayRates[i]) : step.h);
        if (rounding > allowed) allowed = Math.min(rounding, MOST_NOISE * largest);
      }
      worst = Math.max(worst, error / allowed);
    }
    return worst;
  }
}
