// The method `susceptibility-peak`: the epidemic threshold is the value of the control parameter at
// which the susceptibility of a quasi-stationary run peaks.
import {
  type Estimates,
  type Feature,
  type Method,
  narrowWindow,
  peak,
  probesAt,
  SearchAxis,
  type SearchRoutine,
  type SearchTask,
  type Transition,
} from '@episweep/model';

/** A peak must stand this many standard errors above a dip on each side. */
const PROMINENCE: number = 2;

/**
 * A lower peak is no transition. Nodes that are infected independently give a susceptibility of 1,
 * and small outbreaks a little more.
 */
const LEAST_CRITICAL_SUSCEPTIBILITY: number = 3;

/**
 * The search walks from the dying end by this factor. Runs are costly beyond the threshold, and it
 * never overshoots by more.
 */
const WALK_RATIO: number = 1.25;

/** The walk goes no lower than this share of the interval's upper end. */
const WALK_START: number = 1e-4;

/**
 * The scan for peaks has a spacing that gives at least this many values from 0 to the one at which
 * the lifespan diverges. That tells neighbouring peaks apart.
 */
const VALUES_BELOW_DIVERGENCE: number = 12;

const HIGHEST_PEAK: Feature = peak('susceptibility');

/**
 * Of several peaks, the one where the lifespan diverges. The others come from single hubs that stay
 * active on their own.
 */
const EPIDEMIC_PEAK: Feature = {
  ...HIGHEST_PEAK,
  onGrid(points, values) {
    const isUpward = !(points[0].density > points[points.length - 1].density);
    const divergence = isUpward ? points.findIndex(hasDiverged) : points.findLastIndex(hasDiverged);
    // Measuring from three quarters of a step before the divergence breaks ties in favour of the
    // peak on its dying side.
    const end = isUpward ? (divergence < 0 ? points.length : divergence) - 0.75 : divergence + 0.75;
    const peaks = points
      .map((_, i) => i)
      .filter((i) => isProminent(points, i, -1) && isProminent(points, i, 1));
    const [best] = peaks.sort((a, b) => Math.abs(a - end) - Math.abs(b - end));
    return HIGHEST_PEAK.onGrid(
      best === undefined ? points : points.map((point, i) => (i === best ? point : {})),
      values,
    );
  },
};

/** `growsUpward` says whether the epidemic is stronger at the upper end of a search's interval. */
export function susceptibilityPeak(
  headline: readonly string[],
  growsUpward: (task: SearchTask) => boolean,
): Method {
  return {
    name: 'susceptibility-peak',
    headline,
    onGrid: (points, values) => EPIDEMIC_PEAK.onGrid(points, values),
    *search(task) {
      const isUpward = growsUpward(task);
      const end = yield* isUpward ? walkUp(task) : walkDown(task);
      const axis = SearchAxis.within(
        task.low,
        task.high,
        Math.min(Math.abs(end) / VALUES_BELOW_DIVERGENCE || Infinity, (task.high - task.low) / 8),
      );
      // Scan the dying side of the value at which the lifespan diverges, over half of that value.
      const count = Math.max(3, 1 + Math.ceil((0.5 * Math.abs(end)) / axis.spacing));
      const values = axis.around((isUpward ? 0.75 : 1.25) * end, count);
      const points = (yield { probes: probesAt(task, values, 1) }).map((run) => run.estimates);
      const start = EPIDEMIC_PEAK.onGrid(points, values)?.position ?? 0;
      return yield* narrowWindow(task, EPIDEMIC_PEAK, axis, values[start]);
    },
  };
}

/** The yes-or-no column of `critical` that says whether the peak is a critical point. */
export const IS_TRANSITION: NonNullable<Transition['flag']> = {
  name: 'transition',
  description:
    'The susceptibility has a peak inside the range, and it is high enough to be critical',
  test: ({ susceptibility, at_edge: atEdge }) =>
    susceptibility >= LEAST_CRITICAL_SUSCEPTIBILITY && !atEdge,
};

/** The first value of a walk upwards at which the lifespan diverges, or else the interval's end. */
function* walkUp(task: SearchTask): SearchRoutine<number> {
  let value = Math.max(task.low, Number((WALK_START * task.high).toPrecision(2)));
  for (; value < task.high; value = Number((WALK_RATIO * value).toPrecision(2))) {
    const [{ estimates }] = yield { probes: probesAt(task, [value], 1) };
    if (hasDiverged(estimates)) return value;
  }
  return task.high;
}

/** The same for a walk downwards. */
function* walkDown(task: SearchTask): SearchRoutine<number> {
  const lowest = Math.max(task.low, WALK_START * task.high);
  for (let value = task.high; value > lowest; value = Number((value / WALK_RATIO).toPrecision(2))) {
    const [{ estimates }] = yield { probes: probesAt(task, [value], 1) };
    if (hasDiverged(estimates)) return value;
  }
  return task.low;
}

function hasDiverged({ lifespan }: Estimates): boolean {
  return !Number.isFinite(lifespan);
}

/**
 * Whether the susceptibility has a clear dip before it has a higher value, going from `index` in
 * the direction `way` (1 or −1).
 */
function isProminent(points: readonly Estimates[], index: number, way: number): boolean {
  const top = points[index];
  for (let i = index + way; points[i]?.susceptibility <= top.susceptibility; i += way) {
    const noise = top.susceptibility_se + points[i].susceptibility_se || 0;
    if (top.susceptibility - points[i].susceptibility > (PROMINENCE * noise) / Math.SQRT2)
      return true;
  }
  return false;
}
