// Plans the stops of a run: the times at which a solver must end a step, so that it passes over no
// jump or pulse in t.
import { Bounds, CompiledSystem, switchesOf, type System } from '@episweep/language';
import { hasTestOfInstant } from './instants.js';
import { findJumps, type FoundTimes } from './jumps.js';
import {
  hasNarrowPulse,
  hasPulseWithinRounding,
  withTimedPartsAsVariables,
} from './narrow-pulses.js';
import { findPulses } from './pulses.js';
import { resolutionAt, type Stepping, timeUnitOf } from './stepping.js';
import { type SearchTarget, type TimeDependence, timeDependenceOf } from './time-dependence.js';

interface Plan {
  /** The values that the plan depends on. The next point uses the plan again if it has the same. */
  readonly key: string;
  /** The jumps, and the times that resolve smooth pulses. */
  readonly stops: Float64Array;
  readonly jumps: readonly number[];
  /** Whether the searches have shown that the stops leave out a pulse, or may do so. */
  readonly isIncomplete: boolean;
}

type Start = Pick<CompiledSystem, 'parameters' | 'stocks'>;

const NO_STOPS: Float64Array = new Float64Array(0);

/**
 * The most spans of time that one search may bound, which is enough for 100,000 jumps of one test.
 * The limit ends the search of a test that bounds can never decide, such as t − t > 0.
 */
const MOST_BOUNDS: number = 1e7;

/**
 * The limit for a discrete solver, whose pulses are only checked. A calendar shows its narrow
 * pulses within its first thousand jumps.
 */
const MOST_BOUNDS_TO_CHECK: number = 1e5;

/**
 * The stops are found before the run, with each stock held at its initial value, or at 1 if it
 * starts empty. A stock that only events change is held at its value, whatever that is.
 */
export class Schedule {
  /**
   * The positions, in `system.parameters`, of the parameters on which the time of a jump depends.
   */
  readonly jumpParameters: readonly number[];
  /** The stocks that only events change, and on which the time of a jump or a pulse depends. */
  readonly timingSwitches: readonly number[];
  private readonly dependence: TimeDependence;
  private readonly bounds: Bounds;
  /** The parameters and stocks that the searches use. */
  private readonly inputs: readonly number[];
  private lastPlan: Plan | undefined;
  private probe: CompiledSystem | undefined;

  constructor(private readonly system: System) {
    const { calculation, parameters, stocks } = system;
    const { switches, curves } = (this.dependence = timeDependenceOf(system));
    const usedBy = (targets: readonly SearchTarget[]): Set<number> =>
      new Set(targets.flatMap(({ constant }) => constant));
    const timed = usedBy(
      switches.filter(({ instruction }) => !calculation.instructions[instruction].onStocks),
    );
    this.jumpParameters = [...parameters.values()].flatMap((instruction, i) =>
      timed.has(instruction) ? [i] : [],
    );
    const used = usedBy([...switches, ...curves]);
    this.inputs = [...parameters.values(), ...stocks].filter((instruction) =>
      used.has(instruction),
    );
    this.timingSwitches = switchesOf(system).flatMap((isSwitch, i) =>
      isSwitch && used.has(stocks[i]) ? [i] : [],
    );
    this.bounds = new Bounds(system);
  }

  /** The stops in rising order, for the parameters and the stocks at the start. */
  stops(start: Start, stepping: Stepping): Float64Array {
    return this.planFor(start, stepping)?.stops ?? NO_STOPS;
  }

  /** Whether a rate has a pulse that the solver may miss, for equations that have just been reset. */
  missesPulse(equations: CompiledSystem, stepping: Stepping): boolean {
    const plan = this.planFor(equations, stepping);
    if (!plan) return false;
    if (plan.isIncomplete) return true;
    // A test for equality is how a discrete solver is given a dose, and `hasNarrowPulse` judges those.
    const hasDoses = stepping.isDiscrete && hasTestOfInstant(this.system);
    if (!hasDoses && hasPulseWithinRounding(this.system, this.bounds, plan.jumps, stepping))
      return true;
    const probe = (this.probe ??= new CompiledSystem(withTimedPartsAsVariables(this.system)));
    probe.parameters.set(equations.parameters);
    probe.stocks.set(equations.stocks.map((stock) => stock || 1));
    return hasNarrowPulse(probe, plan.stops, stepping);
  }

  private planFor({ parameters, stocks }: Start, stepping: Stepping): Plan | undefined {
    const { system, bounds } = this;
    if (this.dependence.switches.length + this.dependence.curves.length === 0) return undefined;
    bounds.fixParameters(parameters);
    system.stocks.forEach((instruction, i) => bounds.fix(instruction, stocks[i] || 1));
    for (const stock of this.timingSwitches) bounds.fix(system.stocks[stock], stocks[stock]);
    const key = [
      stepping.duration,
      stepping.dt,
      timeUnitOf(stepping),
      stepping.maxDeviation,
      stepping.isDiscrete,
      ...this.inputs.map((instruction) => bounds.low[instruction]),
    ].join();
    if (this.lastPlan?.key !== key) this.lastPlan = { key, ...this.search(stepping) };
    return this.lastPlan;
  }

  private search(stepping: Stepping): Omit<Plan, 'key'> {
    const { bounds } = this;
    const { instructions } = this.system.calculation;
    const { duration, dt, maxDeviation, isDiscrete } = stepping;
    /**
     * Computes the constant part of a target. If that holds a NaN, bounds decide nothing, and a
     * search is useless.
     */
    const isSearchable = ({ constant }: SearchTarget): boolean => {
      bounds.compute(constant, 0, 0);
      return constant.every((instruction) => bounds.low[instruction] === bounds.high[instruction]);
    };
    const budget = isDiscrete ? MOST_BOUNDS_TO_CHECK : MOST_BOUNDS;
    const limits = { duration, unit: timeUnitOf(stepping), budget };
    const jumps = new Map(
      this.dependence.switches
        .filter(isSearchable)
        .map(({ instruction, varying }) => [
          instruction,
          findJumps(bounds, varying, instructions[instruction], limits),
        ]),
    );
    const joined = (all: readonly FoundTimes[]): FoundTimes => ({
      times: all.flatMap(({ times }) => times).sort((a, b) => a - b),
      until: Math.min(duration, ...all.map(({ until }) => until)),
    });
    const searchLimits = {
      dt,
      maxDeviation,
      resolutionAt: (t: number) => resolutionAt(t, stepping),
      budget: MOST_BOUNDS,
    };
    const pulses = this.dependence.curves.filter(isSearchable).map(({ varying }) => {
      const jumpsOfCurve = joined(varying.flatMap((instruction) => jumps.get(instruction) ?? []));
      return findPulses(bounds, varying, jumpsOfCurve, searchLimits);
    });
    const { times, until } = joined([...jumps.values(), ...pulses]);
    const isIncomplete =
      (until < duration && !isDiscrete) || pulses.some(({ hasHidden }) => hasHidden);
    return {
      stops: Float64Array.from(times),
      jumps: joined([...jumps.values()]).times,
      isIncomplete,
    };
  }
}
