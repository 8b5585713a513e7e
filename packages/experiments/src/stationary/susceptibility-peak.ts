// The method `susceptibility-peak`: the epidemic threshold is the value of the control parameter at
// which the susceptibility of a quasi-stationary run peaks.
import {
  type Estimates,
  type Feature,
  type Method,
  peak,
  type RoughCurve,
  SearchAxis,
  type SearchTask,
  type Transition,
} from '@episweep/model';
import { forecastPeak } from './forecast.js';
import { narrowPeak } from './narrow-peak.js';
import { hasDiverged, isClearFall, type Visit, walk } from './walk.js';

/**
 * A lower peak is no transition. Nodes that are infected independently give a susceptibility of 1,
 * and small outbreaks a little more.
 */
const LEAST_CRITICAL_SUSCEPTIBILITY: number = 3;

/** From one value of a window to the next, the logarithm of the density grows by at most this. */
const MOST_LOG_GROWTH: number = 0.7;

/**
 * The first window is centred this many spacings to the dying side of the highest visit. If that is
 * too far, moving the window costs only the run that it would have had otherwise.
 */
const SHIFT_TO_DYING_SIDE: number = 0.6;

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
  roughCurve: (task: SearchTask) => RoughCurve,
): Method {
  return {
    name: 'susceptibility-peak',
    version: 2,
    headline,
    onGrid: (points, values) => EPIDEMIC_PEAK.onGrid(points, values),
    forecast: (task) => forecastPeak(task, roughCurve(task), growsUpward(task)),
    *search(task) {
      const way = growsUpward(task) ? 1 : -1;
      const walked = yield* walk(task, way);
      // Look for the peak within half of the value at which the walk ended.
      const end = walked[walked.length - 1].value;
      const visits = walked
        .filter(({ value }) => Math.abs(value - end) <= Math.abs(end) / 2)
        .sort((a, b) => a.value - b.value);
      const top =
        EPIDEMIC_PEAK.onGrid(
          visits.map(({ estimates }) => estimates),
          visits.map(({ value }) => value),
        )?.position ?? 0;
      const axis = axisAt(task, visits, top);
      const start = visits[top].value - way * SHIFT_TO_DYING_SIDE * axis.spacing;
      return yield* narrowPeak(task, EPIDEMIC_PEAK, axis, start);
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

/** An axis that resolves the peak at `visits[top]`. The faster the density rises there, the narrower the peak. */
function axisAt(task: SearchTask, visits: readonly Visit[], top: number): SearchAxis {
  const { axis } = visits[top];
  const [below, above] = [visits[top - 1] ?? visits[top], visits[top + 1] ?? visits[top]];
  const logGrowth = Math.abs(Math.log(above.estimates.density / below.estimates.density));
  const resolving = (MOST_LOG_GROWTH * (above.value - below.value)) / logGrowth;
  return resolving > 0 && resolving < axis.spacing
    ? SearchAxis.within(task.low, task.high, resolving)
    : axis;
}

/**
 * Whether the susceptibility has a clear dip before it has a higher value, going from `index` in
 * the direction `way` (1 or −1).
 */
function isProminent(points: readonly Estimates[], index: number, way: number): boolean {
  const top = points[index];
  for (let i = index + way; points[i]?.susceptibility <= top.susceptibility; i += way)
    if (isClearFall(top, points[i])) return true;
  return false;
}
