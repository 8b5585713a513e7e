// Differentiates a system's rates exactly, by carrying a derivative along with each value (dual
// numbers). A system is a model's stocks (compartments) and flows, with their expressions as one
// list of instructions.
import type { CompiledSystem } from './compile/compiled-system.js';
import { lookUp, segmentOf } from './look-up.js';
import { power, powerLessOne, tanh } from './portable-math.js';
import type { System } from './system.js';

/** Zero times anything is zero here: what does not change has no effect, even through a square root at 0. */
const timesOrZero = (slope: number, factor: number): number => (slope === 0 ? 0 : slope * factor);

/** The derivatives of a system's rates by its stocks. At a kink they are those as the stock rises. */
export class Derivatives {
  /** Each instruction's value and derivative, and both again while no stock is varied. */
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  private readonly restingValues: Float64Array;
  private readonly restingSlopes: Float64Array;
  private readonly parameters: readonly number[];
  private readonly needed: readonly number[];
  /** For each stock, the instructions that depend on it, starting with its own. */
  private readonly dependents: readonly (readonly number[])[];
  private readonly ofRates: Float64Array;

  constructor(private readonly system: System) {
    const { calculation, rates, stocks } = system;
    const { instructions } = calculation;
    [this.values, this.slopes, this.restingValues, this.restingSlopes] = [0, 1, 2, 3].map(
      () => new Float64Array(instructions.length),
    );
    this.parameters = [...system.parameters.values()];
    this.needed = calculation.needed(rates);
    this.dependents = stocks.map((stock) => {
      const found = new Set([stock]);
      for (const i of this.needed)
        if (instructions[i].args.some((arg) => found.has(arg))) found.add(i);
      return [...found];
    });
    this.ofRates = new Float64Array(rates.length);
  }

  /** Sets the place at which `by` differentiates. */
  moveTo(parameters: Float64Array, stocks: ArrayLike<number>, t: number): void {
    const { system, values, needed } = this;
    for (let i = 0; i < parameters.length; i++) values[this.parameters[i]] = parameters[i];
    for (let i = 0; i < system.stocks.length; i++) values[system.stocks[i]] = stocks[i];
    values[system.time] = t;
    for (let i = 0; i < needed.length; i++) this.differentiate(needed[i]);
    this.restingValues.set(values);
    this.restingSlopes.set(this.slopes);
  }

  /** The derivative of each flow's rate by one stock. The next call overwrites the array. */
  by(stock: number): Float64Array {
    const { values, slopes, ofRates } = this;
    const dependents = this.dependents[stock];
    slopes[dependents[0]] = 1;
    for (let i = 1; i < dependents.length; i++) this.differentiate(dependents[i]);
    for (let flow = 0; flow < ofRates.length; flow++)
      ofRates[flow] = slopes[this.system.rates[flow]];
    for (let i = 0; i < dependents.length; i++) {
      values[dependents[i]] = this.restingValues[dependents[i]];
      slopes[dependents[i]] = this.restingSlopes[dependents[i]];
    }
    return ofRates;
  }

  /** Compares two instructions. Equal ones are compared as they will be once the stock has risen a little. */
  private isBelow(a: number, b: number): boolean {
    const { values, slopes } = this;
    return values[a] < values[b] || (values[a] === values[b] && slopes[a] < slopes[b]);
  }

  private put(i: number, value: number, slope: number): void {
    this.values[i] = value;
    this.slopes[i] = slope;
  }

  private copy(i: number, from: number): void {
    this.put(i, this.values[from], this.slopes[from]);
  }

  private differentiate(i: number): void {
    const { operation, args, value } = this.system.calculation.instructions[i];
    if (operation === 'input') return;
    if (operation === 'number') return this.put(i, value, 0);
    const a = args[0];
    const b = args.length > 1 ? args[1] : a;
    const x = this.values[a];
    const dx = this.slopes[a];
    const y = this.values[b];
    const dy = this.slopes[b];
    switch (operation) {
      case 'add':
        return this.put(i, x + y, dx + dy);
      case 'subtract':
        return this.put(i, x - y, dx - dy);
      case 'multiply':
        return this.put(i, x * y, timesOrZero(dx, y) + timesOrZero(dy, x));
      case 'divide':
        return this.put(i, x / y, timesOrZero(dx, 1 / y) - timesOrZero(dy, x / y / y));
      case 'negate':
        return this.put(i, -x, -dx);
      case 'abs':
        return x < 0 || (x === 0 && dx < 0) ? this.put(i, -x, -dx) : this.copy(i, a);
      case 'floor':
        return this.put(i, Math.floor(x), 0);
      case 'min':
        return this.copy(i, this.isBelow(a, b) ? a : b);
      case 'max':
        return this.copy(i, this.isBelow(a, b) ? b : a);
      case 'less':
        return this.put(i, Number(this.isBelow(a, b)), 0);
      case 'atMost':
        return this.put(i, Number(!this.isBelow(b, a)), 0);
      case 'equal':
        return this.put(i, Number(x === y && dx === dy), 0);
      case 'choose':
        return this.copy(i, x !== 0 || dx !== 0 ? b : args[2]);
      case 'sqrt':
        return this.put(i, Math.sqrt(x), timesOrZero(dx, 0.5 / Math.sqrt(x)));
      case 'exp':
        return this.put(i, Math.exp(x), timesOrZero(dx, Math.exp(x)));
      case 'expm1':
        return this.put(i, Math.expm1(x), timesOrZero(dx, Math.exp(x)));
      case 'tanh':
        return this.put(i, tanh(x), timesOrZero(dx, 1 - tanh(x) * tanh(x)));
      case 'log':
        return this.put(i, Math.log(x), timesOrZero(dx, 1 / x));
      case 'sin':
        return this.put(i, Math.sin(x), timesOrZero(dx, Math.cos(x)));
      case 'cos':
        return this.put(i, Math.cos(x), timesOrZero(dx, -Math.sin(x)));
      case 'asin':
        return this.put(i, Math.asin(x), timesOrZero(dx, 1 / Math.sqrt(1 - x * x)));
      case 'acos':
        return this.put(i, Math.acos(x), timesOrZero(dx, -1 / Math.sqrt(1 - x * x)));
      case 'atan':
        return this.put(i, Math.atan(x), timesOrZero(dx, 1 / (1 + x * x)));
      case 'power':
      case 'powerLessOne':
        return this.put(
          i,
          (operation === 'power' ? power : powerLessOne)(x, y),
          timesOrZero(dx, timesOrZero(y, power(x, y - 1))) +
            timesOrZero(dy, power(x, y) * Math.log(x)),
        );
      case 'lookUp': {
        const table = this.system.tables[x];
        const k = segmentOf(table, y);
        const slope = table.steps
          ? 0
          : (table.y[k + 1] - table.y[k]) / (table.x[k + 1] - table.x[k]) || 0;
        return this.put(i, lookUp(table, y), timesOrZero(dy, slope));
      }
    }
  }
}

const derivativesOf: WeakMap<System, Derivatives> = new WeakMap();

/** The derivative of each flow's rate by one stock, at the stocks `state` and t = 0. */
export function rateDerivatives(
  { system, parameters }: Pick<CompiledSystem, 'system' | 'parameters'>,
  state: readonly number[],
  stock: number,
): number[] {
  const derivatives = derivativesOf.get(system) ?? new Derivatives(system);
  derivativesOf.set(system, derivatives);
  derivatives.moveTo(parameters, state, 0);
  return Array.from(derivatives.by(stock));
}
