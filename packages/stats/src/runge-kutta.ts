// The classical Runge–Kutta method of fourth order.

/**
 * Its four stages. Each takes the slope at `reach` of the way through the step, along the slope of the
 * stage before. It adds that slope, times the step's length over `divisor`, to the step's change.
 */
export const RK4_STAGES: readonly { readonly reach: number; readonly divisor: number }[] = [
  { reach: 0, divisor: 6 },
  { reach: 0.5, divisor: 3 },
  { reach: 0.5, divisor: 3 },
  { reach: 1, divisor: 6 },
];

/** Writes dy/dt at `y` to `slope`. It may overwrite `y`. */
export type Derivative = (y: Float64Array, slope: Float64Array) => void;

/** Steps equations that do not depend on the time. A step allocates nothing. */
export class RungeKutta {
  /** The two arguments of the last call of the derivative, as that call left them. */
  readonly trial: Float64Array;
  readonly slope: Float64Array;
  private readonly change: Float64Array;

  constructor(
    size: number,
    private readonly derivative: Derivative,
  ) {
    this.trial = new Float64Array(size);
    this.slope = new Float64Array(size);
    this.change = new Float64Array(size);
  }

  /** Moves `y` on by the time `h`. */
  step(y: Float64Array, h: number): void {
    const { trial, slope, change } = this;
    trial.set(y);
    change.fill(0);
    for (let stage = 0; stage < RK4_STAGES.length; stage++) {
      this.derivative(trial, slope);
      const weight = h / RK4_STAGES[stage].divisor;
      if (stage + 1 < RK4_STAGES.length) {
        const reach = h * RK4_STAGES[stage + 1].reach;
        for (let i = 0; i < y.length; i++) {
          const rate = slope[i];
          change[i] += weight * rate;
          trial[i] = y[i] + reach * rate;
        }
      } else for (let i = 0; i < y.length; i++) y[i] += change[i] + weight * slope[i];
    }
  }
}
