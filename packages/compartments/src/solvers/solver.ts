import type { Xoshiro } from '@episweep/core';
import type { System } from '../language/system.js';
import { Equations } from '../machine/equations.js';
import { agents } from './agents.js';
import { type Advance, allFinite, fixedSteps, type Recorder, recordSteps } from './fixed-steps.js';
import { gillespie } from './gillespie.js';
import { Jumps, SAME_TIME } from './jumps.js';
import { rk45 } from './rk45.js';
import { isRandom, type Point } from './settings.js';

/** Runs one system, for one point after another. */
export class Solver {
  readonly equations: Equations;
  readonly jumps: Jumps;

  constructor(system: System) {
    this.equations = new Equations(system);
    this.jumps = new Jumps(system);
  }

  /**
   * Runs one replica, and leaves its end in `equations`. `record` is given the rows at `times`, which
   * are the point's own. Returns false if it diverged. Only the random solvers need a generator.
   */
  run(
    point: Point,
    generator?: Xoshiro,
    times: ArrayLike<number> = [],
    record: Recorder = () => undefined,
  ): boolean {
    const { equations } = this;
    const { stocks } = equations;
    equations.reset(point);
    if (isRandom(point)) {
      for (let i = 0; i < stocks.length; i++)
        equations.peaks[i] = stocks[i] = Math.round(stocks[i]);
    }
    if (!allFinite(stocks)) return false;
    const advance = this.advanceFor(point, generator as Xoshiro);
    let t = 0;
    for (let row = 0; row < times.length; t = times[row++]) {
      if (times[row] > t && !advance(t, times[row])) return false;
      equations.evaluate(times[row]);
      record(equations.row, row, 1);
      if (row > 0 || (point.solver !== 'map' && point.solver !== 'rk4')) continue;
      row = recordSteps(equations, point, record);
      if (!allFinite(stocks)) return false;
    }
    return t === point.duration || advance(t, point.duration);
  }

  private advanceFor(point: Point, generator: Xoshiro): Advance {
    const { equations } = this;
    switch (point.solver) {
      case 'rk45':
        return this.stoppingAtJumps(rk45(equations, point), point);
      case 'gillespie':
        return this.stoppingAtJumps(gillespie(equations, point, generator), point);
      case 'agents':
        return agents(equations, point, generator);
      default:
        return fixedSteps(equations, point);
    }
  }

  private stoppingAtJumps(advance: Advance, { duration }: Point): Advance {
    const jumps = this.jumps.within(duration, this.equations.parameters);
    const margin = SAME_TIME * duration;
    let next = 0;
    return (from, to) => {
      for (; next < jumps.length && jumps[next] < to - margin; next++)
        if (jumps[next] > from + margin && !advance(from, (from = jumps[next]))) return false;
      return advance(from, to);
    };
  }
}
