// Fires a definition's events during a run.
import { roundDecimal } from '@episweep/language';
import type { Xoshiro } from '@episweep/model';
import type { Equations } from '../solvers/equations.js';
import { isDiscrete, type Settings } from '../solvers/settings.js';
import { resolutionAt, timeUnitOf } from '../timing/stepping.js';
import { Tests } from './tests.js';

/**
 * An event fires without end if it fires again this many times in a row, each within this share of the time
 * after the last. At one instant it may fire more often, before it counts as caught in a circle.
 */
const MOST_QUICK_FIRINGS: number = 3;
const QUICK_SHARE: number = 1e-8;
const MOST_AT_ONE_INSTANT: number = 100;

/** The most times that one test may fire its event where stocks change continuously. Locating them takes seconds. */
const MOST_FIRINGS: number = 100_000;

/** A new count this close to a whole number, as a share of it, is whole but for rounding. */
const ROUNDING: number = 1e-12;

/** One event, and what a run remembers of it. */
interface EventState {
  /** The stocks that it sets. Their new values start at `firstValue` in the equations' `newValues`. */
  readonly targets: readonly number[];
  readonly firstValue: number;
  /** Its place among the tests, or −1 if it has a time. */
  readonly test: number;
  at: number;
  every: number;
  /** The time at which it is next due. */
  due: number;
  firings: number;
  quickFirings: number;
  firedAt: number;
}

export class Events {
  readonly tests: Tests;
  /** The time of the next event that has a time, or Infinity. */
  nextTime: number = Infinity;
  /** The event that ended the run by firing without end, and when. */
  endless: { event: number; t: number } | undefined;
  /** The number of firings in the run so far, and the sum of their times. */
  firings: number = 0;
  sumOfTimes: number = 0;
  /** The shortest time so far between two instants at which a test fired its event. */
  shortestPause: number = Infinity;
  private testFiredAt: number = -Infinity;
  private readonly states: readonly EventState[];
  private settings!: Settings;
  private generator: Xoshiro | undefined;

  constructor(private readonly equations: Equations) {
    let [values, tests] = [0, 0];
    this.states = equations.system.events.map(({ when, set }) => ({
      targets: [...set.keys()],
      firstValue: (values += set.size) - set.size,
      test: when === undefined ? -1 : tests++,
      at: 0,
      every: 0,
      due: 0,
      firings: 0,
      quickFirings: 0,
      firedAt: 0,
    }));
    this.tests = new Tests(equations);
  }

  /** Starts a run from equations that have just been reset. A random solver gives its generator. */
  start(settings: Settings, generator?: Xoshiro): void {
    const { values, evaluate } = this.equations.eventTimes;
    evaluate(0);
    this.settings = settings;
    this.generator = generator;
    this.endless = undefined;
    this.firings = this.sumOfTimes = 0;
    this.shortestPause = Infinity;
    this.testFiredAt = -Infinity;
    this.tests.start(settings);
    this.states.forEach((state, i) => {
      state.at = values[2 * i];
      state.every = values[2 * i + 1];
      state.firings = state.quickFirings = 0;
      state.firedAt = -Infinity;
      state.due = this.dueTimeOf(state);
    });
  }

  /** Goes on at time t from where another run of the same events is. */
  takeOver(other: Events, t: number): void {
    this.states.forEach((state, i) => state.test < 0 && Object.assign(state, other.states[i]));
    this.nextTime = other.nextTime;
    this.tests.start(this.settings, t);
  }

  /**
   * Fires all that is due at time t, one event at a time and always the first in the definition's order.
   * Returns false if the run cannot go on.
   */
  settle(t: number): boolean {
    const { states, tests } = this;
    const now = t + resolutionAt(t, this.settings);
    tests.update(t);
    this.nextTime = Infinity;
    for (let i = 0; i < states.length; i++) {
      const state = states[i];
      if (state.test < 0 ? state.due <= now : tests.takeTurn(state.test)) {
        if (!this.count(i, t) || !this.fire(state, t)) return false;
        tests.update(t);
        this.nextTime = Infinity;
        i = -1;
      } else this.nextTime = Math.min(this.nextTime, state.due);
    }
    return true;
  }

  /** The events whose test is true at the start, and which would change a stock if they fired there. */
  passedOver(): number[] {
    const { stocks, newValues } = this.equations;
    newValues.evaluate(0);
    return this.states.flatMap(({ test, targets, firstValue }, event) =>
      test >= 0 &&
      this.tests.isTrue(test) &&
      targets.some((stock, k) => newValues.values[firstValue + k] !== stocks[stock])
        ? [event]
        : [],
    );
  }

  /** A discrete solver fires an event at the first whole step that is not before its time. */
  private dueTimeOf({ at, every, firings }: EventState): number {
    const { dt } = this.settings;
    const time = firings === 0 ? at : at + firings * every;
    return roundDecimal(
      isDiscrete(this.settings) ? Math.ceil((time / dt) * (1 - 1e-12)) * dt : time,
    );
  }

  /** Counts a firing. Returns false if there is no end to them. */
  private count(event: number, t: number): boolean {
    const state = this.states[event];
    state.firings++;
    this.firings++;
    this.sumOfTimes += t;
    if (state.test < 0) {
      state.due = this.dueTimeOf(state);
      return state.every > 0;
    }
    if (t > this.testFiredAt)
      this.shortestPause = Math.min(this.shortestPause, t - this.testFiredAt);
    this.testFiredAt = t;
    // Where stocks change in jumps, only a circle at one instant can be endless.
    const isContinuous = !this.generator && !isDiscrete(this.settings);
    const quick = isContinuous ? QUICK_SHARE * Math.max(t, timeUnitOf(this.settings)) : 0;
    state.quickFirings = t - state.firedAt <= quick ? state.quickFirings + 1 : 0;
    const mostQuick = t > state.firedAt ? MOST_QUICK_FIRINGS : MOST_AT_ONE_INSTANT;
    state.firedAt = t;
    if (state.quickFirings > mostQuick || (isContinuous && state.firings > MOST_FIRINGS))
      this.endless = { event, t };
    return !this.endless;
  }

  /**
   * Gives the stocks their new values. With a random solver, each count is rounded up or down by chance,
   * so that its mean is right. One random number serves all of them, which keeps a total that is whole.
   */
  private fire({ targets, firstValue }: EventState, t: number): boolean {
    const { generator } = this;
    const { stocks, lows, newValues, switches } = this.equations;
    newValues.evaluate(t);
    let carried = NaN;
    for (let k = 0; k < targets.length; k++) {
      const stock = targets[k];
      let value = newValues.values[firstValue + k];
      if (!Number.isFinite(value)) return false;
      if (generator && !switches[stock]) {
        lows[stock] = Math.min(lows[stock], value);
        value = Math.max(0, value);
        if (Math.abs(value - Math.round(value)) <= ROUNDING * value) value = Math.round(value);
        else {
          carried = (Number.isNaN(carried) ? generator.uniform() : carried % 1) + (value % 1);
          value = Math.floor(value) + Math.floor(carried);
        }
      }
      stocks[stock] = this.settings.clamp ? Math.max(0, value) : value;
    }
    return true;
  }
}
