// Runs a block of replicas of `compartments`, and turns the merged blocks into rows of `points` and `series`.
import { recordTimes, rowCount, type System } from '@episweep/language';
import {
  type Block,
  describeValues,
  type Measurements,
  ModelMistake,
  type Rows,
  type Tally,
  type TallyShape,
  Xoshiro,
} from '@episweep/model';
import { diseaseFree } from './analysis/reproduction.js';
import type { Equations } from './solvers/equations.js';
import type { Recorder } from './solvers/fixed-steps.js';
import { isRandom, type Point } from './solvers/settings.js';
import type { Solver } from './solvers/solver.js';

/**
 * A stock counts as negative only if it is below zero by more than this share of the largest peak.
 * Less is a solver's rounding.
 */
const ROUNDING: number = 1e-9;

export const replicasPerBlock = (point: Point): number => (isRandom(point) ? 16 : 1);

export function tallyShapeOf({ stocks, variables }: System, point: Point): TallyShape {
  return {
    // One column of `series` after the other.
    series: rowCount(point) * (stocks.length + variables.length),
    // The final values, then the peaks, and then the time of each peak.
    outcome: 3 * (stocks.length + variables.length),
    // The numbers of replicas that diverged, and in which a stock fell below zero.
    diverged: 1,
    negative: 1,
    // r0 and r0_at_start.
    reproduction: { merge: 'once', atMost: 2 },
    // lost_trough, missed_pulse and coarse_step, each as 1 or 0. A further 1 says that stiff stood in for rk45.
    doubts: { merge: 'once', atMost: 4 },
  };
}

export function simulateBlock(
  solver: Solver,
  { parameters: point, random, kept }: Block<Point>,
): Tally {
  const { equations } = solver;
  const { stocks, variables } = equations;
  const count = stocks.length;
  const times = recordTimes(point);
  const series = new Float64Array(times.length * (count + variables.length));
  const outcome = new Float64Array(3 * (count + variables.length));
  const [diverged, negative] = [new Float64Array(1), new Float64Array(1)];
  const generator = isRandom(point) ? new Xoshiro(random) : undefined;
  let rowsRecorded = 0;
  let course: Float64Array | undefined;
  const width = count + variables.length;
  // Random replicas add up. A run without noise overwrites, since it may give a row twice.
  const record: Recorder = (rows, first, length) => {
    for (let column = 0; column < width; column++) {
      const start = column * times.length + first;
      for (let i = 0; i < length; i++)
        series[start + i] = (generator ? series[start + i] : 0) + rows[i * width + column];
      // Only the random solvers keep courses, and they give one row at a time.
      if (course) course[start] = rows[column];
    }
    rowsRecorded = first + length;
  };

  for (let replica = 0; replica < replicasPerBlock(point); replica++) {
    course = kept?.course(replica);
    if (!solver.run(point, generator, times, record)) {
      if (solver.endless)
        throw new ModelMistake(`${solver.endless} This is at ${describeValues(point)}.`);
      // The replicas that are not run any more have no values either.
      for (let lost = replica; lost < replicasPerBlock(point); lost++)
        for (const values of [kept?.outcomes(lost), kept?.course(lost)]) values?.fill(NaN);
      // The rows before the divergence are kept, unless they are sums over replicas.
      for (let start = 0; start < series.length; start += times.length)
        series.fill(NaN, start + (generator ? 0 : rowsRecorded), start + times.length);
      outcome.fill(NaN);
      diverged[0] = 1;
      break;
    }
    const own = solver.readOutcome(point);
    for (let i = 0; i < own.length; i++) outcome[i] += own[i];
    kept?.outcomes(replica)?.set(own);
    if (hasFallenBelowZero(equations)) negative[0]++;
  }
  const { lostTrough, missedPulse, coarseStep } = solver.doubts(point, times, diverged[0] > 0);
  equations.reset(point);
  const { r0 = NaN, r0AtStart = NaN } = diseaseFree(equations) ?? {};
  const reproduction = Float64Array.of(r0, r0AtStart);
  const doubts = Float64Array.from(
    [lostTrough, missedPulse, coarseStep, ...(solver.wasStiff ? [true] : [])],
    Number,
  );
  return { series, outcome, diverged, negative, reproduction, doubts };
}

function hasFallenBelowZero({ peaks, lows, switches }: Equations): boolean {
  let [lowest, highest] = [0, 0];
  for (let i = 0; i < peaks.length; i++) {
    if (switches[i]) continue;
    lowest = Math.min(lowest, lows[i]);
    highest = Math.max(highest, peaks[i]);
  }
  return lowest < -ROUNDING * highest;
}

/** Version 1 had r0, diverged and negative at the end of `outcome`, and lacked the rest. */
function fromVersion1({ series, outcome }: Tally): Tally {
  const [reproduction, diverged, negative] = [-3, -2, -1].map((i) =>
    outcome.subarray(i).subarray(0, 1),
  );
  return {
    series,
    outcome: outcome.subarray(0, -3),
    reproduction,
    diverged,
    negative,
    doubts: new Float64Array(0),
  };
}

/** `columns` are those of `points`, and `names` those of `series` after `t`. */
export function rowsOf(
  columns: readonly string[],
  names: readonly string[],
  mean: Tally,
  once: Measurements,
  point: Point,
): Record<string, Rows> {
  const isVersion1 = !Object.hasOwn(mean, 'diverged');
  const tally = isVersion1 ? fromVersion1(mean) : mean;
  const { series, outcome, diverged, negative } = tally;
  const { reproduction, doubts } = isVersion1 ? tally : (once as Tally);
  // Rounding to 15 digits makes 0.3/0.1 read 3.
  const [r0, r0AtStart] = [0, 1].map((i) => Number((reproduction[i] ?? NaN).toPrecision(15)));
  const followed = outcome.length / 3;
  const values = [
    // Versions 1 and 2 had these for the stocks alone.
    ...[0, 1, 2].flatMap((part) =>
      names.map((_, i) => (i < followed ? outcome[part * followed + i] : NaN)),
    ),
    r0,
    r0AtStart,
    Math.max(0, 1 - 1 / r0),
    Number(diverged[0] > 0),
    Number(negative[0] > 0),
    doubts[0] ?? NaN,
    doubts[1] ?? NaN,
    doubts[2] ?? NaN,
  ];
  const points: Record<string, number[]> = {};
  columns.forEach((name, i) => (points[name] = [values[i]]));
  // This is no column of the table. It only tells `warnings` what to say.
  if (doubts[3]) points.stiff = [1];
  const t = recordTimes(point);
  if (t.length === 0) return { points };
  const course: Record<string, Float64Array> = { t };
  names.forEach((name, i) => (course[name] = series.subarray(i * t.length, (i + 1) * t.length)));
  return { points, series: course };
}
