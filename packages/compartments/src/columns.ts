// The columns of the tables of `compartments`, and those that `reaction-diffusion` shares.
import { dependsOnTime, outcomeNames, type System } from '@episweep/language';
import type { Column } from '@episweep/model';
import { withClocksAsTime } from './timing/clocks.js';

/** A column of real numbers that have no standard error. */
export const exactReal = (description: string): Column => ({ description, exact: 'real' });

/** The stocks and then the variables, as in `series`. */
export const recordedNames = ({ definition }: System): string[] => [
  ...definition.stocks.keys(),
  ...definition.variables.keys(),
];

/** The flags that both models raise where their numbers may be wrong. */
export const CHECK_COLUMNS: Readonly<Record<string, Column>> = {
  lost_trough: {
    description:
      'A stock or a difference of stocks came too close to zero to be followed, and may have grown again',
    exact: 'boolean',
  },
  missed_pulse: {
    description: 'A rate has a pulse that the solver may have missed',
    exact: 'boolean',
  },
};

export function pointColumns(system: System): [string, Column][] {
  const eventCaveat = system.events.length > 0 ? ', before any event' : '';
  const timeCaveat = dependsOnTime(withClocksAsTime(system))
    ? ', with the rates of t = 0 and not their mean over time'
    : '';
  const columnPerOutcome = (prefix: string, description: string): [string, Column][] =>
    outcomeNames(system).map((name) => [
      `${prefix}_${name}`,
      { description: description.replace('X', () => name) },
    ]);
  return [
    ...columnPerOutcome('final', 'X at the end'),
    ...columnPerOutcome(
      'peak',
      'Highest value of X; with a random solver, the mean over the replicas of their own',
    ),
    ...columnPerOutcome(
      'peak_time',
      'Time at which X first reaches its peak; with a random solver, the mean over the replicas of their own',
    ),
    [
      'r0',
      exactReal(
        `Basic reproduction number, by the next-generation matrix${timeCaveat}${eventCaveat}`,
      ),
    ],
    [
      'r0_at_start',
      {
        description: `Reproduction number in the population as it is at t = 0${eventCaveat}`,
        exact: 'real',
      },
    ],
    [
      'herd_immunity',
      {
        description: 'Immune share that stops an outbreak: 1 - 1/r0, and at least 0',
        exact: 'real',
      },
    ],
    [
      'diverged',
      {
        description: 'The run left the finite numbers, or could not be followed',
        exact: 'boolean',
      },
    ],
    [
      'negative',
      { description: 'A stock fell below zero, or for agents would have', exact: 'boolean' },
    ],
    ...Object.entries(CHECK_COLUMNS),
    [
      'coarse_step',
      {
        description: 'With rk4, halving dt changes a final value or a peak by over 1%',
        exact: 'boolean',
      },
    ],
  ];
}
