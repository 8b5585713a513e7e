import { lookUp, segmentOf } from './look-up.js';
import { power, tanh } from './portable-math.js';
import type { System } from './system.js';

/**
 * Interval arithmetic: a lower and an upper bound on each instruction of a system's calculation,
 * over a span of time. The caller first sets `low` and `high` for the parameters and the stocks.
 */
export class Bounds {
  readonly low: Float64Array;
  readonly high: Float64Array;

  /** Across a point of a look-up table the result is unbounded, unless `spansTables` is true. */
  constructor(
    private readonly system: System,
    private readonly spansTables: boolean = false,
  ) {
    this.low = new Float64Array(system.calculation.instructions.length);
    this.high = new Float64Array(system.calculation.instructions.length);
  }

  /** Gives a parameter or a stock its value. */
  fix(input: number, value: number): void {
    this.low[input] = this.high[input] = value;
  }

  /** Gives all parameters their values, which are in the system's order. */
  fixParameters(values: Float64Array): void {
    let i = 0;
    for (const instruction of this.system.parameters.values()) this.fix(instruction, values[i++]);
  }

  /**
   * Bounds these instructions, which must be in rising order, for the times from `start` to `end`.
   */
  compute(instructions: readonly number[], start: number, end: number): void {
    this.low[this.system.time] = start;
    this.high[this.system.time] = end;
    for (let i = 0; i < instructions.length; i++) this.bound(instructions[i]);
  }

  holdsZero(instruction: number): boolean {
    return this.low[instruction] <= 0 && this.high[instruction] >= 0;
  }

  /**
   * Sets an instruction's bounds to span two values. If either is NaN, the result may be anything.
   */
  private setSpan(instruction: number, x: number, y: number): void {
    const isKnown = !Number.isNaN(x) && !Number.isNaN(y);
    this.low[instruction] = isKnown ? Math.min(x, y) : -Infinity;
    this.high[instruction] = isKnown ? Math.max(x, y) : Infinity;
  }

  /** Sets an instruction's bounds to span four values. */
  private setSpanOfFour(instruction: number, w: number, x: number, y: number, z: number): void {
    this.setSpan(instruction, Math.min(w, x, y, z), Math.max(w, x, y, z));
  }

  private bound(instruction: number): void {
    const { low, high } = this;
    const { operation, args, value } = this.system.calculation.instructions[instruction];
    if (operation === 'input') return;
    if (operation === 'number') return this.fix(instruction, value);
    const a = args[0];
    const b = args.length > 1 ? args[1] : a;
    // The first argument lies from a0 to a1, and the second from b0 to b1.
    const a0 = low[a];
    const a1 = high[a];
    const b0 = low[b];
    const b1 = high[b];
    switch (operation) {
      case 'add':
        return this.setSpan(instruction, a0 + b0, a1 + b1);
      case 'subtract':
        return this.setSpan(instruction, a0 - b1, a1 - b0);
      case 'multiply':
        if (a === b && this.holdsZero(a))
          return this.setSpan(instruction, 0, Math.max(a0 * a0, a1 * a1));
        return this.setSpanOfFour(instruction, a0 * b0, a0 * b1, a1 * b0, a1 * b1);
      case 'divide':
        if (this.holdsZero(b) && (b0 < b1 || this.holdsZero(a)))
          return this.setSpan(instruction, NaN, NaN);
        return this.setSpanOfFour(instruction, a0 / b0, a0 / b1, a1 / b0, a1 / b1);
      case 'negate':
        return this.setSpan(instruction, -a1, -a0);
      case 'abs':
        if (this.holdsZero(a)) return this.setSpan(instruction, 0, Math.max(-a0, a1));
        return this.setSpan(instruction, Math.abs(a0), Math.abs(a1));
      case 'min':
        return this.setSpan(instruction, Math.min(a0, b0), Math.min(a1, b1));
      case 'max':
        return this.setSpan(instruction, Math.max(a0, b0), Math.max(a1, b1));
      case 'less':
        return this.setSpan(instruction, Number(a1 < b0), Number(a0 < b1));
      case 'atMost':
        return this.setSpan(instruction, Number(a1 <= b0), Number(a0 <= b1));
      case 'equal':
        return this.setSpan(
          instruction,
          Number(a0 === b1 && a1 === b0),
          Number(a0 <= b1 && b0 <= a1),
        );
      case 'choose':
        if (!this.holdsZero(a)) return this.setSpan(instruction, b0, b1);
        if (a0 === a1) return this.setSpan(instruction, low[args[2]], high[args[2]]);
        return this.setSpanOfFour(instruction, b0, b1, low[args[2]], high[args[2]]);
      case 'sin':
        return this.boundWave(instruction, a, Math.sin(a0), Math.sin(a1), Math.PI / 2);
      case 'cos':
        return this.boundWave(instruction, a, Math.cos(a0), Math.cos(a1), 0);
      case 'power':
        if (a0 < 0 && a1 >= 0) {
          if (b0 < b1 || b0 < 0) return this.setSpan(instruction, NaN, NaN);
          return this.setSpanOfFour(
            instruction,
            power(a0, b0),
            power(a1, b0),
            power(0, b0),
            power(0, b0),
          );
        }
        return this.setSpanOfFour(
          instruction,
          power(a0, b0),
          power(a0, b1),
          power(a1, b0),
          power(a1, b1),
        );
      case 'powerLessOne':
        return this.setSpan(instruction, NaN, NaN);
      case 'lookUp': {
        const table = this.system.tables[a0];
        const [first, last] = [segmentOf(table, b0), segmentOf(table, b1)];
        if (first !== last && !this.spansTables) return this.setSpan(instruction, NaN, NaN);
        this.setSpan(instruction, lookUp(table, b0), lookUp(table, b1));
        for (let i = first + 1; i <= last; i++)
          this.setSpanOfFour(
            instruction,
            low[instruction],
            high[instruction],
            table.y[i],
            table.y[i],
          );
        return;
      }
      case 'floor':
        return this.setSpan(instruction, Math.floor(a0), Math.floor(a1));
      case 'tanh':
        return this.setSpan(instruction, tanh(a0), tanh(a1));
      default:
        return this.setSpan(instruction, Math[operation](a0), Math[operation](a1));
    }
  }

  /**
   * Bounds a sine or cosine, which is `first` and `last` at the bounds of its angle, and 1 at the
   * angle `phase`.
   */
  private boundWave(
    instruction: number,
    angle: number,
    first: number,
    last: number,
    phase: number,
  ): void {
    const start = (this.low[angle] - phase) / (2 * Math.PI);
    const end = (this.high[angle] - phase) / (2 * Math.PI);
    const crest = Math.floor(end) >= Math.ceil(start) ? 1 : first;
    const dip = Math.floor(end - 0.5) >= Math.ceil(start - 0.5) ? -1 : first;
    this.setSpanOfFour(instruction, first, last, crest, dip);
  }
}
