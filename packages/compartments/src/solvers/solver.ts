import { Equations, type System } from '@episweep/language';
import type { Xoshiro } from '@episweep/model';
import { isWholeStep, type Pace } from '../timing/pace.js';
import { Schedule } from '../timing/schedule.js';
import { agents } from './agents.js';
import { allFinite, fixedSteps, type Recorder, recordSteps } from './fixed-steps.js';
import { Forecast } from './forecast.js';
import { gillespie } from './gillespie.js';
import { rk45 } from './rk45.js';
import { isDiscrete, isRandom, type Point, type Settings } from './settings.js';
import { type Advance, stoppingAt } from './stops.js';
import { agree, FOLLOWED, KEPT_ALIVE, type NearZero, ROUGH } from './troughs.js';

/** How far a rate may bend between two stops. Gillespie's method holds it constant there, so it needs more stops. */
const BEND: number = 0.01;
const BEND_WHEN_HELD: number = 0.0002;

const IGNORE: Recorder = () => undefined;

function paceOf(settings: Settings): Pace {
  const { solver, duration, dt } = settings;
  const bend = solver === 'gillespie' ? BEND_WHEN_HELD : BEND;
  return { duration, dt, bend, isDiscrete: isDiscrete(settings) };
}

/** Runs one system, for one point after another. */
export class Solver {
  readonly equations: Equations;
  readonly schedule: Schedule;
  private readonly forecast: Forecast;
  /** Whether the last run had to give up the relative accuracy of its smallest stocks. */
  private wasRough: boolean = false;

  constructor(system: System) {
    this.equations = new Equations(system);
    this.schedule = new Schedule(system);
    this.forecast = new Forecast(this.equations);
  }

  /**
   * Runs one replica, and leaves its end in `equations`. `record` is given the rows at `times`, which are the
   * point's own. A solver without noise may give them twice, and then the later ones count. Returns false if
   * the run diverged. Only the random solvers need a generator.
   */
  run(
    point: Point,
    generator?: Xoshiro,
    times: ArrayLike<number> = [],
    record: Recorder = IGNORE,
  ): boolean {
    this.wasRough = false;
    if (this.attempt(point, FOLLOWED, generator, times, record)) return true;
    this.wasRough = point.solver === 'rk45';
    return this.wasRough && this.attempt(point, ROUGH, generator, times, record);
  }

  /**
   * Whether the run that has just ended lost a trough that matters. If a stock underflowed, it runs the point
   * again with that stock kept alive, and so overwrites `equations`.
   */
  lostTrough(point: Point, times: ArrayLike<number>): boolean {
    const { stocks, peaks } = this.equations;
    if (this.wasRough) return true;
    if (!this.equations.hasUnderflowed) return false;
    const first = [...stocks, ...peaks];
    // A long run may be given up, being stiff now. It has done no harm if it had already come to the same rest.
    this.attempt(point, KEPT_ALIVE, undefined, times, IGNORE);
    return !agree(first, [...stocks, ...peaks]);
  }

  /** Whether a rate has a pulse that the point's solver may miss. It overwrites `equations`. */
  missesPulse(point: Point): boolean {
    this.start(point, FOLLOWED);
    return this.schedule.missesPulse(this.equations, paceOf(point));
  }

  /** The times at which the point's solver must end a step, beyond its own. `equations` must have just been reset. */
  stopsOf(point: Point): Float64Array {
    if (isDiscrete(point)) return new Float64Array(0);
    const stops = this.schedule.stops(this.equations, paceOf(point));
    return point.solver === 'rk4' ? stops.filter((stop) => !isWholeStep(stop, point.dt)) : stops;
  }

  private start(point: Point, { replacement }: NearZero): void {
    const { stocks, peaks } = this.equations;
    this.equations.reset(point, replacement);
    if (!isRandom(point)) return;
    for (let i = 0; i < stocks.length; i++) peaks[i] = stocks[i] = Math.round(stocks[i]);
  }

  private attempt(
    point: Point,
    nearZero: NearZero,
    generator: Xoshiro | undefined,
    times: ArrayLike<number>,
    record: Recorder,
  ): boolean {
    const { equations } = this;
    const { stocks } = equations;
    this.start(point, nearZero);
    const stops = this.stopsOf(point);
    if (!allFinite(stocks)) return false;
    const method = this.methodOf(point, nearZero, generator as Xoshiro, stops);
    const advance = stoppingAt(stops, method, point);
    const isRegular = (point.solver === 'map' || point.solver === 'rk4') && stops.length === 0;
    let t = 0;
    for (let row = 0; row < times.length; t = times[row++]) {
      if (times[row] > t && !advance(t, times[row])) return false;
      equations.evaluate(times[row]);
      record(equations.row, row, 1);
      if (row > 0 || !isRegular) continue;
      row = recordSteps(equations, point, record);
      if (!allFinite(stocks)) return false;
    }
    return t === point.duration || advance(t, point.duration);
  }

  private methodOf(
    point: Point,
    nearZero: NearZero,
    generator: Xoshiro,
    stops: Float64Array,
  ): Advance {
    const { equations, forecast } = this;
    switch (point.solver) {
      case 'rk45':
        return rk45(equations, point, nearZero);
      case 'gillespie':
        return gillespie(equations, point, generator, (t, events) =>
          forecast.endsWithin(events, t, point, stops),
        );
      case 'agents':
        return agents(equations, point, generator);
      default:
        return fixedSteps(equations, point);
    }
  }
}
