import { lookUp, power, segmentOf, type System, tanh } from '@episweep/language';

/** Interval arithmetic: the lowest and the highest value of each step of a tape, over a span of time. */
export class Bounds {
  readonly low: Float64Array;
  readonly high: Float64Array;

  constructor(private readonly system: System) {
    this.low = new Float64Array(system.tape.steps.length);
    this.high = new Float64Array(system.tape.steps.length);
  }

  /** Gives a parameter or a stock its value. */
  fix(input: number, value: number): void {
    this.low[input] = this.high[input] = value;
  }

  /** Bounds these steps, which must be in the tape's order, for the times from `start` to `end`. */
  compute(steps: readonly number[], start: number, end: number): void {
    this.low[this.system.time] = start;
    this.high[this.system.time] = end;
    for (let i = 0; i < steps.length; i++) this.bound(steps[i]);
  }

  holdsZero(step: number): boolean {
    return this.low[step] <= 0 && this.high[step] >= 0;
  }

  /** Sets a step's bounds to span two values. After a NaN, the step may be anything. */
  private span(step: number, x: number, y: number): void {
    const isKnown = !Number.isNaN(x) && !Number.isNaN(y);
    this.low[step] = isKnown ? Math.min(x, y) : -Infinity;
    this.high[step] = isKnown ? Math.max(x, y) : Infinity;
  }

  private corners(step: number, w: number, x: number, y: number, z: number): void {
    this.span(step, Math.min(w, x, y, z), Math.max(w, x, y, z));
  }

  private bound(step: number): void {
    const { low, high } = this;
    const { operation, args, value } = this.system.tape.steps[step];
    if (operation === 'input') return;
    if (operation === 'number') return this.fix(step, value);
    const a = args[0];
    const b = args.length > 1 ? args[1] : a;
    const a0 = low[a];
    const a1 = high[a];
    const b0 = low[b];
    const b1 = high[b];
    switch (operation) {
      case 'add':
        return this.span(step, a0 + b0, a1 + b1);
      case 'subtract':
        return this.span(step, a0 - b1, a1 - b0);
      case 'multiply':
        if (a === b && this.holdsZero(a)) return this.span(step, 0, Math.max(a0 * a0, a1 * a1));
        return this.corners(step, a0 * b0, a0 * b1, a1 * b0, a1 * b1);
      case 'divide':
        if (this.holdsZero(b) && (b0 < b1 || this.holdsZero(a))) return this.span(step, NaN, NaN);
        return this.corners(step, a0 / b0, a0 / b1, a1 / b0, a1 / b1);
      case 'negate':
        return this.span(step, -a1, -a0);
      case 'abs':
        if (this.holdsZero(a)) return this.span(step, 0, Math.max(-a0, a1));
        return this.span(step, Math.abs(a0), Math.abs(a1));
      case 'min':
        return this.span(step, Math.min(a0, b0), Math.min(a1, b1));
      case 'max':
        return this.span(step, Math.max(a0, b0), Math.max(a1, b1));
      case 'less':
        return this.span(step, Number(a1 < b0), Number(a0 < b1));
      case 'atMost':
        return this.span(step, Number(a1 <= b0), Number(a0 <= b1));
      case 'equal':
        return this.span(step, Number(a0 === b1 && a1 === b0), Number(a0 <= b1 && b0 <= a1));
      case 'choose':
        if (!this.holdsZero(a)) return this.span(step, b0, b1);
        if (a0 === a1) return this.span(step, low[args[2]], high[args[2]]);
        return this.corners(step, b0, b1, low[args[2]], high[args[2]]);
      case 'sin':
        return this.wave(step, a, Math.sin(a0), Math.sin(a1), Math.PI / 2);
      case 'cos':
        return this.wave(step, a, Math.cos(a0), Math.cos(a1), 0);
      case 'power':
        if (a0 < 0 && a1 >= 0) {
          if (b0 < b1 || b0 < 0) return this.span(step, NaN, NaN);
          return this.corners(step, power(a0, b0), power(a1, b0), power(0, b0), power(0, b0));
        }
        return this.corners(step, power(a0, b0), power(a0, b1), power(a1, b0), power(a1, b1));
      case 'powerLessOne':
        return this.span(step, NaN, NaN);
      case 'lookUp': {
        const table = this.system.tables[a0];
        if (segmentOf(table, b0) !== segmentOf(table, b1)) return this.span(step, NaN, NaN);
        return this.span(step, lookUp(table, b0), lookUp(table, b1));
      }
      case 'floor':
        return this.span(step, Math.floor(a0), Math.floor(a1));
      case 'tanh':
        return this.span(step, tanh(a0), tanh(a1));
      default:
        return this.span(step, Math[operation](a0), Math[operation](a1));
    }
  }

  /** A sine or cosine with these values at the ends of its angle, and with a crest at `phase`. */
  private wave(step: number, angle: number, first: number, last: number, phase: number): void {
    const start = (this.low[angle] - phase) / (2 * Math.PI);
    const end = (this.high[angle] - phase) / (2 * Math.PI);
    const crest = Math.floor(end) >= Math.ceil(start) ? 1 : first;
    const dip = Math.floor(end - 0.5) >= Math.ceil(start - 0.5) ? -1 : first;
    this.corners(step, first, last, crest, dip);
  }
}
