// A definition's flows as one individual meets them. Here a stock stands for the number of the
// individual's neighbours in that stock, and the "degree" is the value of `neighbours`.
import {
  Bounds,
  Calculation,
  CompiledSystem,
  guardRounding,
  type Instruction,
  type System,
} from '@episweep/language';
import { linearForms, powersOf, sumsOfAll } from './forms.js';
import { individualRates } from './individual-rate.js';

/** The name, in a rate, of the number of adjacent nodes. */
export const NEIGHBOURS: string = 'neighbours';

/** Values that differ by this share count as equal in a test, so that 3 ≥ 0.1 · 30 holds. */
const SLACK: number = 1e-13;

/** A number that `LocalRules` computes, and what it depends on. */
export interface Output {
  /** Its place among the compiled system's `rates`. */
  readonly index: number;
  /** The index of its flow in the definition. */
  readonly flow: number;
  readonly stocks: readonly number[];
  readonly usesDegree: boolean;
  readonly onTime: boolean;
}

/** The rate that each neighbour in the stock `source` adds to a flow. */
export interface Term extends Output {
  readonly source: number;
  /** Whether it is in inverse proportion to the degree, as in `beta * I / neighbours`. */
  readonly isShared: boolean;
}

/** A flow with a rate. The output is that rate for one individual. */
export interface LocalFlow extends Output {
  readonly from: number;
  readonly to: number;
  /** The same rate as a sum, if it is linear in the numbers of neighbours. */
  readonly terms: readonly Term[] | undefined;
}

export class LocalRules {
  readonly flows: readonly LocalFlow[];
  /** Its `rates` are the outputs, and its `stocks` end with the degree. */
  readonly system: System;
  private compiledSystem: CompiledSystem | undefined;
  private bounding: { bounds: Bounds; system: System; needed: number[][] } | undefined;

  /** With `isFull`, no node is empty and no link has a weight, so the sum of all stocks is the degree. */
  constructor(whole: System, isFull: boolean) {
    const plain = whole.calculation.copy();
    const rates = individualRates(whole, plain);
    const degree = whole.parameters.get(NEIGHBOURS) ?? plain.input('parameter');
    const inputs = [...whole.stocks, degree];
    const sums = isFull ? sumsOfAll(plain, whole.stocks) : new Set<number>();
    const outputs: number[] = [];
    const linear = linearForms(plain, whole.stocks, sums);
    const written = whole.definition.flows.flatMap(({ from, to, delay }, flow) => {
      if (delay) return [];
      const form = linear[rates[flow]];
      const index = outputs.push(rates[flow]) - 1;
      const terms =
        form && Array.from(form, ([source, rate]) => ({ source, index: outputs.push(rate) - 1 }));
      return [{ from, to, flow, index, terms }];
    });

    const calculation = new Calculation();
    const moved: number[] = [];
    const newInputs = inputs.map(() => calculation.input('stock'));
    plain.instructions.forEach((instruction, i) => {
      const input = sums.has(i) ? whole.stocks.length : inputs.indexOf(i);
      moved.push(input >= 0 ? newInputs[input] : copyGuarded(calculation, instruction, moved));
    });
    const parameters = [...whole.parameters].filter(([name]) => name !== NEIGHBOURS);
    this.system = {
      ...whole,
      calculation,
      parameters: new Map(parameters.map(([name, input]) => [name, moved[input]])),
      time: moved[whole.time],
      stocks: newInputs,
      rates: outputs.map((output) => moved[output]),
      initial: [],
      variables: [],
      changes: [],
      extras: [],
    };

    const describe = (index: number, flow: number): Output => {
      const needed = new Set(calculation.needed([this.system.rates[index]]));
      return {
        index,
        flow,
        stocks: [...whole.stocks.keys()].filter((stock) => needed.has(newInputs[stock])),
        usesDegree: needed.has(moved[degree]),
        onTime: needed.has(this.system.time),
      };
    };
    const powers = powersOf(plain, new Set([degree, ...sums]));
    this.flows = written.map(({ from, to, flow, index, terms }) => ({
      ...describe(index, flow),
      from,
      to,
      terms: terms?.map((term) => ({
        ...describe(term.index, flow),
        source: term.source,
        isShared: powers[outputs[term.index]] === -1,
      })),
    }));
  }

  get compiled(): CompiledSystem {
    return (this.compiledSystem ??= new CompiledSystem(this.system));
  }

  /** The least and the most that an output can be, where each parameter, each of `system.stocks` and the time lie in a range. */
  bound(
    { index }: Output,
    parameter: (i: number) => Range,
    stock: (i: number) => Range,
    [start, end]: Range,
  ): Range {
    if (!this.bounding) {
      const system = guardRounding(this.system);
      const needed = system.rates.map((rate) => system.calculation.needed([rate]));
      this.bounding = { bounds: new Bounds(system, true), system, needed };
    }
    const { bounds, system, needed } = this.bounding;
    const { low, high } = bounds;
    [...system.parameters.values()].forEach((at, i) => ([low[at], high[at]] = parameter(i)));
    system.stocks.forEach((at, i) => ([low[at], high[at]] = stock(i)));
    bounds.compute(needed[index], start, end);
    return [low[system.rates[index]], high[system.rates[index]]];
  }
}

export type Range = readonly [low: number, high: number];

/** Copies an instruction, so that 0/0 and 0·∞ are 0 where they count neighbours, and rounding decides no test. */
function copyGuarded(calculation: Calculation, instruction: Instruction, moved: number[]): number {
  const { operation, value, onTime } = instruction;
  if (operation === 'input') return calculation.input(onTime ? 'time' : 'parameter');
  if (operation === 'number') return calculation.number(value);
  const args = instruction.args.map((arg) => moved[arg]);
  const result = calculation.apply(operation, ...args);
  if (!calculation.instructions[result].onStocks) return result;
  const [a, b] = args;
  const unlessZero = (test: number, otherwise: number): number =>
    calculation.apply('choose', test, otherwise, calculation.number(0));
  const raised = (x: number): number =>
    calculation.apply(
      'add',
      x,
      calculation.apply('multiply', calculation.apply('abs', x), calculation.number(SLACK)),
    );
  if (operation === 'divide') return unlessZero(a, result);
  if (operation === 'multiply') return unlessZero(a, unlessZero(b, result));
  if (operation === 'less') return calculation.apply('less', raised(a), b);
  if (operation === 'atMost') return calculation.apply('atMost', a, raised(b));
  return result;
}
