// Differentiates a system's rates exactly, by carrying a derivative along with each value (dual
// numbers). A system is a model's stocks (compartments) and flows, with their expressions as one
// list of instructions.
import type { Instruction } from './calculation.js';
import type { CompiledSystem } from './compile/compiled-system.js';
import { lookUp, segmentOf } from './look-up.js';
import { power, powerLessOne, tanh } from './portable-math.js';
import type { System } from './system.js';

/** A value, and its derivative. */
type Dual = readonly [number, number];

/**
 * The derivative of each flow's rate by one stock, at the stocks `state` and t = 0. At a kink it is
 * the derivative as the stock rises.
 */
export function rateDerivatives(
  { system, parameters }: Pick<CompiledSystem, 'system' | 'parameters'>,
  state: readonly number[],
  stock: number,
): number[] {
  const { calculation } = system;
  const duals: Dual[] = calculation.instructions.map(() => [0, 0]);
  [...system.parameters.values()].forEach(
    (instruction, i) => (duals[instruction] = [parameters[i], 0]),
  );
  system.stocks.forEach((instruction, i) => (duals[instruction] = [state[i], Number(i === stock)]));
  calculation.instructions.forEach((instruction, i) => {
    if (instruction.operation !== 'input')
      duals[i] = differentiate(
        instruction,
        instruction.args.map((arg) => duals[arg]),
        system,
      );
  });
  return system.rates.map((rate) => duals[rate][1]);
}

/** Zero times anything is zero here: what does not change has no effect, even through a square root at 0. */
const timesOrZero = (slope: number, factor: number): number => (slope === 0 ? 0 : slope * factor);

/**
 * Compares two values. Equal ones are compared as they will be once the stock has risen a little.
 */
const isBelow = (a: Dual, b: Dual): boolean => a[0] < b[0] || (a[0] === b[0] && a[1] < b[1]);

function differentiate(
  { operation, value }: Instruction,
  [a, b, c]: Dual[],
  { tables }: System,
): Dual {
  if (operation === 'number' || operation === 'input') return [value, 0];
  const [x, dx] = a;
  const chain = (result: number, slope: number): Dual => [result, timesOrZero(dx, slope)];
  switch (operation) {
    case 'add':
      return [x + b[0], dx + b[1]];
    case 'subtract':
      return [x - b[0], dx - b[1]];
    case 'multiply':
      return [x * b[0], timesOrZero(dx, b[0]) + timesOrZero(b[1], x)];
    case 'divide':
      return [x / b[0], timesOrZero(dx, 1 / b[0]) - timesOrZero(b[1], x / b[0] / b[0])];
    case 'negate':
      return [-x, -dx];
    case 'abs':
      return isBelow(a, [0, 0]) ? [-x, -dx] : a;
    case 'floor':
      return [Math.floor(x), 0];
    case 'min':
      return isBelow(a, b) ? a : b;
    case 'max':
      return isBelow(a, b) ? b : a;
    case 'less':
      return [Number(isBelow(a, b)), 0];
    case 'atMost':
      return [Number(!isBelow(b, a)), 0];
    case 'equal':
      return [Number(x === b[0] && dx === b[1]), 0];
    case 'choose':
      return x !== 0 || dx !== 0 ? b : c;
    case 'sqrt':
      return chain(Math.sqrt(x), 0.5 / Math.sqrt(x));
    case 'exp':
      return chain(Math.exp(x), Math.exp(x));
    case 'expm1':
      return chain(Math.expm1(x), Math.exp(x));
    case 'tanh':
      return chain(tanh(x), 1 - tanh(x) * tanh(x));
    case 'log':
      return chain(Math.log(x), 1 / x);
    case 'sin':
      return chain(Math.sin(x), Math.cos(x));
    case 'cos':
      return chain(Math.cos(x), -Math.sin(x));
    case 'asin':
      return chain(Math.asin(x), 1 / Math.sqrt(1 - x * x));
    case 'acos':
      return chain(Math.acos(x), -1 / Math.sqrt(1 - x * x));
    case 'atan':
      return chain(Math.atan(x), 1 / (1 + x * x));
    case 'power':
    case 'powerLessOne':
      return [
        (operation === 'power' ? power : powerLessOne)(x, b[0]),
        timesOrZero(dx, timesOrZero(b[0], power(x, b[0] - 1))) +
          timesOrZero(b[1], power(x, b[0]) * Math.log(x)),
      ];
    case 'lookUp': {
      const table = tables[x];
      const i = segmentOf(table, b[0]);
      const slope = table.steps
        ? 0
        : (table.y[i + 1] - table.y[i]) / (table.x[i + 1] - table.x[i]) || 0;
      return [lookUp(table, b[0]), timesOrZero(b[1], slope)];
    }
  }
}
