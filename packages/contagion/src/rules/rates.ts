// The rates of a definition at one point, which is one value for each parameter. A "neighbourhood" is
// an array with the number of an individual's neighbours in each stock, and then its degree.
import type { Delay } from '@episweep/language';
import { EpisweepError } from '@episweep/model';
import type { Point } from '../settings.js';
import { leadBackToInfection } from './infected-stocks.js';
import type { LocalFlow, LocalRules, Output, Range } from './local-rules.js';
import type { Rules } from './rules.js';

/** Stands for any number of neighbours, or any sum of their weights. */
const ANY_COUNT: Range = [0, 1e110];

/** A rate this little below 0 is the rounding of one that is 0, as in 1 + cos(t). */
const ROUNDING: number = 1e-12;

/** The most stocks whose presence fits into the bits of one number. */
const MOST_STOCKS_IN_MASK: number = 53;

export interface DelayedFlow {
  readonly flow: number;
  readonly from: number;
  readonly to: number;
  readonly kind: Delay['kind'];
  readonly mean: number;
  readonly sd: number;
}

export class Rates {
  readonly stockCount: number;
  readonly delays: readonly DelayedFlow[];
  /** The value that the definition gives each stock at the start. */
  readonly initial: readonly number[];
  private readonly local: LocalRules;
  private readonly parameters: Float64Array;
  private possibleFlows: readonly LocalFlow[] | undefined;
  private readonly canFlowByMask: Map<number, boolean> = new Map();

  /** `end` is the time at which a run ends. */
  constructor(
    readonly rules: Rules,
    readonly point: Point,
    readonly end: number,
    hasWeights: boolean = false,
  ) {
    const { totals, system } = rules;
    this.stockCount = rules.names.length;
    this.local = point.dilution > 0 || hasWeights ? rules.general : rules.whenFull;
    this.parameters = Float64Array.from(system.parameters.keys(), (name) => Number(point[name]));
    totals.reset(point);
    this.initial = [...totals.stocks];
    this.delays = system.definition.flows
      .flatMap(({ from, to, delay }, flow) => (delay ? [{ flow, from, to, kind: delay.kind }] : []))
      .map((delay, i) => ({ ...delay, mean: totals.extras[2 * i], sd: totals.extras[2 * i + 1] }));
  }

  /** Every flow that has a rate. */
  get allFlows(): readonly LocalFlow[] {
    return this.local.flows;
  }

  /** Those whose rate is not always 0 at this point. */
  get flows(): readonly LocalFlow[] {
    return (this.possibleFlows ??= this.allFlows.filter((flow) => !this.vanishes(flow, [])));
  }

  /** Whether an individual can be infected more than once. */
  get canReinfect(): boolean {
    const { flows } = this.rules.system.definition;
    const possible = [...this.flows, ...this.delays].map(({ flow }) => flows[flow]);
    return leadBackToInfection(this.rules.entryStock ?? 0, possible);
  }

  /** Every output, by its index. The array is overwritten by the next call, also of another point. */
  evaluate(neighbourhood: Float64Array, time: number): Float64Array {
    const { compiled } = this.local;
    const { parameters, stocks } = compiled;
    for (let i = 0; i < parameters.length; i++) parameters[i] = this.parameters[i];
    for (let i = 0; i < stocks.length; i++) stocks[i] = neighbourhood[i];
    compiled.evaluate(time);
    return compiled.rates;
  }

  /** A neighbourhood with these numbers in some stocks, and the rest of its degree in the first. */
  neighbourhood(degree: number, counts: Iterable<readonly [number, number]> = []): Float64Array {
    const neighbourhood = new Float64Array(this.stockCount + 1);
    neighbourhood[0] = neighbourhood[this.stockCount] = degree;
    for (const [stock, count] of counts) {
      neighbourhood[0] -= count;
      neighbourhood[stock] += count;
    }
    return neighbourhood;
  }

  /** Bounds on an output in one neighbourhood, over a span of time. */
  bound(output: Output, neighbourhood: Float64Array, times: Range): Range {
    return this.boundOver(output, (i) => [neighbourhood[i], neighbourhood[i]], times);
  }

  /** Whether an output is surely 0 at all times, while no neighbour is in any of these stocks. */
  vanishes(output: Output, absent: readonly number[]): boolean {
    const counts = (stock: number): Range => (absent.includes(stock) ? [0, 0] : ANY_COUNT);
    return this.boundOver(output, counts, [0, this.end]).every((bound) => bound === 0);
  }

  /**
   * A few stocks, of which a neighbour must be in one for this flow to happen. Undefined if it may
   * happen where all neighbours are in the first stock.
   */
  triggersOf(flow: LocalFlow): number[] | undefined {
    let triggers = flow.stocks.filter((stock) => stock > 0);
    if (!this.vanishes(flow, triggers)) return undefined;
    for (const stock of triggers.toReversed()) {
      const fewer = triggers.filter((other) => other !== stock);
      if (this.vanishes(flow, fewer)) triggers = fewer;
    }
    return triggers;
  }

  /** Whether individuals may leave this stock with nothing but the first stock around them. */
  isRestless(stock: number): boolean {
    return (
      this.delays.some(({ from }) => from === stock) ||
      this.flows.some((flow) => flow.from === stock && !this.triggersOf(flow))
    );
  }

  /** Whether any flow could happen in some arrangement of these totals of the stocks. */
  canFlow(totals: Int32Array): boolean {
    if (totals.length > MOST_STOCKS_IN_MASK) return this.findFlow(totals);
    let mask = 0;
    for (let stock = 0; stock < totals.length; stock++) mask = 2 * mask + Number(totals[stock] > 0);
    let canFlow = this.canFlowByMask.get(mask);
    if (canFlow === undefined) this.canFlowByMask.set(mask, (canFlow = this.findFlow(totals)));
    return canFlow;
  }

  /** Says why a value cannot be a flow's rate. Undefined if it can. */
  faultOf(
    { flow }: Output,
    rate: number,
    neighbourhood: Float64Array,
    time: number,
  ): string | undefined {
    if (rate >= -ROUNDING && rate < Infinity) return undefined;
    const { rules } = this;
    const value = Number.isNaN(rate) ? 'no number' : Number(rate.toPrecision(6));
    return `${rules.describe(flow)} has the rate "${rules.system.definition.flows[flow].rate.text}", which is ${value} for one individual${this.describe(flow, neighbourhood, time)}. A rate must be a finite number, and not below 0.`;
  }

  /** The rate, unless it cannot be one. */
  checked(output: Output, rate: number, neighbourhood: Float64Array, time: number): number {
    if (rate >= 0 && rate < Infinity) return rate;
    const fault = this.faultOf(output, rate, neighbourhood, time);
    if (fault) throw new EpisweepError('input', fault);
    return 0;
  }

  /** The circumstances on which a flow's rate depends, in words that follow "an individual". */
  describe(flow: number, neighbourhood: Float64Array, time: number): string {
    const { stocks = [], usesDegree, onTime } = this.allFlows.find((f) => f.flow === flow) ?? {};
    const counts = stocks.map((stock) => `${this.rules.names[stock]} = ${neighbourhood[stock]}`);
    if (usesDegree) counts.push(`neighbours = ${neighbourhood[this.stockCount]}`);
    return `${counts.length > 0 ? ` with ${counts.join(', ')}` : ''}${onTime ? ` at t = ${time}` : ''}`;
  }

  private findFlow(totals: Int32Array): boolean {
    const absent = [...totals.keys()].filter((stock) => totals[stock] === 0);
    return (
      this.delays.some(({ from }) => totals[from] > 0) ||
      this.flows.some((flow) => totals[flow.from] > 0 && !this.vanishes(flow, absent))
    );
  }

  private boundOver(output: Output, counts: (stock: number) => Range, times: Range): Range {
    const { parameters } = this;
    return this.local.bound(output, (i) => [parameters[i], parameters[i]], counts, times);
  }
}
