import {
  type Estimates,
  type Feature,
  type Method,
  narrow,
  peak,
  probesAt,
  Ruler,
  type Search,
  type SearchTask,
  type Transition,
} from '@episweep/core';
import { MEAN_FIELDS } from '../theory/thresholds.js';

/** A peak must stand this many standard errors above a dip on each side. */
const PROMINENCE: number = 2;

/** Nodes that are infected independently give 1, and small outbreaks a little more. */
const LEAST_CRITICAL_SUSCEPTIBILITY: number = 3;

/** Values in each round of the walk towards larger λ, where a run grows dearer with every step. */
const STRIDE: number = 2;

/** The walk is fine enough to see a peak when it takes about this many steps from 0 to get past it. */
const STEPS_TO_PEAK: number = 10;

const HIGHEST: Feature = peak('susceptibility');

/** Of several peaks, the one where the lifespan diverges. The others are hubs that light up alone. */
const EPIDEMIC_PEAK: Feature = {
  ...HIGHEST,
  onGrid(points, values) {
    const divergence = points.findIndex(hasDiverged);
    const end = divergence < 0 ? points.length : divergence;
    const peaks = points
      .map((_, i) => i)
      .filter((i) => standsOut(points, i, -1) && standsOut(points, i, 1));
    const [best] = peaks.sort((a, b) => Math.abs(a - end + 0.75) - Math.abs(b - end + 0.75));
    return HIGHEST.onGrid(
      best === undefined ? points : points.map((point, i) => (i === best ? point : {})),
      values,
    );
  },
};

const susceptibilityPeak: Method = {
  name: 'susceptibility-peak',
  headline: ['hmf', 'qmf', 'susceptibility', 'transition'],
  onGrid: (points, values) => EPIDEMIC_PEAK.onGrid(points, values),
  *search(task) {
    for (
      let ruler = Ruler.within(task.low, task.high, (task.high - task.low) / 8);
      ;
      ruler = ruler.finer()
    ) {
      const { values, points } = yield* walkUp(task, ruler);
      if (points[0].susceptibility > points[1].susceptibility && hasDiverged(points[0]))
        return { status: 'no transition' };
      const end = values[values.length - 1];
      if (end / ruler.spacing < STEPS_TO_PEAK && end < task.high && !ruler.isFinest) continue;
      return yield* narrow(
        task,
        EPIDEMIC_PEAK,
        ruler,
        values[EPIDEMIC_PEAK.onGrid(points, values)?.position ?? 0],
      );
    }
  },
};

export const THRESHOLD: Transition = {
  control: 'lambda',
  methods: [susceptibilityPeak],
  cellColumns: MEAN_FIELDS,
  flag: {
    name: 'transition',
    description:
      'The susceptibility has a peak inside the range, and it is high enough to be critical',
    test: ({ susceptibility, at_edge: atEdge }) =>
      susceptibility >= LEAST_CRITICAL_SUSCEPTIBILITY && !atEdge,
  },
};

/** Goes up from the interval's start until the lifespan has diverged and the susceptibility falls. */
function* walkUp(
  task: SearchTask,
  ruler: Ruler,
): Search<{ values: number[]; points: Estimates[] }> {
  const values: number[] = [];
  const points: Estimates[] = [];
  for (;;) {
    const last = values.at(-1) ?? -Infinity;
    const next = ruler
      .around(Math.max(last, task.low), 2 * STRIDE + 3)
      .filter((value) => value > last)
      .slice(0, STRIDE);
    values.push(...next);
    points.push(...(yield { probes: probesAt(task, next, 1) }).map(({ estimates }) => estimates));
    const [before, latest] = points.slice(-2);
    if (
      values.at(-1) === task.high ||
      (hasDiverged(latest) &&
        (latest.susceptibility < before.susceptibility || hasDiverged(before)))
    )
      return { values, points };
  }
}

function hasDiverged({ lifespan }: Estimates): boolean {
  return !Number.isFinite(lifespan);
}

/** Whether, going one way from a point, a clear dip comes before anything higher. */
function standsOut(points: readonly Estimates[], index: number, way: number): boolean {
  const top = points[index];
  for (let i = index + way; points[i]?.susceptibility <= top.susceptibility; i += way) {
    const noise = top.susceptibility_se + points[i].susceptibility_se || 0;
    if (top.susceptibility - points[i].susceptibility > (PROMINENCE * noise) / Math.SQRT2)
      return true;
  }
  return false;
}
