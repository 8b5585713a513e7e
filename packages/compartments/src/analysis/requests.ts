// The keys that a campaign may give under `analysis`, and the columns of the table that each adds.
import { ANY_NUMBER } from '@episweep/language';
import type { Column, Group } from '@episweep/model';
import { exactReal } from '../columns.js';

export type Requests = {
  readonly peaks?: {
    readonly of: string;
    readonly height?: number;
    readonly distance?: number;
    readonly prominence?: number;
  };
  readonly equilibrium?: Record<never, never>;
  readonly attractor?: { readonly of: string; readonly discard?: number };
  readonly sensitivity?: { readonly of?: string };
};

const OF = { type: 'text', description: 'a stock, a variable or an expression' } as const;
const optional = (description: string, min: number = ANY_NUMBER.min): Group['keys'][string] => ({
  ...ANY_NUMBER,
  description,
  min,
  optional: true,
});

/** `choices` are the outcomes whose sensitivity can be asked for. */
export function analysisKeys(choices: string[]): Readonly<Record<keyof Requests, Group>> {
  return {
    peaks: {
      type: 'group',
      description: 'Finds the peaks in series, and the intervals between them',
      keys: {
        of: OF,
        height: optional('The lowest peak that counts'),
        distance: optional('The least time between two peaks', 0),
        prominence: optional('How far a peak must stand above its surroundings', 0),
      },
    },
    equilibrium: {
      type: 'group',
      description: 'Finds the equilibria and their stability',
      keys: {},
    },
    attractor: {
      type: 'group',
      description: 'Finds what a run settles on, for a bifurcation diagram',
      keys: {
        of: OF,
        discard: optional('Time to leave out at the start; half the duration if left out', 0),
      },
    },
    sensitivity: {
      type: 'group',
      description: 'Finds how the outcomes change with each parameter',
      keys: {
        of: {
          type: 'choice',
          description: 'One outcome; all if left out',
          choices,
          optional: true,
        },
      },
    },
  };
}

/** The table `equilibrium` also gets a column for each stock and variable. */
export const ANALYSIS_COLUMNS: Readonly<Record<keyof Requests, Record<string, Column>>> = {
  peaks: {
    t: { description: 'Time of the peak' },
    value: { description: 'Its height' },
    interval: { description: 'Time since the peak before' },
    prominence: { description: 'How far it stands above its surroundings' },
  },
  equilibrium: {
    kind: { description: 'disease-free or endemic', exact: 'text' },
    stable: { description: 'No small deviation grows', exact: 'boolean' },
    growth_rate: exactReal('Rate at which the least stable deviation grows'),
    frequency: exactReal('Its oscillations in a unit of time'),
  },
  attractor: {
    value: exactReal(
      'A value that is visited: at each step of a map, or at each maximum of a flow',
    ),
    period: {
      description: 'Values in the cycle; null if there is none of 64 or fewer',
      exact: 'integer',
    },
    lyapunov: exactReal('Largest Lyapunov exponent, in a unit of time; above 0 in chaos'),
  },
  sensitivity: {
    parameter: { description: 'The parameter that is changed', exact: 'text' },
    of: { description: 'The column of points that responds', exact: 'text' },
    derivative: exactReal('Change of the outcome for a unit of the parameter'),
    elasticity: exactReal('Its relative change for a relative change of the parameter'),
  },
};
