// Finds the pulses that a changing stock sets off, as in exp(−((S − 500)/0.01)²). Their times are not known
// before the run, so each rate is searched along the straight line between two states that the solver reached.
import { Bounds, type Operation, type System } from '@episweep/language';
import type { Equations } from '../solvers/equations.js';

/** A rate has a pulse if it rises or falls beyond its values at both ends of the line by this share of its size. */
const PULSE_HEIGHT: number = 0.25;

/** A pulse is narrow if the rate has come back by this share of its size on both sides. */
const NARROW_FALL: number = 0.5;

/** A pulse that moves less than this share of the population is not searched for. */
const NEGLIGIBLE_SHARE: number = 1e-13;

/** The edge of a pulse is placed well enough if its error is below this share of the stock's largest value. */
const LARGEST_JUMP_ERROR: number = 1e-5;

/** The shortest part of a line that is searched, as a share of the line. */
const SHORTEST_PART: number = 1e-13;

/** The most parts of one line that are bounded. It ends the search where the bounds never tighten. */
const MOST_PARTS: number = 400;

/** These operations make no narrow feature out of arguments that have none. */
const SMOOTH: readonly Operation[] = [
  'input',
  'add',
  'subtract',
  'negate',
  'multiply',
  'log',
  'sqrt',
];

/** The rates in which a stock could set off a pulse. Mass action, also divided by a sum of stocks, cannot. */
export function ratesWithStockPulses({ calculation, rates }: System): number[] {
  const { instructions } = calculation;
  const isProduct = (i: number): boolean =>
    instructions[i].operation === 'multiply' &&
    instructions[i].args.every((arg) => instructions[arg].onStocks);
  const mayPulse = (i: number): boolean =>
    instructions[i].operation === 'divide'
      ? calculation.needed([instructions[i].args[1]]).some(isProduct)
      : instructions[i].onStocks && !SMOOTH.includes(instructions[i].operation);
  return [...new Set(rates)].filter((rate) => calculation.needed([rate]).some(mayPulse));
}

/** Searches rates along a line, on which the position 0 is the earlier state and 1 is the present stocks. */
export class StockPulseSearch {
  /** Set by a solver that saw a pulse and could not follow it. */
  hasMissed: boolean = false;
  /** For each stock, the most that a jump in its rate moved it within one of rk45's shortest steps. */
  private readonly jumpErrors: Float64Array;
  private readonly bounds: Bounds;
  private readonly parameters: readonly number[];
  /** For each rate, the instructions that it needs, ending with its own. */
  private readonly instructionsOfRates: readonly (readonly number[])[];
  private earlier: Float64Array;
  private startTime: number = 0;
  private endTime: number = 0;
  /** A pulse with less area than this is negligible. */
  private leastArea: number = 0;

  // The state of one search, which is for the highest value of sign × rate.
  private needed: readonly number[] = [];
  private sign: number = 1;
  private highestEnd: number = 0;
  private highest: number = 0;
  private highestAt: number = 0;
  private size: number = 0;
  private partsLeft: number = 0;

  constructor(
    private readonly equations: Equations,
    rates: readonly number[],
  ) {
    const { system, stocks } = equations;
    this.bounds = new Bounds(system);
    this.parameters = [...system.parameters.values()];
    this.instructionsOfRates = rates.map((rate) => system.calculation.needed([rate]));
    this.earlier = stocks;
    this.jumpErrors = new Float64Array(stocks.length);
  }

  /** Forgets what the last run found. */
  reset(): void {
    this.hasMissed = false;
    this.jumpErrors.fill(0);
  }

  /** Notes the error that a jump left in a stock, in a step that could not be made shorter. */
  addJumpError(stock: number, error: number): void {
    this.jumpErrors[stock] = Math.max(this.jumpErrors[stock], error);
  }

  /** Whether the run that has just ended missed a pulse, or placed the edges of one too roughly. */
  hasDoubts(): boolean {
    const { peaks, lows } = this.equations;
    return (
      this.hasMissed ||
      this.jumpErrors.some((error, i) => error > LARGEST_JUMP_ERROR * Math.max(peaks[i], -lows[i]))
    );
  }

  /** Takes the line from the stocks `earlier` at `startTime` to the present stocks at `endTime`. */
  setLine(earlier: Float64Array, startTime: number, endTime: number): void {
    this.earlier = earlier;
    this.startTime = startTime;
    this.endTime = endTime;
    this.leastArea = 0;
    for (let i = 0; i < earlier.length; i++)
      this.leastArea += NEGLIGIBLE_SHARE * Math.abs(earlier[i]);
    for (let i = 0; i < this.parameters.length; i++)
      this.bounds.fix(this.parameters[i], this.equations.parameters[i]);
  }

  /** Whether a pulse lies between the line's ends, where neither end shows it. */
  hasHiddenPulse(): boolean {
    // Each rate is searched twice: for a rise, and with the sign −1 for a dip.
    for (let i = 0; i < 2 * this.instructionsOfRates.length; i++) {
      this.findHighest(this.instructionsOfRates[i >> 1], i & 1 ? -1 : 1);
      if (this.highest - this.highestEnd > PULSE_HEIGHT * this.size) return true;
    }
    return false;
  }

  /** Whether the line has a pulse that is over within `reach`, a share of the line, on both sides. */
  hasNarrowPulse(reach: number): boolean {
    for (let i = 0; i < 2 * this.instructionsOfRates.length; i++) {
      this.findHighest(this.instructionsOfRates[i >> 1], i & 1 ? -1 : 1);
      const beside = Math.max(
        this.valueAt(this.highestAt - reach),
        this.valueAt(this.highestAt + reach),
      );
      if (this.highest - beside > NARROW_FALL * this.size) return true;
    }
    return false;
  }

  /** Finds the highest value of sign × rate to within `PULSE_HEIGHT`, by branch and bound. */
  private findHighest(needed: readonly number[], sign: number): void {
    this.needed = needed;
    this.sign = sign;
    const first = this.valueAt(0);
    const last = this.valueAt(1);
    this.highest = this.highestEnd = Math.max(first, last);
    this.highestAt = first > last ? 0 : 1;
    this.size = Math.max(Math.abs(first), Math.abs(last));
    this.partsLeft = MOST_PARTS;
    this.searchPart(0, 1);
  }

  private searchPart(from: number, to: number): void {
    if (to - from < SHORTEST_PART || this.partsLeft-- <= 0) return;
    const room = this.upperBound(from, to) - this.highest;
    const area = room * (to - from) * (this.endTime - this.startTime);
    if (!(room > PULSE_HEIGHT * this.size && area > this.leastArea)) return;
    const middle = (from + to) / 2;
    const value = this.valueAt(middle);
    if (value > this.highest) {
      this.highest = value;
      this.highestAt = middle;
      this.size = Math.max(this.size, Math.abs(value));
    }
    this.searchPart(from, middle);
    this.searchPart(middle, to);
  }

  /** NaN where the rate is not finite. */
  private valueAt(position: number): number {
    const value = this.upperBound(position, position);
    return Number.isFinite(value) ? value : NaN;
  }

  /** An upper bound of sign × rate between two positions. Beyond the line's ends, only the stocks go on. */
  private upperBound(from: number, to: number): number {
    const { bounds, earlier, needed } = this;
    const { stocks, system } = this.equations;
    for (let i = 0; i < stocks.length; i++) {
      const first = earlier[i] + from * (stocks[i] - earlier[i]);
      const last = earlier[i] + to * (stocks[i] - earlier[i]);
      bounds.low[system.stocks[i]] = Math.min(first, last);
      bounds.high[system.stocks[i]] = Math.max(first, last);
    }
    bounds.compute(needed, this.timeAt(from), this.timeAt(to));
    const rate = needed[needed.length - 1];
    return this.sign > 0 ? bounds.high[rate] : -bounds.low[rate];
  }

  private timeAt(position: number): number {
    return this.startTime + Math.min(1, Math.max(0, position)) * (this.endTime - this.startTime);
  }
}
