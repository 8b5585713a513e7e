// The explicit Runge–Kutta method of the solver `rk45`.
import type { Equations } from '../equations.js';
import type { Step } from '../step.js';
import type { ErrorNorm } from './error-norm.js';
import type { Method } from './method.js';

/** The evaluations of the rates in one step. */
const STAGES: number = 7;

// The coefficients of Dormand and Prince (1980). The last stage of a step lies at its end, and
// serves as the first stage of the next.
const STAGE_TIMES: readonly number[] = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const WEIGHTS: readonly Float64Array[] = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
].map((row) => Float64Array.from(row));
const ERROR_WEIGHTS: Float64Array = Float64Array.of(
  71 / 57600,
  0,
  -71 / 16695,
  71 / 1920,
  -17253 / 339200,
  22 / 525,
  -1 / 40,
);

export class DormandPrince implements Method {
  readonly errorOrder: number = 5;
  /** The stocks' rates of change, for one stage after the other. */
  private readonly slopes: Float64Array;
  private readonly errors: Float64Array;

  constructor(
    private readonly equations: Equations,
    private readonly step: Step,
    private readonly norm: ErrorNorm,
    private readonly tolerance: number,
  ) {
    this.slopes = new Float64Array(STAGES * equations.stocks.length);
    this.errors = new Float64Array(equations.stocks.length);
  }

  begin(): void {
    const { changes } = this.equations;
    for (let i = 0; i < changes.length; i++) this.slopes[i] = changes[i];
  }

  attempt(): number {
    const { step, slopes, errors } = this;
    const { stocks, changes, evaluate } = this.equations;
    const { h, start, end, first, last } = step;
    const count = stocks.length;
    for (let stage = 1; stage < STAGES; stage++) {
      const weights = WEIGHTS[stage];
      for (let i = 0; i < count; i++) {
        let slope = 0;
        for (let j = 0; j < stage; j++) slope += weights[j] * slopes[j * count + i];
        stocks[i] = start[i] + h * slope;
      }
      evaluate(step.timeAt(STAGE_TIMES[stage]));
      for (let i = 0; i < count; i++) slopes[stage * count + i] = changes[i];
    }
    for (let i = 0; i < count; i++) {
      let slope = 0;
      for (let j = 0; j < STAGES; j++) slope += ERROR_WEIGHTS[j] * slopes[j * count + i];
      errors[i] = h * slope;
      end[i] = stocks[i];
      first[i] = h * slopes[i];
      last[i] = h * changes[i];
    }
    return this.norm.of(errors, this.tolerance);
  }
}
