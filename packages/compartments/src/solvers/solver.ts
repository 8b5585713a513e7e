// Runs a system with the method that a point asks for, and checks the run for lost troughs and
// missed pulses. A system is a model's stocks (compartments) and flows, with their expressions as
// one list of instructions. A point is one value for each parameter and setting.
import { roundDecimal, type System } from '@episweep/language';
import type { Xoshiro } from '@episweep/model';
import { chatteringEvent, endlessEvent, endlessRate, startWarnings } from '../events/checks.js';
import type { Events } from '../events/events.js';
import { Watch } from '../events/watch.js';
import { withClocksAsTime } from '../timing/clocks.js';
import { Schedule } from '../timing/schedule.js';
import { isWholeStep, type Stepping } from '../timing/stepping.js';
import { ratesWithStockPulses, StockPulseSearch } from '../timing/stock-pulses.js';
import { MOST_STEPS, Pace, stockJumpsOf } from './adaptive/pace.js';
import { adaptiveSteps } from './adaptive/steps.js';
import { agents } from './agents.js';
import { mayBeCoarse, type Outcome, outcomesDiffer } from './coarse-step.js';
import { DifferenceCheck, differencesOf } from './differences.js';
import { Equations } from './equations.js';
import { allFinite, fixedSteps, type Recorder, recordSteps, seekingPulses } from './fixed-steps.js';
import { EventForecast } from './forecast.js';
import { gillespie, type Observer } from './gillespie.js';
import {
  isAdaptive,
  isDiscrete,
  isRandom,
  type Point,
  readsClocksAsTime,
  SETTINGS,
  type Settings,
  UNLIMITED_STEP,
} from './settings.js';
import { type Advance, stoppingAt } from './stops.js';
import {
  agree,
  FULL_ACCURACY,
  KEPT_ALIVE,
  REDUCED_ACCURACY,
  type SmallStockRule,
} from './troughs.js';

/**
 * How far a rate may deviate from a straight line between two stops, as a share of its range. A
 * stop is a time at which a step must end. Gillespie's method holds the rate constant between
 * stops, so it needs more of them.
 */
const MAX_DEVIATION: number = 0.01;
const MAX_DEVIATION_WHEN_HELD: number = 0.0002;

const RECORD_NOTHING: Recorder = () => undefined;
const NO_OBSERVER: Observer = { next: Infinity, lookBefore: () => undefined };

function steppingOf(settings: Settings): Stepping {
  const { solver, duration, dt } = settings;
  const maxDeviation = solver === 'gillespie' ? MAX_DEVIATION_WHEN_HELD : MAX_DEVIATION;
  return { solver, duration, dt, maxDeviation, isDiscrete: isDiscrete(settings) };
}

/** The point with which `stiff` stands in for rk45. */
const asStiff = (point: Point): Point => ({ ...point, solver: 'stiff', dt: UNLIMITED_STEP });

/** The ways in which a run's numbers may be wrong although it ended well. */
export interface Doubts {
  readonly lostTrough: boolean;
  readonly missedPulse: boolean;
  readonly coarseStep: boolean;
}

/** Runs one system, for one point after another. */
export class Solver {
  readonly equations: Equations;
  readonly schedule: Schedule;
  /** Undefined for a definition without events and variables. */
  readonly watch: Watch | undefined;
  /** Whether the last run was asked of rk45, and made by `stiff`. */
  wasStiff: boolean = false;
  /** Why the last run failed, if a rule in it switched back and forth without end. */
  endless: string | undefined;
  private readonly outcome: Float64Array;
  private readonly hasStockJumps: boolean;
  private readonly forecast: EventForecast;
  private readonly stockPulses: StockPulseSearch | undefined;
  private readonly differences: DifferenceCheck | undefined;
  /** Whether the last run had to give up the relative accuracy of its smallest stocks. */
  private gaveUpAccuracy: boolean = false;

  constructor(system: System) {
    this.equations = new Equations(system);
    // Steps must also end where a variable jumps, so that its peak is seen.
    this.schedule = new Schedule({ ...system, rates: [...system.rates, ...system.variables] });
    if (system.events.length + system.variables.length > 0)
      this.watch = new Watch(this.equations, this.schedule.timingSwitches);
    this.outcome = new Float64Array(3 * this.equations.row.length);
    this.hasStockJumps = stockJumpsOf(system).length > 0;
    this.forecast = new EventForecast(this.equations);
    const [rates, differences] = [ratesWithStockPulses(system), differencesOf(system)];
    if (rates.length > 0) this.stockPulses = new StockPulseSearch(this.equations, rates);
    if (differences.length > 0) this.differences = new DifferenceCheck(this.equations, differences);
  }

  /**
   * Runs one replica, and leaves its final state in `equations`. `times` are the point's
   * `recordTimes`, or any rising times if its `record_every` is 0, and `record` is given a row for
   * each. An adaptive solver may start again and give rows twice; the later ones count. Returns false if the run
   * diverged. Only the random solvers need a generator.
   */
  run(
    point: Point,
    generator?: Xoshiro,
    times: ArrayLike<number> = [],
    record: Recorder = RECORD_NOTHING,
  ): boolean {
    this.gaveUpAccuracy = this.wasStiff = false;
    this.endless = undefined;
    if (isAdaptive(point)) return this.runAdaptively(point, times, record, point.solver === 'rk45');
    this.stockPulses?.reset();
    return this.attempt(point, FULL_ACCURACY, generator, times, record) || this.noteEndless();
  }

  /**
   * The results of the run that has just ended: the final value of each stock and of each variable,
   * then their peaks, and then the times of those. The next call overwrites the array.
   */
  readOutcome({ duration }: Point): Float64Array {
    const { outcome } = this;
    const { stocks, peaks, peakTimes, variablesAlone, variablePeaks, variablePeakTimes } =
      this.equations;
    const count = outcome.length / 3;
    variablesAlone.evaluate(duration);
    outcome.set(stocks);
    outcome.set(variablesAlone.values, stocks.length);
    outcome.set(peaks, count);
    for (let i = 0; i < variablePeaks.length; i++)
      outcome[count + stocks.length + i] = variablePeaks[i] > -Infinity ? variablePeaks[i] : NaN;
    outcome.set(peakTimes, 2 * count);
    outcome.set(variablePeakTimes, 2 * count + stocks.length);
    for (let i = 2 * count; i < outcome.length; i++) outcome[i] = roundDecimal(outcome[i]);
    return outcome;
  }

  /** Warnings about a point's events. It overwrites the equations. */
  eventWarnings(point: Point): string[] {
    if (!this.watch) return [];
    this.start(point, FULL_ACCURACY);
    const { events } = this.watch;
    return [...startWarnings(this.equations, events), ...this.chatterWarnings(point, events)];
  }

  /**
   * Steps and jumps put an end to a rule that switches back and forth at one level. The equations show
   * it, so they are solved too. A map is spared that unless its tests fire in successive steps.
   */
  private chatterWarnings(point: Point, events: Events): string[] {
    if (events.tests.count < 2 || !(isRandom(point) || isDiscrete(point))) return [];
    if (point.solver === 'map') {
      this.attempt(point, FULL_ACCURACY, undefined, [], RECORD_NOTHING);
      if (events.shortestPause > 1.5 * point.dt) return [];
    }
    const tolerance = Number(SETTINGS.tolerance.default);
    const smooth: Point = { ...point, solver: 'rk45', dt: point.duration, tolerance };
    const pace = new Pace(this.equations, smooth, true);
    this.attempt(smooth, REDUCED_ACCURACY, undefined, [], RECORD_NOTHING, pace);
    const test =
      events.endless && this.equations.system.definition.events[events.endless.event].when;
    return test ? [chatteringEvent(test.text, point.solver)] : [];
  }

  /**
   * What may be wrong with the run that has just ended. The checks may solve the point again, and so
   * overwrite `equations`.
   */
  doubts(asked: Point, times: ArrayLike<number>, hasDiverged: boolean): Doubts {
    const point = this.wasStiff ? asStiff(asked) : asked;
    const { stocks, peaks } = this.equations;
    const outcome = point.solver === 'rk4' &&
      !hasDiverged && { stocks: stocks.slice(), peaks: peaks.slice() };
    const mayHaveVanished = !isRandom(point) && this.differences?.mayHaveVanished(point);
    const hasMissed =
      !hasDiverged &&
      Boolean(this.stockPulses?.hasDoubts() || this.watch?.events.tests.mayHaveMissed);
    const lostTrough =
      (!isRandom(point) && !hasDiverged && this.hasLostStock(point, times)) ||
      Boolean(
        mayHaveVanished &&
        this.differences?.changesResults(point, () => this.restart(point, FULL_ACCURACY)),
      );
    const missedPulse = hasMissed || this.missesPulse(point);
    return { lostTrough, missedPulse, coarseStep: outcome && this.isCoarse(point, outcome) };
  }

  /** The times at which the point's solver must end a step, beyond its own. `equations` must have just been reset. */
  stopsOf(point: Point, stocks: Float64Array = this.equations.stocks): Float64Array {
    if (isDiscrete(point)) return new Float64Array(0);
    const { parameters } = this.equations;
    const stops = this.schedule.stops({ parameters, stocks }, steppingOf(point));
    return point.solver === 'rk4' ? stops.filter((stop) => !isWholeStep(stop, point.dt)) : stops;
  }

  /**
   * Tries full accuracy, and then less for the smallest stocks. With `mayTurnStiff`, a system that is too stiff
   * for rk45 is given to `stiff`. Should that fail, rk45 goes on after all, unless dt alone
   * asks for too many steps.
   */
  private runAdaptively(
    point: Point,
    times: ArrayLike<number>,
    record: Recorder,
    mayTurnStiff: boolean,
  ): boolean {
    this.stockPulses?.reset();
    for (const smallStocks of [FULL_ACCURACY, REDUCED_ACCURACY]) {
      const pace = new Pace(this.equations, point, mayTurnStiff);
      this.gaveUpAccuracy = smallStocks === REDUCED_ACCURACY;
      if (this.attempt(point, smallStocks, undefined, times, record, pace)) return true;
      this.noteEndless(pace);
      if (this.endless) return false;
      if (!pace.isStiff) continue;
      this.wasStiff = true;
      if (this.runAdaptively(asStiff(point), times, record, false)) return true;
      if (this.endless || point.duration / point.dt > MOST_STEPS) return false;
      this.wasStiff = false;
      return this.runAdaptively(point, times, record, false);
    }
    return false;
  }

  /** Sets `endless` after an attempt that has failed. */
  private noteEndless(pace?: Pace): false {
    const { events } = this.equations.system.definition;
    const found = this.watch?.events.endless;
    if (found) this.endless = endlessEvent(events[found.event].when?.text ?? '', found.t);
    else if (pace?.chattersAt !== undefined) this.endless = endlessRate(pace.chattersAt);
    return false;
  }

  /** Whether the outcome of an rk4 run changes when its step is halved. Slow rates need no such run. */
  private isCoarse(point: Point, outcome: Outcome): boolean {
    const { equations } = this;
    equations.reset(point);
    const hasJumps =
      this.hasStockJumps ||
      equations.system.events.length + this.schedule.stops(equations, steppingOf(point)).length > 0;
    equations.peaks.set(outcome.peaks);
    if (!hasJumps && !mayBeCoarse(equations, point.dt, point.duration)) return false;
    const hasEnded = this.attempt(
      { ...point, dt: point.dt / 2 },
      FULL_ACCURACY,
      undefined,
      [],
      RECORD_NOTHING,
    );
    return !hasEnded || outcomesDiffer(outcome, equations);
  }

  /** Whether a stock underflowed, and the results change when the point is solved with that stock kept alive. */
  private hasLostStock(point: Point, times: ArrayLike<number>): boolean {
    const { stocks, peaks } = this.equations;
    if (this.gaveUpAccuracy) return true;
    if (!this.equations.hasUnderflowed) return false;
    const first = [...stocks, ...peaks];
    // A stock that is kept alive can make a long run stiff. If the solver gives up, the comparison still
    // holds where the run had come to the same rest by then.
    const pace = new Pace(this.equations, point, point.solver === 'rk45');
    if (!this.attempt(point, KEPT_ALIVE, undefined, times, RECORD_NOTHING, pace) && pace.isStiff)
      this.attempt(asStiff(point), KEPT_ALIVE, undefined, times, RECORD_NOTHING);
    return !agree(first, [...stocks, ...peaks]);
  }

  /** Whether a rate has a pulse that the point's solver may miss. An adaptive one looks for those of stocks as it runs. */
  private missesPulse(point: Point): boolean {
    const { equations, stockPulses } = this;
    this.start(point, FULL_ACCURACY);
    if (this.schedule.missesPulse(equations, steppingOf(point))) return true;
    if (point.solver !== 'rk4' || !stockPulses) return false;
    const steps = this.watchingSteps(fixedSteps(equations, point));
    const advance = seekingPulses(steps, equations, point, stockPulses);
    this.stopping(this.stopsOf(point), advance, point)?.(0, point.duration);
    return stockPulses.hasMissed;
  }

  /** Resets the equations, and returns the point's solver for them. Undefined if the run fails at t = 0. */
  private restart(
    point: Point,
    smallStocks: SmallStockRule,
    generator?: Xoshiro,
    observer: Observer = NO_OBSERVER,
    pace?: Pace,
  ): Advance | undefined {
    this.start(point, smallStocks, generator);
    const stops = this.stopsOf(point);
    const advance = this.advanceFor(
      point,
      smallStocks,
      generator as Xoshiro,
      stops,
      observer,
      pace,
    );
    return this.stopping(stops, advance, point);
  }

  /** Makes a solver stop at the `stops`. A watch adds the events, and plans the stops again as they fire. */
  private stopping(stops: Float64Array, advance: Advance, point: Point): Advance | undefined {
    return this.watch
      ? this.watch.follow(advance, (stocks) => this.stopsOf(point, stocks))
      : stoppingAt(stops, advance, point);
  }

  private watchingSteps(advance: Advance): Advance {
    return this.watch?.afterEachStep(advance) ?? advance;
  }

  private start(point: Point, { replacement }: SmallStockRule, generator?: Xoshiro): void {
    const { stocks, peaks, switches } = this.equations;
    this.equations.reset(point, replacement);
    if (isRandom(point))
      for (let i = 0; i < stocks.length; i++)
        if (!switches[i]) peaks[i] = stocks[i] = Math.round(stocks[i]);
    this.watch?.start(point, generator);
  }

  private attempt(
    point: Point,
    smallStocks: SmallStockRule,
    generator: Xoshiro | undefined,
    times: ArrayLike<number>,
    record: Recorder,
    pace?: Pace,
  ): boolean {
    const { equations } = this;
    const { stocks } = equations;
    const observer =
      point.solver === 'gillespie' ? observerOf(equations, times, record) : undefined;
    const advance = this.restart(point, smallStocks, generator, observer, pace);
    if (!advance || !allFinite(stocks)) return false;
    if (observer) {
      if (!advance(0, point.duration)) return false;
      observer.lookBefore(Infinity);
      return true;
    }
    // Fixed steps without stops can record many rows in each call of the compiled loop.
    const canRecordInLoop =
      (point.solver === 'map' || point.solver === 'rk4') &&
      equations.system.events.length === 0 &&
      this.stopsOf(point).length === 0;
    let t = 0;
    for (let row = 0; row < times.length; t = times[row++]) {
      if (times[row] > t && !advance(t, times[row])) return false;
      equations.evaluate(times[row]);
      record(equations.row, row, 1);
      if (row > 0 || !canRecordInLoop || point.record_every === 0) continue;
      row = recordSteps(equations, point, record);
      if (!allFinite(stocks)) return false;
    }
    return t === point.duration || advance(t, point.duration);
  }

  private advanceFor(
    point: Point,
    smallStocks: SmallStockRule,
    generator: Xoshiro,
    stops: Float64Array,
    observer: Observer,
    pace?: Pace,
  ): Advance {
    const { equations, forecast, watch } = this;
    switch (point.solver) {
      case 'rk45':
      case 'stiff':
        return adaptiveSteps(equations, point, smallStocks, {
          pace,
          pulses: this.stockPulses,
          watch,
        });
      case 'gillespie':
        return gillespie(
          equations,
          point,
          generator,
          (t, events) => forecast.endsWithin(events, t, point, stops, watch?.events),
          observer,
          watch,
        );
      case 'agents':
        return this.watchingSteps(agents(equations, point, generator));
      default:
        return this.watchingSteps(fixedSteps(equations, point));
    }
  }
}

/** Records a row of the equations at each of the `times`. */
function observerOf(equations: Equations, times: ArrayLike<number>, record: Recorder): Observer {
  let row = 0;
  const timeOfRow = (): number => (row < times.length ? times[row] : Infinity);
  const observer = {
    next: timeOfRow(),
    lookBefore(t: number): void {
      for (; observer.next < t; observer.next = timeOfRow()) {
        equations.evaluate(observer.next);
        record(equations.row, row++, 1);
      }
    },
  };
  return observer;
}

/** Gives each point its solver, which is compiled when first needed. Clocks are read as the time where that is exact. */
export function solversOf(system: System): (point: Point) => Solver {
  const timed = withClocksAsTime(system);
  const solvers = new Map<System, Solver>();
  return (point) => {
    const own = readsClocksAsTime(point) ? timed : system;
    if (!solvers.has(own)) solvers.set(own, new Solver(own));
    return solvers.get(own) as Solver;
  };
}
