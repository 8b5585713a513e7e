// The final values and peaks of a definition's variables. The kernels follow only the stocks, so a
// variable is looked at between their calls, at times that do not depend on `record_every`.
import { type CompiledSystem, isConserved, roundDecimal } from '@episweep/language';

/** From one look to the next, time grows by at most this share of itself, and this share of the duration. */
const [SHARE_OF_TIME, SHARE_OF_DURATION] = [0.01, 0.001];

/** The first look after t = 0, as a share of the duration. */
const FIRST_LOOK: number = 1e-6;

/** What is needed of one replica. */
export interface Course {
  advance(t: number): void;
  /** Starts with each stock's total. */
  readonly totals: ArrayLike<number>;
}

export class VariableOutcomes {
  /** Each variable's final value, then each one's peak, and then the time of each peak. */
  readonly values: Float64Array;
  /** The `values`, and then the number of looks so far. */
  readonly state: Float64Array;
  private readonly times: number[] = [0];

  /** `variables` are indices among those of the `equations`. A solver with whole steps gives their length. */
  constructor(
    private readonly equations: CompiledSystem,
    private readonly variables: readonly number[],
    duration: number,
    step?: number,
  ) {
    this.state = new Float64Array(3 * variables.length + 1);
    this.values = this.state.subarray(0, -1);
    const { system } = equations;
    const { times } = this;
    if (variables.every((i) => isConserved(system, system.variables[i]))) times.push(duration);
    for (let t = times[times.length - 1]; t < duration; times.push(Math.min(t, duration))) {
      const gap =
        Math.min(SHARE_OF_TIME * t, SHARE_OF_DURATION * duration) || FIRST_LOOK * duration;
      t = step ? roundDecimal(t + step * Math.max(1, Math.floor(gap / step))) : t + gap;
    }
  }

  start(): void {
    this.values.fill(NaN);
    this.state[this.values.length] = 0;
  }

  /** Advances a replica to a time, with the looks on the way. */
  advance(course: Course, to: number): void {
    const { state, times, equations, variables } = this;
    const { stocks } = equations;
    const count = variables.length;
    for (let t; (t = times[state[3 * count]] ?? Infinity) <= to; state[3 * count]++) {
      course.advance(t);
      for (let i = 0; i < stocks.length; i++) stocks[i] = course.totals[i];
      equations.evaluate(t);
      for (let i = 0; i < count; i++) {
        const value = (state[i] = equations.variables[variables[i]]);
        if (value <= state[count + i] || Number.isNaN(value)) continue;
        state[count + i] = value;
        state[2 * count + i] = t;
      }
    }
    course.advance(to);
  }
}
