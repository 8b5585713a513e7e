// Follows the peaks of the variables that a definition lists under `outcomes`. A position in a step
// runs from 0 at its start to 1 at its end.
import { type Equations, SAME_PEAK } from '../solvers/equations.js';
import type { Step } from '../solvers/step.js';

/** A step is sampled in this many parts. */
const PARTS: number = 4;

/** The distance from a step's end at which a variable is seen to rise or fall. */
const BESIDE: number = 1e-5;

/** Each round of the search for a top narrows it to two thirds. These many leave 10⁻¹⁰ of the step. */
const ROUNDS: number = 56;

export class VariablePeaks {
  /** For each variable, its highest value and the first time of that value. Both are NaN until it has a value. */
  readonly peaks: Float64Array;
  readonly peakTimes: Float64Array;
  /** Whether any of the variables depends on the time itself. */
  readonly dependOnTime: boolean;
  /** Each variable's value at the time of its peak, which rounding may since have exceeded. */
  private readonly levels: Float64Array;
  /** For each variable, its highest sample in a step and the position of that. */
  private readonly highest: Float64Array;
  private readonly highestAt: Float64Array;

  constructor(private readonly equations: Equations) {
    const { calculation, outcomes } = equations.system;
    [this.peaks, this.peakTimes, this.levels, this.highest, this.highestAt] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(outcomes.length),
    );
    this.dependOnTime = outcomes.some((variable) => calculation.instructions[variable].onTime);
  }

  start(): void {
    this.peaks.fill(NaN);
    this.peakTimes.fill(NaN);
    this.levels.fill(NaN);
  }

  /** Notes the values for the present stocks at time t. */
  note(t: number): void {
    const { values, evaluate } = this.equations.outcomes;
    if (values.length > 0) evaluate(t);
    for (let i = 0; i < values.length; i++) this.noteValue(i, values[i], t);
  }

  /** Notes the highest values along a step's cubic, and leaves the stocks at its end. */
  noteStep(step: Step): void {
    const { highest, highestAt } = this;
    if (highest.length === 0) return;
    for (let part = 0; part <= PARTS; part++) {
      const values = this.valuesAt(step, part / PARTS);
      for (let i = 0; i < values.length; i++) {
        if (part > 0 && !(values[i] > highest[i]) && !Number.isNaN(highest[i])) continue;
        highest[i] = values[i];
        highestAt[i] = part / PARTS;
      }
    }
    for (let i = 0; i < highest.length; i++) {
      const at = highestAt[i];
      this.noteValue(i, highest[i], step.t + at * step.h);
      const isAtEnd = at === 0 || at === 1;
      if (isAtEnd && !(this.valuesAt(step, Math.abs(at - BESIDE))[i] > highest[i])) continue;
      const top = this.findTop(step, i, Math.max(0, at - 1 / PARTS), Math.min(1, at + 1 / PARTS));
      this.noteValue(i, this.valuesAt(step, top)[i], step.t + top * step.h);
    }
    step.restoreEnd(this.equations.stocks);
  }

  private findTop(step: Step, variable: number, from: number, to: number): number {
    for (let round = 0; round < ROUNDS; round++) {
      const third = (to - from) / 3;
      const early = this.valuesAt(step, from + third)[variable];
      if (this.valuesAt(step, to - third)[variable] > early) from += third;
      else to -= third;
    }
    return (from + to) / 2;
  }

  private valuesAt(step: Step, at: number): Float64Array {
    const { stocks, outcomes } = this.equations;
    step.read(at, stocks);
    outcomes.evaluate(step.timeAt(at));
    return outcomes.values;
  }

  private noteValue(variable: number, value: number, t: number): void {
    if (value <= this.peaks[variable] || Number.isNaN(value)) return;
    this.peaks[variable] = value;
    if (value - this.levels[variable] < SAME_PEAK * Math.abs(value)) return;
    this.levels[variable] = value;
    this.peakTimes[variable] = t;
  }
}
