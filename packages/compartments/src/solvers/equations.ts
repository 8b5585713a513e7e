// A system is a model's stocks (compartments) and flows, with their expressions as one list of
// instructions.
import {
  CompiledSystem,
  Derivatives,
  link,
  type Probe,
  switchesOf,
  type System,
  testsOf,
} from '@episweep/language';
import type { Values } from '@episweep/model';
import {
  HAS_UNDERFLOWED,
  type LoopSlots,
  REPLACEMENT,
  SAME_PEAK,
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
  /**
   * For each variable: its highest value, or −∞ until it has one, the first time of that value, and its
   * value at that time, which rounding may since have exceeded.
   */
  readonly variablePeaks: Float64Array;
  readonly variablePeakTimes: Float64Array;
  private readonly variableLevels: Float64Array;
  /** Those six as one array. */
  readonly extremes: Float64Array;
  /** For each stock, whether it is a switch, which holds any number and not individuals. */
  readonly switches: readonly boolean[];
  /** For the events: their tests, all of their new values, and each one's `at` and `every`, or else Infinity. */
  readonly tests: Probe;
  readonly newValues: Probe;
  readonly eventTimes: Probe;
  /** The variables, without the work for the rates. */
  readonly variablesAlone: Probe;
  /** The rows that the last call of a step loop wrote, each with the stocks and then the variables. */
  readonly log: Float64Array;
  private readonly underflow: Float64Array;
  private readonly loopSlots: LoopSlots;
  private readonly loops: Partial<Record<'map' | 'rk4', StepLoop>> = {};

  private ownDerivatives: Derivatives | undefined;

  constructor(system: System) {
    const count = system.stocks.length;
    const variables = system.variables.length;
    const logLength = LOG_ROWS * (count + variables);
    const probed = system.events.reduce((sum, { set }) => sum + 3 + set.size, variables);
    super(system, 3 * (count + variables) + 2 + logLength + probed);
    const [peaks, peakTimes, lows] = [0, 1, 2].map((i) => this.firstSpareSlot + i * count);
    const [variablePeaks, variablePeakTimes, variableLevels, underflow] = [0, 1, 2, 3].map(
      (i) => lows + count + i * variables,
    );
    const log = underflow + 2;
    this.loopSlots = {
      ...this.slots,
      peaks,
      peakTimes,
      lows,
      variablePeaks,
      variablePeakTimes,
      variableLevels,
      underflow,
      log,
    };
    this.variablePeaks = this.arrayAt(variablePeaks, variables);
    this.variablePeakTimes = this.arrayAt(variablePeakTimes, variables);
    this.variableLevels = this.arrayAt(variableLevels, variables);
    this.peaks = this.arrayAt(peaks, count);
    this.peakTimes = this.arrayAt(peakTimes, count);
    this.lows = this.arrayAt(lows, count);
    this.underflow = this.arrayAt(underflow, 2);
    this.log = this.arrayAt(log, logLength);
    this.extremes = this.arrayAt(peaks, underflow - peaks);

    const { calculation, events } = this.guarded;
    const never = (): number => calculation.number(Infinity);
    let slot = log + logLength;
    const probe = (results: readonly number[]): Probe =>
      this.probeAt((slot += results.length) - results.length, results);
    this.tests = probe(testsOf(events));
    this.newValues = probe(events.flatMap(({ set }) => [...set.values()]));
    this.eventTimes = probe(events.flatMap(({ at, every }) => [at ?? never(), every ?? never()]));
    this.variablesAlone = probe(this.guarded.variables);
    this.switches = switchesOf(system);
  }

  get derivatives(): Derivatives {
    return (this.ownDerivatives ??= new Derivatives(this.system));
  }

  /** The farthest that any stock has been from zero, other than a switch. */
  largestSize(): number {
    const { peaks, lows, switches } = this;
    let largest = 0;
    for (let i = 0; i < peaks.length; i++)
      if (!switches[i]) largest = Math.max(largest, Math.abs(peaks[i]), -lows[i]);
    return largest;
  }

  /** Counts a stock's value at time t towards its peak. The peak keeps its time if it rises by under the share `tie`. */
  notePeak(stock: number, value: number, t: number, tie: number): void {
    const peak = this.peaks[stock];
    if (!(value > peak)) return;
    this.peaks[stock] = value;
    if (value - peak > tie * Math.abs(peak)) this.peakTimes[stock] = t;
  }

  /** Counts a variable's value at time t towards its peak. */
  noteVariable(variable: number, value: number, t: number): void {
    if (!(value > this.variablePeaks[variable])) return;
    this.variablePeaks[variable] = value;
    if (value - this.variableLevels[variable] < SAME_PEAK * Math.abs(value)) return;
    this.variableLevels[variable] = value;
    this.variablePeakTimes[variable] = t;
  }

  /** Counts the present stocks, at the time t of an event, towards their extremes. */
  noteExtremes(t: number): void {
    const { stocks, lows } = this;
    for (let i = 0; i < stocks.length; i++) {
      lows[i] = Math.min(lows[i], stocks[i]);
      this.notePeak(i, stocks[i], t, SAME_PEAK);
    }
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
    this.variablePeaks.fill(-Infinity);
    this.variableLevels.fill(-Infinity);
    this.variablePeakTimes.fill(NaN);
    for (let i = 0; i < this.lows.length; i++) this.lows[i] = Math.min(0, this.stocks[i]);
  }
}
