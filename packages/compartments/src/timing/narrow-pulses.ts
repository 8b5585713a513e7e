// Finds the pulses in t that are too narrow for a solver, so that the user can be warned. A stop is
// a time at which a rate jumps, or at which a step must end to follow a pulse.
import type { Bounds, CompiledSystem, System } from '@episweep/language';
import { isWholeStep, resolutionAt, type Stepping } from './stepping.js';

/**
 * A solver with continuous time follows a pulse that lasts this many times the resolution of time.
 */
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

/**
 * The same system with other variables: the rates that change with the time, and those of their
 * parts that depend on no stock.
 */
export function withTimedPartsAsVariables(system: System): System {
  const { instructions } = system.calculation;
  const parts = system.calculation
    .needed(system.rates)
    .flatMap((i) =>
      instructions[i].onStocks
        ? instructions[i].args.filter((arg) => !instructions[arg].onStocks)
        : [],
    );
  const variables = [...new Set([...system.rates, ...parts])].filter((i) => instructions[i].onTime);
  return { ...system, variables };
}

/**
 * Whether a variable of `probe`, which is compiled from `withTimedPartsAsVariables`, rises and falls again too
 * quickly for the solver. It looks at the stops and halfway between them.
 */
export function hasNarrowPulse(
  probe: CompiledSystem,
  stops: Float64Array,
  stepping: Stepping,
): boolean {
  const { dt, isDiscrete } = stepping;
  const { variables } = probe;
  // For each variable: its largest size, its highest narrow pulse, and its values at t and just
  // before.
  const [sizes, heights, here, before] = [0, 1, 2, 3].map(() => variables.map(() => 0));
  // Just under half of the narrowest pulse that the solver can follow.
  const reachAt = (t: number): number =>
    0.499 * (isDiscrete ? dt : NARROWEST_PULSE * resolutionAt(t, stepping));

  function noteValuesAt(t: number): void {
    probe.evaluate(t);
    here.set(variables);
    for (let i = 0; i < here.length; i++)
      if (Number.isFinite(here[i])) sizes[i] = Math.max(sizes[i], Math.abs(here[i]));
  }

  /**
   * Compares the values at t with those at t ± reach. A dip counts as a pulse too, if `hasDips`.
   */
  function notePulseAt(t: number, reach: number, hasDips: boolean): void {
    noteValuesAt(t);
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
    if (length > 0.2 * resolutionAt(stop, stepping)) notePulseAt(middle, reachAt(middle), true);
    const counted = (stepsBefore(stop) - stepsBefore(previous)) * dt;
    if (isDiscrete && length > dt && Math.abs(counted - length) > MISCOUNT * length)
      notePulseAt(middle, 0.501 * length, false);
    // A test for equality that holds at a whole step is how a discrete solver is given a dose.
    if (isDiscrete && isWholeStep(stop, dt)) noteValuesAt(stop);
    else notePulseAt(stop, reachAt(stop), true);
    previous = stop;
  }
  noteValuesAt(stepping.duration);
  return heights.some((height, i) => height > PULSE_HEIGHT * sizes[i]);
}

/**
 * Whether a pulse starts and ends at what rounding makes one time, as (50 <= t < 50 + w) / w does for w = 10⁻¹⁵.
 * No evaluation of the rate shows such a pulse, but its bounds across the jump do. A span of no length is often
 * meant, so the pulse must be high enough to matter. `bounds` must have its parameters and stocks.
 */
export function hasPulseWithinRounding(
  { calculation, rates, stocks }: System,
  bounds: Bounds,
  jumps: readonly number[],
  stepping: Stepping,
): boolean {
  const timed = rates.filter((rate) => calculation.instructions[rate].onTime);
  const needed = calculation.needed(timed);
  const population = stocks.reduce((sum, stock) => sum + Math.abs(bounds.low[stock]), 0);
  const leastArea = Math.max(LEAST_AREA, LEAST_SHARE * population);
  // A floor keeps the value that it has on one side, or mod(t, 7) would seem to take every value at its jump.
  const withoutFloors = needed.filter((i) => calculation.instructions[i].operation !== 'floor');
  const sizes = (): number[] => timed.map((rate) => Math.max(bounds.high[rate], -bounds.low[rate]));
  return jumps.some((t) => {
    const [before, after] = [t - resolutionAt(t, stepping), t + resolutionAt(t, stepping)];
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
