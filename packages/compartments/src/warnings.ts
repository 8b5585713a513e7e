import type { Estimates } from '@episweep/model';
import type { Point } from './solvers/settings.js';

/** Two reproduction numbers differ much if one is this many times the other. */
const MUCH_LARGER: number = 1.25;

const TROUBLE: Record<Point['solver'], string> = {
  map: '',
  agents: '',
  rk4: ', or lower dt',
  rk45: ', a very stiff system, or a switch that flips without end',
  gillespie: ', or use agents for more than 10¹⁰ events',
};

export const LOST_TROUGH: string =
  'a stock fell into a trough too deep to be followed, so a later wave may be missing or come at the wrong time. A small inflow, such as imported cases, keeps the trough within reach';

export const MISSED_PULSE: string =
  'a pulse in a rate may have been missed, because it lasts less than 10⁻⁹ of its time or there are too many to find. Make the pulses wider, or the run shorter';

const PULSE_BETWEEN_STEPS: string =
  'a pulse in a rate is too narrow for steps of dt, which miss it or count it for the wrong time. Lower dt, or put the pulse on whole steps';

/** What a user should know about one row of `points`. */
export function warningsOf(estimates: Estimates, { solver }: Point): string[] {
  const { diverged, negative, lost_trough, missed_pulse, r0, r0_at_start } = estimates;
  const warnings: (string | number | false)[] = [
    diverged &&
      `the run diverged, so its final values and peaks are null. Look for a division by zero or growth without bound${TROUBLE[solver]}`,
    negative &&
      (solver === 'agents'
        ? 'the chances of leaving a stock in one step add up to more than 1; lower dt'
        : 'a stock falls below zero; lower dt, or give its outflows rates that vanish with it'),
    lost_trough && LOST_TROUGH,
    missed_pulse && (solver === 'map' || solver === 'agents' ? PULSE_BETWEEN_STEPS : MISSED_PULSE),
    Math.max(r0, r0_at_start) > MUCH_LARGER * Math.min(r0, r0_at_start) &&
      'r0 and r0_at_start differ much. r0_at_start decides whether the outbreak grows at first; r0 and herd_immunity hold once nobody is immune from infection, and births, deaths and vaccination are in balance',
  ];
  return warnings.filter((warning) => typeof warning === 'string');
}
