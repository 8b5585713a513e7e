// Follows the peaks of a definition's variables where the solver does not do so itself. A position in a
// step runs from 0 at its start to 1 at its end.
import { isConserved } from '@episweep/language';
import type { Equations } from '../solvers/equations.js';
import type { Step } from '../solvers/step.js';

/** A step is sampled in this many parts. */
const PARTS: number = 4;

/** The distance from a step's end at which a variable is seen to rise or fall. */
const BESIDE: number = 1e-5;

/** Each round of the search for a top narrows it to two thirds. These many leave 10⁻¹⁰ of the step. */
const ROUNDS: number = 56;

/** Samples that differ by less than this share differ by rounding, and have no top between them. */
const FLAT: number = 1e-14;

export class VariablePeaks {
  /** Whether any variable depends on the time itself, and whether any depends on both that and the stocks. */
  readonly dependOnTime: boolean;
  readonly dependOnTimeAndStocks: boolean;
  private readonly areConserved: boolean;
  /** For each variable, its lowest and highest sample in a step, and the position of the highest. */
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  private readonly highestAt: Float64Array;

  constructor(private readonly equations: Equations) {
    const { calculation, variables } = equations.system;
    [this.lowest, this.highest, this.highestAt] = [0, 1, 2].map(
      () => new Float64Array(variables.length),
    );
    const timed = variables.map((i) => calculation.instructions[i]).filter(({ onTime }) => onTime);
    this.dependOnTime = timed.length > 0;
    this.dependOnTimeAndStocks = timed.some(({ onStocks }) => onStocks);
    this.areConserved = variables.every((variable) => isConserved(equations.system, variable));
  }

  /** Notes the values for the present stocks at time t. */
  note(t: number): void {
    const { values, evaluate } = this.equations.variablesAlone;
    if (values.length > 0) evaluate(t);
    for (let i = 0; i < values.length; i++) this.equations.noteVariable(i, values[i], t);
  }

  /** Notes the highest values along a step's cubic, and leaves the stocks at its end. */
  noteStep(step: Step): void {
    const { lowest, highest, highestAt, equations } = this;
    if (this.areConserved && step.floor < 0) return;
    for (let part = 0; part <= PARTS; part++) {
      const values = this.valuesAt(step, part / PARTS);
      for (let i = 0; i < values.length; i++) {
        lowest[i] = part === 0 ? values[i] : Math.min(lowest[i], values[i]);
        if (part > 0 && !(values[i] > highest[i]) && !Number.isNaN(highest[i])) continue;
        highest[i] = values[i];
        highestAt[i] = part / PARTS;
      }
    }
    for (let i = 0; i < highest.length; i++) {
      const at = highestAt[i];
      equations.noteVariable(i, highest[i], step.t + at * step.h);
      if (Number.isNaN(highest[i]) || highest[i] - lowest[i] <= FLAT * Math.abs(highest[i]))
        continue;
      const isAtEnd = at === 0 || at === 1;
      if (isAtEnd && !(this.valuesAt(step, Math.abs(at - BESIDE))[i] > highest[i])) continue;
      const top = this.findTop(step, i, Math.max(0, at - 1 / PARTS), Math.min(1, at + 1 / PARTS));
      equations.noteVariable(i, this.valuesAt(step, top)[i], step.t + top * step.h);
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
    const { stocks, variablesAlone } = this.equations;
    step.read(at, stocks);
    variablesAlone.evaluate(step.timeAt(at));
    return variablesAlone.values;
  }
}
