// The first part of a search for the susceptibility's peak: a walk from the dying end of the interval,
// until the lifespan diverges. A run costs in proportion to its density, which soars beyond the
// threshold. So the steps shorten as the density starts to rise, and the walk ends just past the peak.
// Its last values are then evenly spaced across the peak, and the first fit needs few others.
import {
  type Estimates,
  probesAt,
  SearchAxis,
  type SearchRoutine,
  type SearchTask,
} from '@episweep/model';

/** A value that the walk has run. */
export interface Visit {
  readonly value: number;
  readonly estimates: Estimates;
  /** Its spacing is the step that suits the curve at this value. */
  axis: SearchAxis;
}

/** The walk goes no nearer to 0 than this share of the interval's upper end. */
const WALK_START: number = 1e-4;

/** A step is at most this share of the interval, and of the value. */
const MOST_OF_INTERVAL: number = 1 / 8;
const MOST_OF_VALUE: number = 1 / 5;

/** Below this susceptibility most outbreaks have a single case, and a step may double or halve the value. */
const SMALL_SUSCEPTIBILITY: number = 1;

/** A step goes at most this share of the way to where the susceptibility would diverge. */
const MOST_OF_WAY: number = 0.75;

/** The steps lengthen only if they can grow by this factor, so that noise does not change them. */
const LEAST_LENGTHENING: number = 3.5;

/** Steps shorter than this share of the tolerance would tell nothing that is wanted. */
const LEAST_OF_TOLERANCE: number = 1 / 4;

/** Where the density grew by more than this factor in one step, a peak may have been passed unseen. */
const MOST_GROWTH: number = 5;

/** A lifespan of this many times a run's `average` is seldom seen. */
const UNSEEN_LIFESPAN: number = 3;

/** A fall of the susceptibility is clear if it has this many standard errors. */
const CLEAR_SIGMAS: number = 2;

/**
 * Walks until the lifespan diverges or the interval ends, and returns the visits in the order of
 * the walk. `way` is 1 if the epidemic is stronger at the upper end, and otherwise −1.
 */
export function* walk(task: SearchTask, way: number): SearchRoutine<Visit[]> {
  const { low, high } = task;
  const lowest = high > 0 ? Math.max(low, Number((WALK_START * high).toPrecision(2))) : low;
  const [first, last] = way > 0 ? [lowest, high] : [high, lowest];
  const visits = [yield* visit(task, first, SearchAxis.within(low, high, high - low))];
  for (let here = visits[0]; ; visits.push(here)) {
    here.axis = axisAfter(task, visits, way);
    if (here.value === last || isAtDivergence(task, visits)) break;
    here = yield* visit(task, stepTowards(here, last), here.axis);
  }

  // Halve any step that proved too long, as at an abrupt onset.
  for (let i = 1; i < visits.length && !hasDiverged(visits[i - 1].estimates); i++) {
    const [before, after] = visits.slice(i - 1);
    const half = Math.abs(after.value - before.value) / 2;
    const isSteep = after.estimates.density > MOST_GROWTH * before.estimates.density;
    if (!isSteep || half < shortestStep(task, before.value)) continue;
    after.axis = before.axis = SearchAxis.within(low, high, half);
    const value = stepTowards(before, after.value);
    if (value !== after.value) visits.splice(i--, 0, yield* visit(task, value, before.axis));
  }
  const divergence = visits.findIndex(({ estimates }) => hasDiverged(estimates));
  return divergence < 0 ? visits : visits.slice(0, divergence + 1);
}

export function hasDiverged({ lifespan }: Estimates): boolean {
  return !Number.isFinite(lifespan);
}

export function isClearFall(top: Estimates, lower: Estimates): boolean {
  const noise = top.susceptibility_se + lower.susceptibility_se || 0;
  return top.susceptibility - lower.susceptibility > (CLEAR_SIGMAS * noise) / Math.SQRT2;
}

/** Whether the lifespan has diverged, or is past a peak and grows so fast that it would at the next step. */
function isAtDivergence({ cell }: SearchTask, visits: readonly Visit[]): boolean {
  const here = visits[visits.length - 1].estimates;
  const before = visits.at(-2)?.estimates;
  if (hasDiverged(here) || !before) return hasDiverged(here);
  const nextLifespan = (here.lifespan * here.lifespan) / before.lifespan;
  return isClearFall(before, here) && nextLifespan > UNSEEN_LIFESPAN * Number(cell.average);
}

/** The axis for the step after the last visit. */
function axisAfter(task: SearchTask, visits: readonly Visit[], way: number): SearchAxis {
  const { low, high } = task;
  const { value, estimates, axis } = visits[visits.length - 1];
  const isFarBelow = estimates.susceptibility < SMALL_SUSCEPTIBILITY && !hasDiverged(estimates);
  const share = isFarBelow ? (way > 0 ? 1 : 1 / 2) : MOST_OF_VALUE;
  const longest = Math.min(
    share * Math.max(Math.abs(value), WALK_START * (high - low)),
    MOST_OF_INTERVAL * (high - low),
  );
  const axisOf = (step: number): SearchAxis =>
    SearchAxis.within(low, high, Math.min(longest, step));
  // A step that only came onto the axis is too short to show a slope.
  const before = visits.findLast((other) => Math.abs(other.value - value) > 0.9 * axis.spacing);
  if (!before) return axisOf(axis.spacing);

  // Below the threshold, 1/density and 1/(1 + susceptibility) fall towards 0 in a straight line. Near
  // the peak the susceptibility slows down, and the density goes on rising.
  const distanceToZero = (growth: number): number =>
    growth > 1 ? Math.abs(value - before.value) / (growth - 1) : Infinity;
  const byDensity = distanceToZero(estimates.density / before.estimates.density);
  const bySusceptibility = distanceToZero(
    (1 + estimates.susceptibility) / (1 + before.estimates.susceptibility),
  );
  const safe = Math.min(byDensity, MOST_OF_WAY * bySusceptibility);
  const isKept = safe >= axis.spacing && byDensity < LEAST_LENGTHENING * axis.spacing;
  return axisOf(isKept ? axis.spacing : Math.max(safe, shortestStep(task, value)));
}

function shortestStep(task: SearchTask, value: number): number {
  return LEAST_OF_TOLERANCE * task.tolerance(value);
}

/** The first value of the visit's axis that is at least 0.4 spacings nearer to `end`, or else `end`. */
function stepTowards({ value, axis }: Visit, end: number): number {
  const way = Math.sign(end - value);
  const ahead = axis
    .around(value, 5)
    .filter((other) => way * (other - value) > 0.4 * axis.spacing && way * (end - other) > 0);
  return ahead.at(way > 0 ? 0 : -1) ?? end;
}

function* visit(task: SearchTask, value: number, axis: SearchAxis): SearchRoutine<Visit> {
  const [{ estimates }] = yield { probes: probesAt(task, [value], 1) };
  return { value, estimates, axis };
}
