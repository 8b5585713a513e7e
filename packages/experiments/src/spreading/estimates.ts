// The tables of a spreading experiment: the time course, the exponents fitted to it, and warnings
// about those fits.
import type { Column, Estimates, Rows, Tally } from '@episweep/model';
import { fitPowerLaw, MIN_FIT_POINTS } from '@episweep/stats';
import { spreadRows } from './tally.js';

/** The keys under `analysis`: the first and last time of the power-law fits. */
export type SpreadingAnalysis = {
  readonly fit_from: number;
  readonly fit_to?: number;
};

/** The fits start at this time by default, because the first steps do not follow the power law. */
export const DEFAULT_FIT_FROM: number = 10;

/** What the estimates need to know of a point. */
export interface Course {
  /** The time of each row of `series`. */
  readonly times: Float64Array;
  /** The mean number of individuals, of whom `density` is a share. */
  readonly individuals: number;
  /** False on a network, where `spread`, `z` and `wrapped` are null. */
  readonly hasDistances: boolean;
}

export const SPREADING_TABLES: Record<string, Record<string, string | Column>> = {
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

/** The first row of the fit window, and the row after its last. */
function windowOf(
  times: Float64Array,
  { fit_from: from, fit_to: to = Infinity }: SpreadingAnalysis,
): [start: number, end: number] {
  return [times.findLastIndex((t) => t < from) + 1, times.findLastIndex((t) => t <= to) + 1];
}

export function estimateSpreading(
  { infected, alive, squares, wrapped }: Tally,
  { times: t, individuals, hasDistances }: Course,
  analysis: SpreadingAnalysis,
): Record<string, Rows> {
  const rows = hasDistances ? spreadRows(t.length - 1) : [];
  const spread = new Float64Array(t.length).fill(NaN);
  rows.forEach((row, i) => (spread[row] = squares[i] / infected[row]));

  const [start, end] = windowOf(t, analysis);
  const inWindow = (values: Float64Array): Float64Array => values.subarray(start, end);
  const growth = fitPowerLaw(inWindow(t), inWindow(infected));
  const decay = fitPowerLaw(inWindow(t), inWindow(alive));
  const fitRows = rows.filter((row) => row >= start && row < end);
  const spreading = fitPowerLaw(
    Float64Array.from(fitRows, (row) => t[row]),
    Float64Array.from(fitRows, (row) => spread[row]),
  );

  return {
    points: {
      theta: [growth.slope],
      r2: [growth.r2],
      delta: [-decay.slope],
      z: [spreading.slope],
      survival: [alive[t.length - 1]],
      wrapped: hasDistances ? wrapped : [NaN],
    },
    series: { t, infected, density: infected.map((n) => n / individuals), survival: alive, spread },
  };
}

/** `endKey` is the parameter that gives the time at which the run ends. */
export function checkFitWindow(
  times: Float64Array,
  endKey: string,
  analysis: SpreadingAnalysis,
): { key: string; cause: string } | undefined {
  const { fit_from: from, fit_to: to } = analysis;
  const last = times[times.length - 1];
  if (to !== undefined && to > last) {
    return { key: 'fit_to', cause: `fit_to is ${to}, but the run ends at ${endKey} = ${last}` };
  }
  // A run too short for the default window is allowed: its series may be all that is wanted.
  if (to === undefined && from === DEFAULT_FIT_FROM) return undefined;
  const [start, end] = windowOf(times, analysis);
  if (end - start >= MIN_FIT_POINTS) return undefined;
  return {
    key: to === undefined ? 'fit_from' : 'fit_to',
    cause: `the fit window from t = ${from} to ${to ?? last} holds fewer than ${MIN_FIT_POINTS} ${endKey === 'steps' ? 'steps' : 'rows of series'}`,
  };
}

/**
 * A replica has "wrapped" if it reached half way round the lattice. Below this share, that is only
 * the luck of a few replicas in a phase where nearly all die.
 */
const RARE_WRAP: number = 0.01;

export function spreadingWarnings(
  { theta, survival, wrapped }: Estimates,
  times: Float64Array,
  analysis: SpreadingAnalysis,
): string[] {
  const found: string[] = [];
  if (times.length - windowOf(times, analysis)[0] < MIN_FIT_POINTS) {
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
