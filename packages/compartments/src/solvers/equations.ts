// A system is a model's stocks (compartments) and flows, with their expressions as one list of
// instructions.
import { CompiledSystem, link, type System } from '@episweep/language';
import type { Values } from '@episweep/model';
import {
  HAS_UNDERFLOWED,
  type LoopSlots,
  REPLACEMENT,
  type StepLoop,
  stepLoopRoutine,
} from './step-loop.js';

/** The rows of `series` that one call of a step loop can write. */
export const LOG_ROWS: number = 256;

/** A compiled system during a run: the extremes of its stocks so far, and the loops that take fixed steps. */
export class Equations extends CompiledSystem {
  /** For each stock: its highest value, the first time of that value, and its lowest value or else 0. */
  readonly peaks: Float64Array;
  readonly peakTimes: Float64Array;
  readonly lows: Float64Array;
  /** The rows that the last call of a step loop wrote, each with the stocks and then the variables. */
  readonly log: Float64Array;
  private readonly underflow: Float64Array;
  private readonly loopSlots: LoopSlots;
  private readonly loops: Partial<Record<'map' | 'rk4', StepLoop>> = {};

  constructor(system: System) {
    const count = system.stocks.length;
    const logLength = LOG_ROWS * (count + system.variables.length);
    super(system, 3 * count + 2 + logLength);
    const [peaks, peakTimes, lows, underflow] = [0, 1, 2, 3].map(
      (i) => this.firstSpareSlot + i * count,
    );
    const log = underflow + 2;
    this.loopSlots = { ...this.slots, peaks, peakTimes, lows, underflow, log };
    this.peaks = this.arrayAt(peaks, count);
    this.peakTimes = this.arrayAt(peakTimes, count);
    this.lows = this.arrayAt(lows, count);
    this.underflow = this.arrayAt(underflow, 2);
    this.log = this.arrayAt(log, logLength);
  }

  /** The loop of one method, which is compiled when it is first needed. */
  stepLoop(method: 'map' | 'rk4'): StepLoop {
    return (this.loops[method] ??= link(
      this.system,
      { loop: stepLoopRoutine(this.guarded, this.loopSlots, method === 'rk4') },
      this.memory,
    ).loop);
  }

  /** Whether a stock has fallen below `SMALLEST_STOCK` since the last reset. */
  get hasUnderflowed(): boolean {
    return this.underflow[HAS_UNDERFLOWED] > 0;
  }

  markUnderflow(): void {
    this.underflow[HAS_UNDERFLOWED] = 1;
  }

  /** Starts a run. The step loops will give the value `replacement` to a stock that underflows. */
  override reset(point: Values, replacement: number = 0): void {
    super.reset(point);
    this.underflow[HAS_UNDERFLOWED] = 0;
    this.underflow[REPLACEMENT] = replacement;
    this.peaks.set(this.stocks);
    this.peakTimes.fill(0);
    for (let i = 0; i < this.lows.length; i++) this.lows[i] = Math.min(0, this.stocks[i]);
  }
}
