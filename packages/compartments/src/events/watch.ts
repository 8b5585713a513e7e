// What a solver must look at between its steps, for a definition with `events` or `variables`.
import { countFitting } from '@episweep/language';
import type { Xoshiro } from '@episweep/model';
import type { Equations } from '../solvers/equations.js';
import { fractionOf } from '../solvers/fixed-steps.js';
import type { Settings } from '../solvers/settings.js';
import { Step } from '../solvers/step.js';
import { type Advance, stoppingAt } from '../solvers/stops.js';
import { resolutionAt } from '../timing/stepping.js';
import { Events } from './events.js';
import { Leaps } from './leaps.js';
import { VariablePeaks } from './variable-peaks.js';

/** In a wait for a jump that is shorter than this share of dt, a variable is taken to be highest at an end. */
const SHORT_WAIT: number = 0.01;

export class Watch {
  readonly events: Events;
  readonly variablePeaks: VariablePeaks;
  private settings!: Settings;
  private readonly step: Step;
  /** The stocks' extremes before a step that may be cut short. */
  private readonly earlierExtremes: Float64Array;
  /** The stocks for which the stops are planned: those of the start, with the present timing switches. */
  private readonly planned: Float64Array;
  /** The time at which the solver was interrupted for a new plan, or NaN. */
  private interruptedAt: number = NaN;

  /** `timingSwitches` decide when a rate jumps or has a pulse, as `since` does in `t < since + 14`. */
  constructor(
    private readonly equations: Equations,
    private readonly timingSwitches: readonly number[],
  ) {
    this.planned = equations.stocks.slice();
    this.events = new Events(equations);
    this.variablePeaks = new VariablePeaks(equations);
    this.step = new Step(equations.stocks.length);
    this.earlierExtremes = equations.extremes.slice();
  }

  /** Whether Gillespie's method must show it every jump of the stocks, and not only stop at the times of events. */
  get needsEveryJump(): boolean {
    return this.events.tests.count > 0 || this.variablePeaks.dependOnTimeAndStocks;
  }

  /** Starts a run from equations that have just been reset. */
  start(settings: Settings, generator?: Xoshiro): void {
    this.settings = settings;
    this.step.floor = settings.clamp ? 0 : -Infinity;
    this.planned.set(this.equations.stocks);
    this.interruptedAt = NaN;
    this.events.start(settings, generator);
  }

  /**
   * Fires the events that are due at time t. The states before and after count towards the peaks, and
   * those between two events do not. Returns false if the solver must return at once, because the run
   * cannot go on or needs other stops.
   */
  settle(t: number): boolean {
    const { events, variablePeaks } = this;
    const { firings } = events;
    variablePeaks.note(t);
    if (!events.settle(t)) return false;
    if (events.firings === firings) return true;
    this.equations.noteExtremes(t);
    variablePeaks.note(t);
    for (const stock of this.timingSwitches) {
      if (this.planned[stock] !== this.equations.stocks[stock]) this.interruptedAt = t;
      this.planned[stock] = this.equations.stocks[stock];
    }
    return Number.isNaN(this.interruptedAt);
  }

  /** The same after the stocks have jumped at a time when no timed event is due, and quicker. */
  settleJump(t: number): boolean {
    if (this.events.tests.changed(t) >= 0) return this.settle(t);
    if (this.variablePeaks.dependOnTime) this.variablePeaks.note(t);
    return true;
  }

  /** The first position in a step, from 0 to 1, at which a test has changed; or Infinity. */
  firstChange(step: Step): number {
    return this.events.tests.firstChange(step);
  }

  noteStep(step: Step): void {
    this.variablePeaks.noteStep(step);
  }

  /** Lets time pass while the stocks stay as they are, until a test changes. Returns that time, or Infinity. */
  wait(from: number, to: number, endsInJump: boolean = false): number {
    const { step, settings, variablePeaks } = this;
    const { stocks } = this.equations;
    const testsDependOnTime = this.events.tests.dependOnTime;
    if (!(testsDependOnTime || variablePeaks.dependOnTime) || to <= from) return Infinity;
    if (endsInJump && !testsDependOnTime && to - from < SHORT_WAIT * settings.dt) {
      variablePeaks.note(to);
      return Infinity;
    }
    for (let i = 0; i < stocks.length; i++) {
      step.start[i] = step.end[i] = stocks[i];
      step.first[i] = step.last[i] = 0;
    }
    step.t = from;
    step.h = to - from;
    step.keepBetween(from, to, settings);
    const change = this.firstChange(step);
    if (change < 1) step.h *= change;
    if (variablePeaks.dependOnTime) variablePeaks.noteStep(step);
    if (change >= 1) return change > 1 ? Infinity : to;
    // A test such as t >= 20 is meant to change at a round time.
    const time = from + step.h;
    const round = Number(time.toPrecision(11));
    return round > from && Math.abs(round - time) < resolutionAt(time, settings) ? round : time;
  }

  /**
   * Fires the events of t = 0, and makes a solver stop at the later ones and at the stops that `plan` gives for
   * some stocks. Undefined if the run fails at t = 0.
   */
  follow(advance: Advance, plan: (stocks: Float64Array) => Float64Array): Advance | undefined {
    if (!this.settle(0) && this.interruptedAt !== 0) return undefined;
    const withNewStops = (): Advance => {
      this.interruptedAt = NaN;
      return stoppingAt(plan(this.planned), this.stoppingAtEvents(advance), this.settings);
    };
    let planned = withNewStops();
    return (from, to) => {
      while (from < to && !planned(from, to)) {
        from = this.interruptedAt;
        if (Number.isNaN(from)) return false;
        planned = withNewStops();
      }
      return true;
    };
  }

  /** Makes a solver stop at the time of each event, and settle there and at the end. */
  stoppingAtEvents(advance: Advance): Advance {
    const { events, settings } = this;
    return (from, to) => {
      for (let time; (time = events.nextTime) < to - resolutionAt(to, settings); from = time)
        if (!advance(from, time) || !this.settle(time)) return false;
      return advance(from, to) && this.settle(to);
    };
  }

  /** Makes a solver with fixed steps settle after each of them. rk4 also ends a step where a test changes. */
  afterEachStep(advance: Advance): Advance {
    if (this.events.tests.count === 0) return advance;
    const { settings, step } = this;
    const [numerator, denominator] = fractionOf(settings.dt);
    const locates = settings.solver === 'rk4';
    const leaps =
      settings.solver === 'agents'
        ? undefined
        : new Leaps(this.equations, this.events.tests, settings);
    return (from, to) => {
      step.keepBetween(from, to, settings);
      for (let t = from; t < to;) {
        const reached = leaps?.leap(t, to) ?? t;
        if (reached > t) {
          if (!this.settle((t = reached))) return false;
          continue;
        }
        let end = ((countFitting(t, settings.dt) + 1) * numerator) / denominator;
        if (end > to - resolutionAt(to, settings)) end = to;
        t = locates ? this.stepToChange(advance, t, end) : advance(t, end) ? end : NaN;
        if (Number.isNaN(t) || !this.settle(t)) return false;
      }
      return true;
    };
  }

  /** Takes a step of rk4, and cuts it where a test changes on its cubic. Returns the time reached, or NaN. */
  private stepToChange(advance: Advance, from: number, to: number): number {
    const { step, equations, earlierExtremes } = this;
    step.t = from;
    step.h = to - from;
    earlierExtremes.set(equations.extremes);
    this.readEnd(0, step.start, step.first);
    if (!advance(from, to)) return NaN;
    this.readEnd(1, step.end, step.last);
    const change = this.firstChange(step);
    if (change >= 1) return to;
    step.cut(change, equations.stocks);
    equations.extremes.set(earlierExtremes);
    equations.noteExtremes(from + step.h);
    return from + step.h;
  }

  private readEnd(at: number, values: Float64Array, slopes: Float64Array): void {
    const { stocks, changes, evaluate } = this.equations;
    evaluate(this.step.timeAt(at));
    for (let i = 0; i < stocks.length; i++) {
      values[i] = stocks[i];
      const isHeld = this.settings.clamp && stocks[i] === 0 && changes[i] < 0;
      slopes[i] = isHeld ? 0 : this.step.h * changes[i];
    }
  }
}
