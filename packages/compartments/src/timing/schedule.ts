import { Equations, type System } from '@episweep/language';
import { Bounds } from './bounds.js';
import { findJumps, type Found } from './jumps.js';
import { hasNarrowPulse, hasPulseWithinRounding, withForcings } from './narrow.js';
import { grainAt, type Pace } from './pace.js';
import { findPulses } from './pulses.js';
import { type Shapes, shapesOf, type Target, testsInstants } from './shapes.js';

interface Plan {
  readonly key: string;
  /** The jumps, and the times that resolve smooth pulses. */
  readonly stops: Float64Array;
  readonly jumps: readonly number[];
  /** Whether the searches have shown that the stops leave out a pulse, or may do so. */
  readonly hasGaps: boolean;
}

const NO_STOPS: Float64Array = new Float64Array(0);

/** Enough for 100,000 jumps of one switch. It ends the search of a test that bounds never settle, such as t − t > 0. */
const MOST_BOUNDS: number = 1e7;

/** Discrete steps only need to be checked, and a calendar shows its narrow pulses in its first thousand jumps. */
const MOST_BOUNDS_TO_CHECK: number = 1e5;

/**
 * The times at which a solver must stop so that it steps over no jump or pulse in the rates. They are found
 * before the run, with the stocks held at their initial values, and with 1 in those that start empty.
 */
export class Schedule {
  /** The parameters on which the time of a jump depends, by their positions. */
  readonly jumpParameters: readonly number[];
  private readonly shapes: Shapes;
  private readonly bounds: Bounds;
  /** The parameters and stocks that the searches use. */
  private readonly inputs: readonly number[];
  private last: Plan | undefined;
  private probe: Equations | undefined;

  constructor(private readonly system: System) {
    const { tape, parameters, stocks } = system;
    const { switches, curves } = (this.shapes = shapesOf(system));
    const usedBy = (targets: readonly Target[]): Set<number> =>
      new Set(targets.flatMap(({ constant }) => constant));
    const timed = usedBy(switches.filter(({ step }) => !tape.steps[step].onStocks));
    this.jumpParameters = [...parameters.values()].flatMap((step, i) =>
      timed.has(step) ? [i] : [],
    );
    const used = usedBy([...switches, ...curves]);
    this.inputs = [...parameters.values(), ...stocks].filter((step) => used.has(step));
    this.bounds = new Bounds(system);
  }

  /** In rising order, for equations that have just been reset. */
  stops(equations: Equations, pace: Pace): Float64Array {
    return this.planFor(equations, pace)?.stops ?? NO_STOPS;
  }

  /** Whether a rate has a pulse that the solver may miss, for equations that have just been reset. */
  missesPulse(equations: Equations, pace: Pace): boolean {
    const plan = this.planFor(equations, pace);
    if (!plan) return false;
    if (plan.hasGaps) return true;
    // A test for equality is how a discrete solver is given a dose, and `hasNarrowPulse` judges those.
    const hasDoses = pace.isDiscrete && testsInstants(this.system);
    if (!hasDoses && hasPulseWithinRounding(this.system, this.bounds, plan.jumps, pace))
      return true;
    const probe = (this.probe ??= new Equations(withForcings(this.system)));
    probe.parameters.set(equations.parameters);
    probe.stocks.set(equations.stocks.map((stock) => stock || 1));
    return hasNarrowPulse(probe, plan.stops, pace);
  }

  private planFor({ parameters, stocks }: Equations, pace: Pace): Plan | undefined {
    const { system, bounds } = this;
    if (this.shapes.switches.length + this.shapes.curves.length === 0) return undefined;
    [...system.parameters.values()].forEach((step, i) => bounds.fix(step, parameters[i]));
    system.stocks.forEach((step, i) => bounds.fix(step, stocks[i] || 1));
    const key = [
      pace.duration,
      pace.dt,
      pace.bend,
      pace.isDiscrete,
      ...this.inputs.map((step) => bounds.low[step]),
    ].join();
    if (this.last?.key !== key) this.last = { key, ...this.search(pace) };
    return this.last;
  }

  private search(pace: Pace): Omit<Plan, 'key'> {
    const { bounds } = this;
    const { steps } = this.system.tape;
    const { duration, dt, bend, isDiscrete } = pace;
    /** Computes a target's constants. With a NaN among them, bounds would settle nothing. */
    const isSearchable = ({ constant }: Target): boolean => {
      bounds.compute(constant, 0, 0);
      return constant.every((step) => bounds.low[step] === bounds.high[step]);
    };
    const budget = isDiscrete ? MOST_BOUNDS_TO_CHECK : MOST_BOUNDS;
    const limits = { duration, unit: Math.min(dt, duration), budget };
    const jumps = new Map(
      this.shapes.switches
        .filter(isSearchable)
        .map(({ step, varying }) => [step, findJumps(bounds, varying, steps[step], limits)]),
    );
    const joined = (all: readonly Found[]): Found => ({
      times: all.flatMap(({ times }) => times).sort((a, b) => a - b),
      until: Math.min(duration, ...all.map(({ until }) => until)),
    });
    const resolution = { dt, bend, grain: (t: number) => grainAt(t, pace), budget: MOST_BOUNDS };
    const pulses = this.shapes.curves.filter(isSearchable).map(({ varying }) => {
      const own = joined(varying.flatMap((step) => jumps.get(step) ?? []));
      return findPulses(bounds, varying, own, resolution);
    });
    const { times, until } = joined([...jumps.values(), ...pulses]);
    const hasGaps = (until < duration && !isDiscrete) || pulses.some(({ hasHidden }) => hasHidden);
    return { stops: Float64Array.from(times), jumps: joined([...jumps.values()]).times, hasGaps };
  }
}
