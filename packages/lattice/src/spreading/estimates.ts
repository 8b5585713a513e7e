// The tables of sir-spreading: the time course, the exponents fitted to it, and warnings about
// those fits.
import type { Column, Estimates, Rows, Tally } from '@episweep/model';
import { fitPowerLaw, MIN_FIT_POINTS } from '@episweep/stats';
import { meanAgents } from '../agents/parameters.js';
import {
  DEFAULT_FIT_FROM,
  type SpreadingAnalysis,
  type SpreadingParameters,
} from './parameters.js';
import { spreadTimes } from './tally.js';

export const TABLES: Record<string, Record<string, string | Column>> = {
  points: {
    theta: 'Slope of ln infected on ln t over the fit window',
    r2: 'Coefficient of determination of the fit that gives theta',
    delta: 'Exponent of survival ~ t^-delta over the fit window',
    z: 'Exponent of spread ~ t^z over the fit window',
    survival: 'Share of replicas with an infected agent at the last step',
    wrapped: 'Share of replicas that reached half way round the lattice',
  },
  series: {
    t: { description: 'Time, in steps', exact: 'integer' },
    infected: 'Mean number of infected agents, dead replicas included',
    density: 'infected, divided by the mean number of agents',
    survival: 'Share of replicas with an infected agent',
    spread: 'Mean square distance of the infected from the origin',
  },
};

export function estimate(
  mean: Tally,
  parameters: SpreadingParameters,
  { fit_from: from, fit_to: to = parameters.steps }: SpreadingAnalysis,
): Record<string, Rows> {
  const { infected, alive, squares, wrapped } = mean;
  const agents = meanAgents(parameters);
  const t = infected.map((_, i) => i);
  const times = spreadTimes(parameters.steps);
  const spread = new Float64Array(t.length).fill(NaN);
  times.forEach((time, i) => (spread[time] = squares[i] / infected[time]));

  const inWindow = (values: Float64Array): Float64Array => values.subarray(from, to + 1);
  const growth = fitPowerLaw(inWindow(t), inWindow(infected));
  const decay = fitPowerLaw(inWindow(t), inWindow(alive));
  const fitTimes = Float64Array.from(times.filter((time) => time >= from && time <= to));
  const spreading = fitPowerLaw(
    fitTimes,
    fitTimes.map((time) => spread[time]),
  );

  return {
    points: {
      theta: [growth.slope],
      r2: [growth.r2],
      delta: [-decay.slope],
      z: [spreading.slope],
      survival: [alive[parameters.steps]],
      wrapped,
    },
    series: { t, infected, density: infected.map((n) => n / agents), survival: alive, spread },
  };
}

export function checkFitWindow(
  steps: number,
  { fit_from: from, fit_to: to }: SpreadingAnalysis,
): { key: string; cause: string } | undefined {
  if (to !== undefined && to > steps) {
    return { key: 'fit_to', cause: `fit_to is ${to}, but the run ends at steps = ${steps}` };
  }
  // A run too short for the default window is allowed: its series may be all that is wanted.
  if (to === undefined && from === DEFAULT_FIT_FROM) return undefined;
  if ((to ?? steps) - from + 1 >= MIN_FIT_POINTS) return undefined;
  return {
    key: to === undefined ? 'fit_from' : 'fit_to',
    cause: `the fit window from t = ${from} to ${to ?? steps} holds fewer than ${MIN_FIT_POINTS} steps`,
  };
}

/**
 * A replica has "wrapped" if it reached half way round the lattice. Below this share, that is only
 * the luck of a few replicas in a phase where nearly all die.
 */
const RARE_WRAP: number = 0.01;

export function warnings(
  { theta, survival, wrapped }: Estimates,
  { steps }: SpreadingParameters,
  { fit_from: from }: SpreadingAnalysis,
): string[] {
  const found: string[] = [];
  if (steps - from + 1 < MIN_FIT_POINTS) {
    found.push('the run ends before the fit window, so the exponents are null; lower fit_from');
  } else if (Number.isNaN(theta)) {
    found.push('every replica died before the end of the fit window, so the exponents are null');
  }
  // A front that has just touched the far side has lost nothing yet. Compared with a lattice too
  // large to wrap, the number of infected falls short by about 1% once half of the survivors have
  // got there.
  if (wrapped > RARE_WRAP && wrapped > survival / 2) {
    found.push(
      'most surviving epidemics reached half way round the lattice, which lowers infected at late ' +
        'times; raise size if these points matter',
    );
  }
  return found;
}
