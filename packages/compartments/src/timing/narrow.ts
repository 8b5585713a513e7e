// Finds the pulses that are too narrow for a solver, so that it can warn of them.
import type { Equations, System } from '@episweep/language';
import type { Bounds } from './bounds.js';
import { grainAt, isWholeStep, type Pace } from './pace.js';

/** A solver that can stop follows a pulse that lasts for this many grains. */
const NARROWEST_PULSE: number = 1000;

/** A rise and fall by this share of a rate's largest value is a pulse. A Gaussian exp(−(t/dt)²) stays just below it. */
const PULSE_HEIGHT: number = 0.25;

/** Discrete steps count a pulse for the wrong time if they are off by this share of its length. */
const MISCOUNT: number = 0.1;

/** Tests on t cannot tell apart two times that differ by this share. */
const ROUNDING_OF_TIME: number = 1e-13;

/** A pulse matters if it moves this many individuals, and this share of the population. */
const LEAST_AREA: number = 1e-6;
const LEAST_SHARE: number = 1e-10;

/** Bounds across a jump may add up the rates of both sides. A pulse is at least this many times as high as they are. */
const ABOVE_BOTH_SIDES: number = 4;

/** The system whose variables are the rates that change with the time, and their parts that change with nothing else. */
export function withForcings(system: System): System {
  const { steps } = system.tape;
  const parts = system.tape
    .needed(system.rates)
    .flatMap((i) => (steps[i].onStocks ? steps[i].args.filter((arg) => !steps[arg].onStocks) : []));
  const variables = [...new Set([...system.rates, ...parts])].filter((i) => steps[i].onTime);
  return { ...system, variables };
}

/** Whether one of the probe's variables rises and falls again, at or between the stops, too quickly for the solver. */
export function hasNarrowPulse(probe: Equations, stops: Float64Array, pace: Pace): boolean {
  const { dt, isDiscrete } = pace;
  const { variables } = probe;
  const [sizes, heights, here, before] = [0, 1, 2, 3].map(() => variables.map(() => 0));
  const reachAt = (t: number): number =>
    0.499 * (isDiscrete ? dt : NARROWEST_PULSE * grainAt(t, pace));

  function measure(t: number): void {
    probe.evaluate(t);
    here.set(variables);
    for (let i = 0; i < here.length; i++)
      if (Number.isFinite(here[i])) sizes[i] = Math.max(sizes[i], Math.abs(here[i]));
  }

  /** Compares the values at t with those on both sides. A dip counts too, if `hasDips`. */
  function compare(t: number, reach: number, hasDips: boolean): void {
    measure(t);
    if (t < reach && !isDiscrete) return;
    probe.evaluate(t < reach ? t + reach : t - reach);
    before.set(variables);
    probe.evaluate(t + reach);
    for (let i = 0; i < here.length; i++) {
      const rise = here[i] - before[i];
      const fall = here[i] - variables[i];
      const isPulse = Math.sign(rise) === Math.sign(fall) && (hasDips || rise > 0);
      if (isPulse && Number.isFinite(rise + fall))
        heights[i] = Math.max(heights[i], Math.min(Math.abs(rise), Math.abs(fall)));
    }
  }

  const stepsBefore = (t: number): number => Math.ceil((t / dt) * (1 - 1e-12));
  let previous = 0;
  for (const stop of stops) {
    const [middle, length] = [(previous + stop) / 2, stop - previous];
    if (length > 0.2 * grainAt(stop, pace)) compare(middle, reachAt(middle), true);
    const counted = (stepsBefore(stop) - stepsBefore(previous)) * dt;
    if (isDiscrete && length > dt && Math.abs(counted - length) > MISCOUNT * length)
      compare(middle, 0.501 * length, false);
    // A test for equality that holds at a whole step is how a discrete solver is given a dose.
    if (isDiscrete && isWholeStep(stop, dt)) measure(stop);
    else compare(stop, reachAt(stop), true);
    previous = stop;
  }
  measure(pace.duration);
  return heights.some((height, i) => height > PULSE_HEIGHT * sizes[i]);
}

/**
 * Whether a pulse starts and ends at what rounding makes one time, as (50 <= t < 50 + w) / w does for w = 10⁻¹⁵.
 * No evaluation of the rate shows such a pulse, but its bounds across the jump do. A span of no length is often
 * meant, so the pulse must be high enough to matter. `bounds` must have its parameters and stocks.
 */
export function hasPulseWithinRounding(
  { tape, rates, stocks }: System,
  bounds: Bounds,
  jumps: readonly number[],
  pace: Pace,
): boolean {
  const timed = rates.filter((rate) => tape.steps[rate].onTime);
  const needed = tape.needed(timed);
  const population = stocks.reduce((sum, stock) => sum + Math.abs(bounds.low[stock]), 0);
  const leastArea = Math.max(LEAST_AREA, LEAST_SHARE * population);
  // A floor keeps the value that it has on one side, or mod(t, 7) would seem to take every value at its jump.
  const withoutFloors = needed.filter((i) => tape.steps[i].operation !== 'floor');
  const sizes = (): number[] => timed.map((rate) => Math.max(bounds.high[rate], -bounds.low[rate]));
  return jumps.some((t) => {
    const [before, after] = [t - grainAt(t, pace), t + grainAt(t, pace)];
    const sides = [before, after].map((side) => {
      bounds.compute(needed, side, side);
      const beside = sizes();
      bounds.compute(withoutFloors, before, after);
      return { beside, across: sizes() };
    });
    return timed.some((_, i) => {
      const height = Math.max(sides[0].across[i], sides[1].across[i]);
      const beside = Math.max(sides[0].beside[i], sides[1].beside[i]);
      return (
        height < Infinity &&
        height > ABOVE_BOTH_SIDES * beside &&
        height * ROUNDING_OF_TIME * t > leastArea
      );
    });
  });
}
