// Runs a system with the method that a point asks for, and checks the run for lost troughs and
// missed pulses. A system is a model's stocks (compartments) and flows, with their expressions as
// one list of instructions. A point is one value for each parameter and setting.
import type { System } from '@episweep/language';
import type { Xoshiro } from '@episweep/model';
import { withClocksAsTime } from '../timing/clocks.js';
import { Schedule } from '../timing/schedule.js';
import { isWholeStep, type Stepping } from '../timing/stepping.js';
import { ratesWithStockPulses, StockPulseSearch } from '../timing/stock-pulses.js';
import { agents } from './agents.js';
import { mayBeCoarse, type Outcome, outcomesDiffer } from './coarse-step.js';
import { DifferenceCheck, differencesOf } from './differences.js';
import { Equations } from './equations.js';
import {
  allFinite,
  fixedSteps,
  fixedStepsSeekingPulses,
  type Recorder,
  recordSteps,
} from './fixed-steps.js';
import { EventForecast } from './forecast.js';
import { gillespie, type Observer } from './gillespie.js';
import { rk45 } from './rk45.js';
import { isDiscrete, isRandom, type Point, readsClocksAsTime, type Settings } from './settings.js';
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
  return { duration, dt, maxDeviation, isDiscrete: isDiscrete(settings) };
}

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
  private readonly forecast: EventForecast;
  private readonly stockPulses: StockPulseSearch | undefined;
  private readonly differences: DifferenceCheck | undefined;
  /** Whether the last run had to give up the relative accuracy of its smallest stocks. */
  private gaveUpAccuracy: boolean = false;

  constructor(system: System) {
    this.equations = new Equations(system);
    this.schedule = new Schedule(system);
    this.forecast = new EventForecast(this.equations);
    const [rates, differences] = [ratesWithStockPulses(system), differencesOf(system)];
    if (rates.length > 0) this.stockPulses = new StockPulseSearch(this.equations, rates);
    if (differences.length > 0) this.differences = new DifferenceCheck(this.equations, differences);
  }

  /**
   * Runs one replica, and leaves its final state in `equations`. `times` are the point's
   * `recordTimes`, or any rising times if its `record_every` is 0, and `record` is given a row for
   * each. rk45 may start again and give rows twice; the later ones count. Returns false if the run
   * diverged. Only the random solvers need a generator.
   */
  run(
    point: Point,
    generator?: Xoshiro,
    times: ArrayLike<number> = [],
    record: Recorder = RECORD_NOTHING,
  ): boolean {
    this.gaveUpAccuracy = false;
    this.stockPulses?.reset();
    if (this.attempt(point, FULL_ACCURACY, generator, times, record)) return true;
    this.gaveUpAccuracy = point.solver === 'rk45';
    return this.gaveUpAccuracy && this.attempt(point, REDUCED_ACCURACY, generator, times, record);
  }

  /**
   * What may be wrong with the run that has just ended. The checks may solve the point again, and so
   * overwrite `equations`.
   */
  doubts(point: Point, times: ArrayLike<number>, hasDiverged: boolean): Doubts {
    const { stocks, peaks } = this.equations;
    const outcome = point.solver === 'rk4' &&
      !hasDiverged && { stocks: stocks.slice(), peaks: peaks.slice() };
    const mayHaveVanished = !isRandom(point) && this.differences?.mayHaveVanished(point);
    const hasMissed = !hasDiverged && Boolean(this.stockPulses?.hasDoubts());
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
  stopsOf(point: Point): Float64Array {
    if (isDiscrete(point)) return new Float64Array(0);
    const stops = this.schedule.stops(this.equations, steppingOf(point));
    return point.solver === 'rk4' ? stops.filter((stop) => !isWholeStep(stop, point.dt)) : stops;
  }

  /** Whether the outcome of an rk4 run changes when its step is halved. Slow rates need no such run. */
  private isCoarse(point: Point, outcome: Outcome): boolean {
    const { equations } = this;
    equations.reset(point);
    const hasJumps = this.schedule.stops(equations, steppingOf(point)).length > 0;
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
    // A stock that is kept alive can make a long run stiff, so that rk45 gives up. The comparison still
    // holds if the run had come to the same rest by then.
    this.attempt(point, KEPT_ALIVE, undefined, times, RECORD_NOTHING);
    return !agree(first, [...stocks, ...peaks]);
  }

  /** Whether a rate has a pulse that the point's solver may miss. rk45 looks for those of stocks as it runs. */
  private missesPulse(point: Point): boolean {
    const { equations, stockPulses } = this;
    this.start(point, FULL_ACCURACY);
    if (this.schedule.missesPulse(equations, steppingOf(point))) return true;
    if (point.solver !== 'rk4' || !stockPulses) return false;
    const advance = fixedStepsSeekingPulses(equations, point, stockPulses);
    stoppingAt(this.stopsOf(point), advance, point)(0, point.duration);
    return stockPulses.hasMissed;
  }

  /** Resets the equations, and returns the point's solver for them. */
  private restart(
    point: Point,
    smallStocks: SmallStockRule,
    generator?: Xoshiro,
    observer: Observer = NO_OBSERVER,
  ): Advance {
    this.start(point, smallStocks);
    const stops = this.stopsOf(point);
    return stoppingAt(
      stops,
      this.advanceFor(point, smallStocks, generator as Xoshiro, stops, observer),
      point,
    );
  }

  private start(point: Point, { replacement }: SmallStockRule): void {
    const { stocks, peaks } = this.equations;
    this.equations.reset(point, replacement);
    if (!isRandom(point)) return;
    for (let i = 0; i < stocks.length; i++) peaks[i] = stocks[i] = Math.round(stocks[i]);
  }

  private attempt(
    point: Point,
    smallStocks: SmallStockRule,
    generator: Xoshiro | undefined,
    times: ArrayLike<number>,
    record: Recorder,
  ): boolean {
    const { equations } = this;
    const { stocks } = equations;
    const observer =
      point.solver === 'gillespie' ? observerOf(equations, times, record) : undefined;
    const advance = this.restart(point, smallStocks, generator, observer);
    if (!allFinite(stocks)) return false;
    if (observer) {
      if (!advance(0, point.duration)) return false;
      observer.lookBefore(Infinity);
      return true;
    }
    // Fixed steps without stops can record many rows in each call of the compiled loop.
    const canRecordInLoop =
      (point.solver === 'map' || point.solver === 'rk4') && this.stopsOf(point).length === 0;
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
  ): Advance {
    const { equations, forecast } = this;
    switch (point.solver) {
      case 'rk45':
        return rk45(equations, point, smallStocks, this.stockPulses);
      case 'gillespie':
        return gillespie(
          equations,
          point,
          generator,
          (t, events) => forecast.endsWithin(events, t, point, stops),
          observer,
        );
      case 'agents':
        return agents(equations, point, generator);
      default:
        return fixedSteps(equations, point);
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
