import { memoryOf, type Values } from '@episweep/model';
import { guardRounding } from '../rounding.js';
import type { System } from '../system.js';
import { link } from './arithmetic.js';
import {
  evaluator,
  HAS_UNDERFLOWED,
  type March,
  marcher,
  PARTS,
  REPLACEMENT,
  type Slots,
  starter,
} from './routines.js';

/** Rows that the log has room for. */
export const LOG_ROWS: number = 256;

/** A system compiled to WebAssembly, and the memory that it works on. */
export class Equations {
  readonly stocks: Float64Array;
  readonly variables: Float64Array;
  readonly rates: Float64Array;
  readonly changes: Float64Array;
  readonly extras: Float64Array;
  /** For each stock so far: its highest value, the first time of that, and its lowest value below 0. */
  readonly peaks: Float64Array;
  readonly peakTimes: Float64Array;
  readonly lows: Float64Array;
  readonly parameters: Float64Array;
  /** The stocks and then the variables: as they are now, and as the last march logged them, row by row. */
  readonly row: Float64Array;
  readonly log: Float64Array;

  /** Fills `variables`, `rates` and `changes`, for `stocks` at a time. */
  readonly evaluate: (t: number) => void;
  readonly map: March;
  readonly rk4: March;
  private readonly start: () => void;
  private readonly underflow: Float64Array;

  constructor(readonly system: System) {
    const width = system.stocks.length + system.variables.length;
    const { parameters, variables, rates, extras } = system;
    const lengths: Partial<Slots> = {
      parameters: parameters.size,
      variables: variables.length,
      rates: rates.length,
      extras: extras.length,
      underflow: 2,
      log: LOG_ROWS * width,
    };
    const lengthOf = (part: keyof Slots): number => lengths[part] ?? system.stocks.length;
    const slots = {} as Slots;
    const end = PARTS.reduce((slot, part) => (slots[part] = slot) + lengthOf(part), 0);
    const memory = memoryOf(8 * end);
    [
      this.parameters,
      this.stocks,
      this.variables,
      this.rates,
      this.changes,
      this.extras,
      this.peaks,
      this.peakTimes,
      this.lows,
      this.underflow,
      this.log,
    ] = PARTS.map((part) => new Float64Array(memory.buffer, 8 * slots[part], lengthOf(part)));
    this.row = new Float64Array(memory.buffer, 8 * slots.stocks, width);
    const guarded = guardRounding(system);
    const routines = {
      start: starter(guarded, slots),
      evaluate: evaluator(guarded, slots),
      map: marcher(guarded, slots, false),
      rk4: marcher(guarded, slots, true),
    };
    ({
      start: this.start,
      evaluate: this.evaluate,
      map: this.map,
      rk4: this.rk4,
    } = link(system, routines, memory));
  }

  /** Whether a stock has fallen below the smallest since the last reset. */
  get hasUnderflowed(): boolean {
    return this.underflow[HAS_UNDERFLOWED] > 0;
  }

  markUnderflow(): void {
    this.underflow[HAS_UNDERFLOWED] = 1;
  }

  /**
   * Takes a point's parameters, and sets the stocks and `extras` to their initial values. A march will give a
   * stock that underflows the value `replacement`.
   */
  reset(point: Values, replacement: number = 0): void {
    this.underflow[HAS_UNDERFLOWED] = 0;
    this.underflow[REPLACEMENT] = replacement;
    let i = 0;
    for (const name of this.system.parameters.keys()) this.parameters[i++] = Number(point[name]);
    this.start();
    this.peaks.set(this.stocks);
    this.peakTimes.fill(0);
    for (i = 0; i < this.lows.length; i++) this.lows[i] = Math.min(0, this.stocks[i]);
  }
}
