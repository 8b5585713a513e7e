// One event in a node, written as arithmetic. An event is one individual who takes a flow, or who moves
// to a neighbour. Each possible event gets the value 1 if it is the chosen one and 0 if not, and those
// values are added to the stocks, so the compiled code has no branch that depends on chance.
import { type Calculation, guardRounding, type System } from '@episweep/language';
import { NodeRates, type Span } from './node-rates.js';

/** Stands in for a rate that is not finite, and unlike that vanishes where the flow's source is empty. */
export const UNBOUNDED: number = 1e300;

/** The numbers here are indices of instructions, and the arrays follow the order of the stocks. */
export class EventFormulas {
  /** The system whose stocks and time are the inputs of `calculation`. */
  readonly system: System;
  readonly calculation: Calculation;
  readonly timeInputs: ReadonlyMap<number, Span>;

  /** An input: the rate at which each individual moves. */
  readonly mobility: number;
  /** An input: a uniform number that chooses the event. From `rate` up, it chooses none. */
  readonly pick: number;

  /**
   * A flow that does not change with the time has its rate of events remembered in the node, negative if it
   * runs backward. For each such flow: the input that takes the remembered rate, and its present value.
   */
  readonly remembered: { readonly input: number; readonly value: number }[] = [];

  /** The rate of all events in the node, and a bound on that for the present window of time. */
  readonly rate: number;
  readonly ceiling: number;
  /** What the chosen flow adds to each stock, and how many leave each stock for a neighbour. */
  readonly changes: readonly number[];
  readonly leavers: readonly number[];
  /** 1 if the event is a flow. */
  readonly isFlow: number;

  constructor(unguarded: System) {
    const system = (this.system = guardRounding(unguarded));
    const { calculation: c, rates, bounds, timeInputs } = new NodeRates(system);
    [this.calculation, this.timeInputs] = [c, timeInputs];
    [this.mobility, this.pick] = [c.input('parameter'), c.input('stock')];
    const { stocks, definition } = system;
    const { flows } = definition;
    const [zero, one] = [c.number(0), c.number(1)];
    const times = (a: number, b: number): number => (b === one ? a : c.apply('multiply', a, b));
    const minus = (a: number, b: number): number => (b === zero ? a : c.apply('subtract', a, b));
    const plus = (a: number, b: number): number => (a === zero ? b : c.apply('add', a, b));
    const sum = (terms: readonly number[]): number => terms.reduce(plus, zero);
    const isNegative = (rate: number): number => c.apply('less', rate, zero);
    const hasAnyone = (stock: number): number =>
      stock < 0 ? one : c.apply('less', zero, stocks[stock]);

    // As in `compartments`, a negative rate runs its flow backward, and nobody leaves an empty stock.
    const eventRate = (rate: number, flow: number): number => {
      const [size, limit] = [c.apply('abs', rate), c.number(UNBOUNDED)];
      const [from, to] = [flows[flow].from, flows[flow].to].map(hasAnyone);
      const hasSource = plus(from, times(isNegative(rate), minus(to, from)));
      return times(c.apply('choose', c.apply('less', size, limit), size, limit), hasSource);
    };
    const signOf = (rate: number): number => minus(one, times(isNegative(rate), c.number(2)));
    const signedRates = rates.map((rate, flow) => {
      const value = times(eventRate(rate, flow), signOf(rate));
      if (c.instructions[rate].onTime) return value;
      const input = c.input('stock');
      this.remembered.push({ input, value });
      return input;
    });
    const flowRates = signedRates.map((rate) => c.apply('abs', rate));
    const moveRates = stocks.map((stock) => times(this.mobility, stock));
    const flowCeilings = bounds.map(([low, high], flow) =>
      low === high
        ? eventRate(low, flow)
        : c.apply('max', eventRate(low, flow), eventRate(high, flow)),
    );
    this.rate = sum([...flowRates, ...moveRates]);
    this.ceiling = sum([...flowCeilings, ...moveRates]);

    let runningSum = zero;
    const isReached = [...flowRates, ...moveRates].map((rate) =>
      c.apply('less', this.pick, (runningSum = plus(runningSum, rate))),
    );
    const isChosen = isReached.map((reached, i) => minus(reached, isReached[i - 1] ?? zero));
    const taken = signedRates.map((rate, flow) => times(isChosen[flow], signOf(rate)));
    this.changes = stocks.map((_, stock) =>
      minus(
        sum(taken.filter((_, flow) => flows[flow].to === stock)),
        sum(taken.filter((_, flow) => flows[flow].from === stock)),
      ),
    );
    this.leavers = isChosen.slice(flows.length);
    this.isFlow = isReached[flows.length - 1] ?? zero;
  }

  /** The inputs that follow the start of a node's record: the stocks, and then the remembered rates. */
  get recorded(): number[] {
    return [...this.system.stocks, ...this.remembered.map(({ input }) => input)];
  }
}
