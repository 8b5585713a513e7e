// The texts of the warnings and notes on a point's results.
import type { Estimates } from '@episweep/model';
import type { Point } from './solvers/settings.js';

/** Two reproduction numbers differ much if one is this many times the other. */
const MUCH_LARGER: number = 1.25;

/** For each solver, the end of the advice on a run that diverged. */
const DIVERGENCE_ADVICE: Record<Point['solver'], string> = {
  map: '',
  agents: '',
  rk4: ', or lower dt. If some rates are far faster than others, use "solver: stiff"',
  rk45: ', or an oscillation that needs more than 5 million steps',
  stiff: ', or an oscillation that needs more than 5 million steps',
  gillespie: ', or use agents for more than 10¹⁰ events',
};

export const LOST_TROUGH: string =
  'a stock fell into a trough too deep to be followed, so a later wave may be missing or come at the wrong time. A small inflow, such as imported cases, keeps the trough within reach';

export const MISSED_PULSE: string =
  'a pulse in a rate may have been missed, because it lasts less than 10⁻⁹ of its time or there are too many to find. Make the pulses wider, or the run shorter';

const PULSE_BETWEEN_STEPS: string =
  'a pulse in a rate is too narrow for steps of dt, which miss it or count it for the wrong time. Lower dt, or put the pulse on whole steps';

const LOST_DIFFERENCE: string =
  'a stock or a difference of stocks fell into a trough too deep to be followed, so a later wave may be missing or come at the wrong time. A difference such as I: N - S - R loses its digits long before a stock does, so make it a stock with flows of its own';

const PULSE_OF_STOCK: string =
  'a pulse in a rate may have been missed. If a stock sets it off, lower dt or use rk45. If t does, it lasts less than 10⁻⁹ of its time or there are too many to find: make the pulses wider, or the run shorter';

export const RATES_AT_START: string =
  'The rates change with time, and r0, r0_at_start and herd_immunity take them as they are at t = 0. With seasons, that is not their value at the mean rates of a year.';

export const BEFORE_EVENTS: string =
  'r0, r0_at_start and herd_immunity leave out the events: they take the stocks and switches as the definition starts them.';

const WAS_STIFF: string =
  'the system is too stiff for rk45, so the solver stiff took over, with the same tolerance. Set "solver: stiff" to save the first try';

/** The parts of a definition that change the advice. */
export interface Traits {
  /** Whether a rate uses a difference of stocks. */
  readonly hasDifferences: boolean;
  readonly hasEvents: boolean;
}

/** What a user should know about one row of `points`. */
export function warningsOf(
  estimates: Estimates,
  { solver }: Point,
  { hasDifferences, hasEvents }: Traits,
): string[] {
  const { diverged, negative, lost_trough, missed_pulse, coarse_step, r0, r0_at_start } = estimates;
  const warnings: (string | number | false)[] = [
    estimates.stiff && WAS_STIFF,
    diverged &&
      `the run diverged, so its final values and peaks are null. Look for a division by zero or growth without bound${DIVERGENCE_ADVICE[solver]}`,
    negative &&
      (solver === 'agents'
        ? 'the chances of leaving a stock in one step add up to more than 1; lower dt'
        : 'a stock falls below zero; lower dt, or give its outflows rates that vanish with it') +
        (hasEvents ? '. If an event takes out more than there is, limit that with min()' : ''),
    lost_trough && (hasDifferences ? LOST_DIFFERENCE : LOST_TROUGH),
    missed_pulse &&
      (solver === 'map' || solver === 'agents'
        ? PULSE_BETWEEN_STEPS
        : solver === 'rk4'
          ? PULSE_OF_STOCK
          : MISSED_PULSE) +
        (hasEvents
          ? '. Or the test of an event was too close to call, and may have been true briefly'
          : ''),
    coarse_step &&
      'dt is too long for rk4: halving it changes a final value or a peak by more than 1%. Lower dt, or use rk45',
    Math.max(r0, r0_at_start) > MUCH_LARGER * Math.min(r0, r0_at_start) &&
      'r0 and r0_at_start differ much. r0_at_start decides whether the outbreak grows at first; r0 and herd_immunity hold once nobody is immune from infection, and births, deaths and vaccination are in balance',
  ];
  return warnings.filter((warning) => typeof warning === 'string');
}
