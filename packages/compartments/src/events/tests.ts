// Follows the tests of a definition's events, and finds where in a step one of them changes. A position
// in a step runs from 0 at its start to 1 at its end.
import { testsOf } from '@episweep/language';
import type { Equations } from '../solvers/equations.js';
import { isDiscrete, type Settings } from '../solvers/settings.js';
import type { Step } from '../solvers/step.js';
import { resolutionAt } from '../timing/stepping.js';
import { StepBounds } from './step-bounds.js';

/** A change is located to this share of the resolution of time. */
const PRECISION: number = 0.1;

/**
 * The most parts of a step that are bounded, and the most once that has been too few. They end the search
 * where bounds never decide a test, as for X > X.
 */
const [MOST_PARTS, MOST_PARTS_IN_DOUBT] = [200_000, 100];

/** A stock is clear of a test's threshold once it has passed it by this share of its value. */
const CLEARANCE: number = 16 * Number.EPSILON;

export class Tests {
  /** Whether any test depends on the time itself. */
  readonly dependOnTime: boolean;
  /** Whether a search in this run was cut short, and so may have missed a test that was true only briefly. */
  mayHaveMissed: boolean = false;
  private readonly instructions: readonly number[];
  private readonly needed: readonly number[];
  private readonly bounds: StepBounds;
  /** For each test: whether it was true at the last update, and whether it has turned true without firing yet. */
  private readonly truths: Uint8Array;
  private readonly turns: Uint8Array;
  private settings!: Settings;
  /** The time for which the tests were last updated. They are never asked about an earlier one. */
  private updatedAt: number = 0;
  private step!: Step;
  private shortestPart: number = 0;
  private partsLeft: number = 0;

  constructor(private readonly equations: Equations) {
    const { calculation, events } = equations.system;
    this.instructions = testsOf(events);
    this.needed = calculation.needed(this.instructions);
    this.dependOnTime = this.instructions.some((test) => calculation.instructions[test].onTime);
    this.bounds = new StepBounds(equations.system, this.instructions);
    this.truths = new Uint8Array(this.instructions.length);
    this.turns = new Uint8Array(this.instructions.length);
  }

  get count(): number {
    return this.instructions.length;
  }

  /** A test that is true at the start has not turned true. */
  start(settings: Settings, t: number = 0): void {
    this.settings = settings;
    this.mayHaveMissed = false;
    this.bounds.fixParameters(this.equations.parameters);
    this.evaluateAt(t > 0 ? t + 2 * resolutionAt(t, settings) : 0);
    this.turns.fill(0);
  }

  isTrue(test: number): boolean {
    return this.truths[test] === 1;
  }

  /** Evaluates the tests for the present stocks. In continuous time it looks just after t, so that t > 20 turns true at 20. */
  update(t: number): void {
    this.evaluateAt(isDiscrete(this.settings) ? t : t + 2 * resolutionAt(t, this.settings));
  }

  /** Whether a test has turned true since this was last asked. */
  takeTurn(test: number): boolean {
    if (this.turns[test] === 0) return false;
    this.turns[test] = 0;
    return true;
  }

  /** The first test whose answer, for the present stocks at time t, is not that of the last update; or −1. */
  changed(t: number): number {
    const { values, evaluate } = this.equations.tests;
    evaluate(Math.max(t, this.updatedAt));
    for (let i = 0; i < values.length; i++)
      if (Number(values[i] !== 0) !== this.truths[i]) return i;
    return -1;
  }

  /**
   * The first position at which a test has changed, however briefly, or Infinity. The search halves the step
   * until interval arithmetic shows that all tests keep their answers. It leaves the stocks at the step's end.
   */
  firstChange(step: Step): number {
    if (this.count === 0) return Infinity;
    const resolution = resolutionAt(step.t + step.h, this.settings) / step.h;
    this.step = step;
    this.shortestPart = PRECISION * resolution;
    this.partsLeft = this.mayHaveMissed ? MOST_PARTS_IN_DOUBT : MOST_PARTS;
    let at = this.search(0, 1);
    if (at < 1) at = this.clearOfThreshold(at);
    // A change within rounding of the end belongs to the end, which may be a row or the time of an event.
    if ((at > 1 || at > 1 - resolution) && this.changedAt(1) >= 0) at = 1;
    step.restoreEnd(this.equations.stocks);
    return at;
  }

  /** Whether all tests surely keep their answers between two times, while each stock stays between two values. */
  holdWithin(lows: Float64Array, highs: Float64Array, from: number, to: number): boolean {
    const { bounds } = this;
    const { stocks } = this.equations.system;
    for (let i = 0; i < stocks.length; i++) {
      bounds.low[stocks[i]] = lows[i];
      bounds.high[stocks[i]] = highs[i];
    }
    bounds.compute(this.needed, from, to);
    return this.areSettled();
  }

  private areSettled(): boolean {
    for (let i = 0; i < this.count; i++) if (!this.isSurely(i, this.isTrue(i))) return false;
    return true;
  }

  private evaluateAt(t: number): void {
    const { truths, turns } = this;
    const { values, evaluate } = this.equations.tests;
    evaluate((this.updatedAt = t));
    for (let i = 0; i < values.length; i++) {
      if (values[i] !== 0 && truths[i] === 0) turns[i] = 1;
      truths[i] = Number(values[i] !== 0);
    }
  }

  private changedAt(at: number): number {
    this.step.read(at, this.equations.stocks);
    return this.changed(this.step.t + at * this.step.h);
  }

  private search(from: number, to: number): number {
    if (this.partsLeft-- > 0) {
      this.bounds.computeAlong(this.step, from, to, this.updatedAt, 0);
      if (this.areSettled()) return Infinity;
    } else {
      // Only a change that lasts to the end of a part is still found.
      this.mayHaveMissed = true;
      if (this.changedAt(to) < 0) return Infinity;
    }
    if (to - from <= this.shortestPart) return this.changedAt(to) < 0 ? Infinity : to;
    const early = this.search(from, (from + to) / 2);
    return early <= 1 ? early : this.search((from + to) / 2, to);
  }

  /**
   * Moves a change on until rounding cannot undo it. Otherwise a slow crossing of I/N > 0.1 could fire twice,
   * and I could stop at exactly 500, where both I <= 500 and I >= 500 hold.
   */
  private clearOfThreshold(at: number): number {
    const test = this.changedAt(at);
    for (let shift = 0; ; shift = 2 * shift || this.shortestPart) {
      const later = Math.min(1, at + shift);
      if (this.changedAt(later) < 0) return at;
      this.bounds.computeAlong(this.step, later, later, this.updatedAt, CLEARANCE);
      if (this.isSurely(test, !this.isTrue(test))) return later;
      if (later === 1) return at;
    }
  }

  private isSurely(test: number, answer: boolean): boolean {
    const { bounds } = this;
    const instruction = this.instructions[test];
    return answer
      ? !bounds.holdsZero(instruction)
      : bounds.low[instruction] === 0 && bounds.high[instruction] === 0;
  }
}
