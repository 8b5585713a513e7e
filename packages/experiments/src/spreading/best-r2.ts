// The method `best-r2`. A power law, infected ~ t^θ, is fitted at each value of the control parameter,
// and r² is that fit's coefficient of determination. The method takes the value with the highest r²,
// among those with θ > 0.
//
// Below, c is a control parameter that weakens the epidemic as it rises, as a rate of recovery does.
// One that strengthens it is searched with its sign turned.
import {
  type Estimates,
  type Feature,
  type Method,
  mirrored,
  narrowWindow,
  peak,
  probesAt,
  SCAN_BLOCKS,
  SearchAxis,
  type SearchRoutine,
  type SearchTask,
} from '@episweep/model';
import { forecastBestR2 } from './best-r2-forecast.js';
import type { RoughSpreading } from './rough.js';

/** The maximum of r² and its dip are looked for again between this θ and `FRONT_THETA`. */
const PLATEAU_THETA: number = 0.7;

/** The highest r² among the points at which the epidemic grows. */
const GROWING_PEAK: Feature = peak('r2', ({ theta }) => theta > 0);

/** The first such peak as c falls. Points beyond the first clear dip of r² are ignored. */
const FIRST_PEAK: Feature = {
  ...GROWING_PEAK,
  onGrid(points, values) {
    const dip = dipAfterMaximum(points.toReversed());
    const seen = points.map((point, i) => (dip < 0 || i >= points.length - 1 - dip ? point : {}));
    return GROWING_PEAK.onGrid(seen, values);
  },
};

/**
 * The search walks towards smaller c by this many values in a round. They are few, because replicas
 * cost more at each smaller c.
 */
const VALUES_PER_ROUND: number = 3;

/**
 * The values of c are close enough to show the maximum of r² if θ changes by less than this where
 * it passes 0.
 */
const THETA_STEP: number = 0.3;

/** Blocks for each value of the walk. They are enough to show where r² starts to fall. */
const WALK_BLOCKS: number = 4;
const MOST_WALK_BLOCKS: number = 64;

/**
 * A θ above this is that of a spreading front. The walk has then passed the dip of r², if there is
 * one.
 */
const FRONT_THETA: number = 1.2;

/**
 * The rule of Cruz (2013): among growing epidemics, the one whose growth is closest to a power law.
 * `growsUpward` says whether the epidemic grows at the upper end of a search's interval.
 * `rough` gives a guess at the critical point, and the time at which the runs end, for forecasts.
 */
export function bestR2(
  caveat: Method['caveat'],
  growsUpward: (task: SearchTask) => boolean,
  rough: (task: SearchTask) => [guess: RoughSpreading, time: number],
): Method {
  return {
    name: 'best-r2',
    headline: ['theta', 'r2'],
    caveat,
    onGrid: (points, values) => GROWING_PEAK.onGrid(points, values),
    search: (task) => (growsUpward(task) ? mirrored(task, searchDownward) : searchDownward(task)),
    forecast: (task) => forecastBestR2(task, ...rough(task), growsUpward(task)),
    warnings({ theta }: Estimates): string[] {
      if (!(theta > 1)) return [];
      return [
        'the best r2 has theta above 1, so it is a front spreading in the epidemic phase and not ' +
          'the critical point; look where the epidemic grows less, or if there is no maximum there, make the run longer and the lattice larger',
      ];
    },
  };
}

/**
 * A spreading front is a power law too, and gives r² a second maximum at small c. So the search
 * starts from large c, and stops at the first maximum.
 */
function* searchDownward(task: SearchTask): SearchRoutine {
  const onset = yield* findOnset(task);
  if (!onset) return { status: 'no transition' };
  const maximum = yield* walkPastMaximum(task, onset.axis, onset.c);
  return yield* narrowWindow(task, FIRST_PEAK, onset.axis, maximum.c, maximum.blocks);
}

/**
 * The largest c at which the epidemic grows, and values of c that are close enough to show the
 * maximum of r² below it.
 */
function* findOnset(task: SearchTask): SearchRoutine<{ c: number; axis: SearchAxis } | undefined> {
  let axis = SearchAxis.within(task.low, task.high, (task.high - task.low) / 8);
  let above: Estimates = { c: task.high, theta: NaN };
  for (;;) {
    let growing: Estimates | undefined;
    for (let c = above.c; !growing && c > task.low; c = above.c) {
      for (const point of yield* stepDown(task, axis, c, SCAN_BLOCKS)) {
        if (point.theta > 0) growing ??= point;
        else if (!growing) above = point;
      }
    }
    if (!growing) return undefined;
    const isResolved = growing.c === task.high || growing.theta - above.theta < THETA_STEP;
    if (isResolved || axis.spacing < task.tolerance(growing.c)) return { c: growing.c, axis };
    axis = axis.finer();
  }
}

/**
 * Walks to smaller c until r² has clearly fallen. Returns the c of its maximum, and the number of
 * blocks that showed it.
 */
function* walkPastMaximum(
  task: SearchTask,
  axis: SearchAxis,
  start: number,
): SearchRoutine<{ c: number; blocks: number }> {
  let walked: Estimates[] = [];
  let blocks = WALK_BLOCKS;
  for (;;) {
    const from = walked.pop()?.c ?? start;
    walked.push(...(yield* stepDown(task, axis, from, WALK_BLOCKS)));
    const last = walked[walked.length - 1];

    // Close to the lattice's own percolation threshold, the dip after the maximum is very shallow.
    while (last.theta > FRONT_THETA && blocks < MOST_WALK_BLOCKS && dipAfterMaximum(walked) < 0) {
      const plateau = walked.filter(({ theta }) => theta > PLATEAU_THETA && theta < FRONT_THETA);
      const rises = (point: Estimates, i: number): boolean =>
        i === 0 || isClearlyAbove(point, plateau[i - 1]);
      if (plateau.every(rises)) break;
      blocks *= 4;
      const withMoreBlocks = yield* estimatesAt(
        task,
        plateau.map(({ c }) => c),
        blocks,
      );
      walked = walked.map((point) => withMoreBlocks.find(({ c }) => c === point.c) ?? point);
    }

    const dip = dipAfterMaximum(walked);
    if (dip < 0 && last.c > task.low) continue;
    const maximum = GROWING_PEAK.onGrid(dip < 0 ? walked : walked.slice(0, dip), []);
    const found = maximum && walked[maximum.position];
    return {
      c: found?.c ?? start,
      blocks: found && found.theta < FRONT_THETA ? blocks : WALK_BLOCKS,
    };
  }
}

function isClearlyAbove(a: Estimates, b: Estimates): boolean {
  return a.r2 - b.r2 > a.r2_se + b.r2_se;
}

/** Among points in falling order of c, the first whose r² is clearly below an earlier one's, or −1. */
function dipAfterMaximum(points: readonly Estimates[]): number {
  let maximum: Estimates | undefined;
  return points.findIndex((point) => {
    if (!(point.theta > 0)) return false;
    if (!maximum || point.r2 > maximum.r2) maximum = point;
    return isClearlyAbove(maximum, point);
  });
}

/** The estimates at c = `from` and at the next few values below it, in falling order. */
function* stepDown(
  task: SearchTask,
  axis: SearchAxis,
  from: number,
  blocks: number,
): SearchRoutine<Estimates[]> {
  const below = axis.around(from, 2 * VALUES_PER_ROUND + 3).filter((c) => c < from);
  return yield* estimatesAt(task, [from, ...below.reverse().slice(0, VALUES_PER_ROUND)], blocks);
}

function* estimatesAt(
  task: SearchTask,
  values: readonly number[],
  blocks: number,
): SearchRoutine<Estimates[]> {
  const simulated = yield { probes: probesAt(task, values, blocks) };
  return simulated.map(({ estimates }, i) => ({ ...estimates, c: values[i] }));
}
