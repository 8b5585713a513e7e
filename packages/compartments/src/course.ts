import type { System } from '@episweep/language';
import { type Block, type Column, type Rows, type Tally, Xoshiro } from '@episweep/model';
import { diseaseFree } from './analysis/reproduction.js';
import type { Recorder } from './solvers/fixed-steps.js';
import { isRandom, type Point, recordTimes, rowCount, tidy } from './solvers/settings.js';
import type { Solver } from './solvers/solver.js';

// A tally has `series`, one column after the other, and `outcome`: each stock's final value, then its
// peak, then the time of that, and then these.
const [R0, DIVERGED, NEGATIVE, FLAGS] = [0, 1, 2, 3];

// It also has `checks`, with these. The blocks of version 1 lack it.
const [R0_AT_START, LOST_TROUGH, MISSED_PULSE, CHECKS] = [0, 1, 2, 3];
const NO_CHECKS: Float64Array = new Float64Array(CHECKS).fill(NaN);

/** Less than this share of the largest peak below zero is a solver's rounding. */
const ROUNDING: number = 1e-9;

export const replicasPerBlock = (point: Point): number => (isRandom(point) ? 16 : 1);

export const recordedNames = ({ definition }: System): string[] => [
  ...definition.stocks.keys(),
  ...definition.variables.keys(),
];

export function courseShape({ stocks, variables }: System, point: Point): Record<string, number> {
  return {
    series: rowCount(point) * (stocks.length + variables.length),
    outcome: 3 * stocks.length + FLAGS,
    checks: CHECKS,
  };
}

/** The flags that both models raise where their numbers may be wrong. */
export const CHECK_COLUMNS: Readonly<Record<string, Column>> = {
  lost_trough: {
    description: 'A stock came too close to zero to be followed, and may have grown again',
    exact: 'boolean',
  },
  missed_pulse: {
    description: 'A rate has a pulse that the solver may have missed',
    exact: 'boolean',
  },
};

export function pointColumns({ definition }: System): [string, Column][] {
  const each = (prefix: string, description: string): [string, Column][] =>
    Array.from(definition.stocks.keys(), (name) => [
      `${prefix}_${name}`,
      { description: description.replace('X', () => name) },
    ]);
  return [
    ...each('final', 'X at the end'),
    ...each(
      'peak',
      'Highest value of X; with a random solver, the mean over the replicas of their own',
    ),
    ...each(
      'peak_time',
      'Time at which X first reaches its peak; with a random solver, the mean over the replicas of their own',
    ),
    [
      'r0',
      { description: 'Basic reproduction number, by the next-generation matrix', exact: 'real' },
    ],
    [
      'r0_at_start',
      { description: 'Reproduction number in the population as it is at t = 0', exact: 'real' },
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
  ];
}

export function simulateBlock(solver: Solver, { parameters: point, random }: Block<Point>): Tally {
  const { equations } = solver;
  const { stocks, variables, peaks, peakTimes, lows } = equations;
  const count = stocks.length;
  const times = recordTimes(point);
  const series = new Float64Array(times.length * (count + variables.length));
  const outcome = new Float64Array(3 * count + FLAGS);
  const flags = outcome.subarray(3 * count);
  const generator = isRandom(point) ? new Xoshiro(random) : undefined;
  let recorded = 0;
  const width = count + variables.length;
  const record: Recorder = (rows, first, length) => {
    for (let column = 0; column < width; column++) {
      const start = column * times.length + first;
      for (let i = 0; i < length; i++)
        series[start + i] = (generator ? series[start + i] : 0) + rows[i * width + column];
    }
    recorded = first + length;
  };

  for (let replica = 0; replica < replicasPerBlock(point); replica++) {
    if (!solver.run(point, generator, times, record)) {
      // The course up to there is kept, unless it is a sum over replicas.
      for (let start = 0; start < series.length; start += times.length)
        series.fill(NaN, start + (generator ? 0 : recorded), start + times.length);
      outcome.fill(NaN, 0, 3 * count);
      flags[DIVERGED] = 1;
      break;
    }
    for (let i = 0; i < count; i++) {
      outcome[i] += stocks[i];
      outcome[count + i] += peaks[i];
      outcome[2 * count + i] += tidy(peakTimes[i]);
    }
    if (Math.min(...lows) < -ROUNDING * Math.max(0, ...peaks)) flags[NEGATIVE]++;
  }
  const checks = new Float64Array(CHECKS);
  checks[LOST_TROUGH] = Number(!generator && !flags[DIVERGED] && solver.lostTrough(point, times));
  checks[MISSED_PULSE] = Number(solver.missesPulse(point));
  equations.reset(point);
  const { r0 = NaN, r0AtStart = NaN } = diseaseFree(equations) ?? {};
  flags[R0] = replicasPerBlock(point) * r0;
  checks[R0_AT_START] = replicasPerBlock(point) * r0AtStart;
  return { series, outcome, checks };
}

export function courseRows(
  columns: readonly string[],
  names: readonly string[],
  { series, outcome, checks = NO_CHECKS }: Tally,
  point: Point,
): Record<string, Rows> {
  const flags = outcome.subarray(-FLAGS);
  const r0 = Number(flags[R0].toPrecision(15));
  const values = [
    ...outcome.subarray(0, -FLAGS),
    r0,
    Number(checks[R0_AT_START].toPrecision(15)),
    Math.max(0, 1 - 1 / r0),
    Number(flags[DIVERGED] > 0),
    Number(flags[NEGATIVE] > 0),
    Math.sign(checks[LOST_TROUGH]),
    Math.sign(checks[MISSED_PULSE]),
  ];
  const points: Record<string, number[]> = {};
  columns.forEach((name, i) => (points[name] = [values[i]]));
  const t = recordTimes(point);
  if (t.length === 0) return { points };
  const course: Record<string, Float64Array> = { t };
  names.forEach((name, i) => (course[name] = series.subarray(i * t.length, (i + 1) * t.length)));
  return { points, series: course };
}
