// Interval arithmetic along a step. A position in a step runs from 0 at its start to 1 at its end.
import { Bounds, type System } from '@episweep/language';
import type { Step } from '../solvers/step.js';

/** For each sum of stocks: the four Bézier points of its cubic, between which it stays, and its margin. */
const WIDTH: number = 5;
const MARGIN: number = 4;

/**
 * Bounds some instructions over a part of a step. A sum of stocks is bounded by its own cubic, because
 * S + I + R may hardly move while its terms do.
 */
export class StepBounds extends Bounds {
  private readonly stocks: readonly number[];
  /** The needed instructions that add or subtract stocks, and all the others. */
  private readonly sums: { instruction: number; a: number; b: number; sign: number }[] = [];
  private readonly others: number[] = [];
  private readonly points: Float64Array;

  constructor(system: System, results: readonly number[]) {
    super(system, true);
    const { calculation, stocks } = system;
    const cubics = new Set(stocks);
    for (const instruction of calculation.needed(results)) {
      const { operation, args } = calculation.instructions[instruction];
      const sign = operation === 'add' ? 1 : operation === 'subtract' ? -1 : 0;
      if (sign !== 0 && args.every((arg) => cubics.has(arg))) {
        cubics.add(instruction);
        this.sums.push({ instruction, a: args[0], b: args[1], sign });
      } else this.others.push(instruction);
    }
    this.stocks = stocks;
    this.points = new Float64Array(WIDTH * calculation.instructions.length);
  }

  /**
   * Bounds between two positions, where the time counts as at least `earliest`. Each stock that moves is
   * widened by a share of its value.
   */
  computeAlong(step: Step, from: number, to: number, earliest: number, widening: number): void {
    const { stocks, sums, points } = this;
    const third = (to - from) / 3;
    for (let i = 0; i < stocks.length; i++) {
      const at = WIDTH * stocks[i];
      points[at] = step.valueAt(i, from);
      points[at + 3] = step.valueAt(i, to);
      points[at + 1] = points[at] + third * step.slopeAt(i, from);
      points[at + 2] = points[at + 3] - third * step.slopeAt(i, to);
      for (let k = at; k < at + MARGIN; k++) points[k] = Math.max(step.floor, points[k]);
      points[at + MARGIN] = step.start[i] === step.end[i] ? 0 : widening * Math.abs(points[at]);
      this.spanPoints(stocks[i]);
    }
    for (let i = 0; i < sums.length; i++) {
      const { instruction, a, b, sign } = sums[i];
      for (let k = 0; k < WIDTH; k++)
        points[WIDTH * instruction + k] =
          points[WIDTH * a + k] + (k === MARGIN ? 1 : sign) * points[WIDTH * b + k];
      this.spanPoints(instruction);
    }
    this.compute(
      this.others,
      Math.max(earliest, step.t + from * step.h),
      Math.max(earliest, step.t + to * step.h),
    );
  }

  private spanPoints(instruction: number): void {
    const { points } = this;
    const at = WIDTH * instruction;
    const margin = points[at + MARGIN];
    this.low[instruction] =
      Math.min(points[at], points[at + 1], points[at + 2], points[at + 3]) - margin;
    this.high[instruction] =
      Math.max(points[at], points[at + 1], points[at + 2], points[at + 3]) + margin;
  }
}
