// The rates of a definition's flows in one node, as instructions: each rate at one time, and its bounds
// over a window of time.
import type { Calculation, Operation, System } from '@episweep/language';

/** The instructions that give a lower and an upper bound. They are the same one for a value that is known. */
export type Span = readonly [low: number, high: number];

/** These have their extremes at the bounds of their arguments. */
const MONOTONIC: readonly Operation[] = [
  ...(['negate', 'sqrt', 'floor', 'exp', 'expm1'] as const),
  ...(['tanh', 'log', 'asin', 'acos', 'atan'] as const),
];

/** These can be infinite where a stock is empty. */
const SINGULAR: readonly Operation[] = ['log', 'power', 'powerLessOne'];

/**
 * Nodes are often empty, so 0 times or over anything is 0 here. A rate such as beta / N * S * I then
 * vanishes with I, even if N does too.
 */
export class NodeRates {
  /** The system's own calculation, and the instructions that are added to it. */
  readonly calculation: Calculation;
  readonly rates: readonly number[];
  readonly bounds: readonly Span[];
  /** For each instruction that depends on the time and on no stock, the inputs that take its bounds. */
  readonly timeInputs: Map<number, Span> = new Map();

  private readonly values: number[] = [];
  private readonly spans: Span[] = [];

  constructor(private readonly system: System) {
    const calculation = (this.calculation = system.calculation.copy());
    const mayBeInfinite = new Set<number>();
    for (const i of system.calculation.needed(system.rates)) {
      const { operation, args, onStocks, onTime } = calculation.instructions[i];
      this.values[i] = i;
      if (onStocks && operation !== 'input') {
        const dividesByStock = operation === 'divide' && calculation.instructions[args[1]].onStocks;
        if (
          dividesByStock ||
          SINGULAR.includes(operation) ||
          args.some((arg) => mayBeInfinite.has(arg))
        )
          mayBeInfinite.add(i);
        const operands = args.map((arg) => this.values[arg]);
        this.values[i] = mayBeInfinite.has(i)
          ? this.applyKeepingZero(operation, ...operands)
          : calculation.apply(operation, ...operands);
      }
      if (onTime && onStocks) this.spans[i] = this.bound(operation, args);
    }
    this.rates = system.rates.map((rate) => this.values[rate]);
    this.bounds = system.rates.map((rate) => this.spanOf(rate));
  }

  private applyKeepingZero(operation: Operation, ...args: number[]): number {
    const { calculation: c } = this;
    const result = c.apply(operation, ...args);
    if (operation !== 'multiply' && operation !== 'divide') return result;
    const [zero, one] = [c.number(0), c.number(1)];
    const [a, b] = args.map((arg) => c.apply('equal', arg, zero));
    // Only a result that is no number is replaced, so that the processor predicts the choice.
    const isUndefined = c.apply('subtract', one, c.apply('equal', result, result));
    const hasZero = operation === 'divide' ? a : c.apply('add', a, b);
    return c.apply('choose', c.apply('multiply', isUndefined, hasZero), zero, result);
  }

  private spanOf(instruction: number): Span {
    const { calculation, timeInputs, values } = this;
    const { onTime, onStocks } = calculation.instructions[instruction];
    if (!onTime) return [values[instruction], values[instruction]];
    if (onStocks) return this.spans[instruction];
    if (!timeInputs.has(instruction))
      timeInputs.set(instruction, [calculation.input('parameter'), calculation.input('parameter')]);
    return timeInputs.get(instruction) as Span;
  }

  /** Interval arithmetic, as in `Bounds`. It is compiled here, since each event needs it. */
  private bound(operation: Operation, args: readonly number[]): Span {
    const { calculation: c } = this;
    const apply = this.applyKeepingZero.bind(this);
    const [a, b = a, other = a] = args.map((arg) => this.spanOf(arg));
    const [[a0, a1], [b0, b1]] = [a, b];
    const zero = c.number(0);
    const both = (x: number, y: number): number => c.apply('multiply', x, y);
    const holdsZero = ([low, high]: Span): number =>
      both(apply('atMost', low, zero), apply('atMost', zero, high));
    const corners = (lefts: readonly number[]): number[] =>
      lefts.flatMap((left) => b.map((right) => apply(operation, left, right)));
    const nearestZero = (): number => apply('min', apply('max', zero, a0), a1);
    const unknownIf = (test: number, values: readonly number[]): Span =>
      this.spanning(values.map((value) => apply('choose', test, c.number(NaN), value)));

    if (MONOTONIC.includes(operation)) return this.spanning(a.map((end) => apply(operation, end)));
    switch (operation) {
      case 'add':
      case 'min':
      case 'max':
        return this.spanning([apply(operation, a0, b0), apply(operation, a1, b1)]);
      case 'subtract':
      case 'less':
      case 'atMost':
        return this.spanning([apply(operation, a0, b1), apply(operation, a1, b0)]);
      case 'multiply':
        return this.spanning(corners(a));
      case 'divide': {
        if (b0 === b1) return this.spanning(corners(a));
        const size = apply('max', apply('abs', a0), apply('abs', a1));
        return unknownIf(both(holdsZero(b), apply('less', zero, size)), corners(a));
      }
      case 'power':
      case 'powerLessOne': {
        const hasPole = both(both(holdsZero(a), apply('less', a0, zero)), apply('less', b0, zero));
        return unknownIf(hasPole, corners([a0, a1, nearestZero()]));
      }
      case 'abs':
        return this.spanning([a0, a1, nearestZero()].map((value) => apply('abs', value)));
      case 'equal':
        return [
          both(apply('equal', a0, b1), apply('equal', a1, b0)),
          both(apply('atMost', a0, b1), apply('atMost', b0, a1)),
        ];
      case 'choose': {
        const mayBeTrue = apply('max', apply('abs', a0), apply('abs', a1));
        const ifTrue = b.map((end, i) => apply('choose', mayBeTrue, end, other[i]));
        const ifFalse = other.map((end, i) => apply('choose', holdsZero(a), end, b[i]));
        return this.spanning([...ifTrue, ...ifFalse]);
      }
      case 'lookUp': {
        const { y } = this.system.tables[c.instructions[args[0]].value];
        const sorted = y.toSorted((low, high) => low - high);
        const within = (extreme: number): number =>
          apply('choose', apply('equal', b0, b1), apply('lookUp', a0, b0), c.number(extreme));
        return [within(sorted[0]), within(sorted[y.length - 1])];
      }
      default: {
        // A sine or cosine changes no faster than its angle.
        const [first, reach] = [apply(operation, a0), apply('subtract', a1, a0)];
        const [low, high] = this.spanning([
          apply('subtract', first, reach),
          apply('add', first, reach),
        ]);
        return [apply('max', low, c.number(-1)), apply('min', high, c.number(1))];
      }
    }
  }

  /** The least and the greatest of some values. If one is no number, the result may be anything. */
  private spanning(values: readonly number[]): Span {
    const { calculation: c } = this;
    const extreme = (operation: 'min' | 'max', unknown: number): number => {
      const found = [...new Set(values)].reduce((a, b) => c.apply(operation, a, b));
      return c.apply('choose', c.apply('equal', found, found), found, c.number(unknown));
    };
    return [extreme('min', -Infinity), extreme('max', Infinity)];
  }
}
