import { errorColumn } from '../tables/rows.js';
import { type Feature, interpolate } from './features.js';
import type {
  CriticalEstimate,
  Method,
  Probe,
  SimulatedPoint,
  SearchRoutine,
  SearchTask,
} from './method.js';
import { SearchAxis } from './search-axis.js';
import { FitWindow, windowSize } from './fit-window.js';

/** The first look at the interval cuts it into at least this many parts. */
const SCAN_PARTS: number = 8;

/** Enough to see the lie of the land. */
export const SCAN_BLOCKS: number = 2;

/** Enough for the rough errors that narrowing a window needs. */
const FIRST_BLOCKS: number = 4;

/** A larger step would stake too much on a window that may yet prove too wide. */
const MOST_GROWTH: number = 4;

/** Aiming a little past the tolerance saves a round that would just miss it. */
const OVERSHOOT: number = 1.2;

/** How sure we must be that the feature lies outside the interval, in standard errors. */
const SURE_SIGMAS: number = 4;

/** The method that takes a feature for the critical point, on a grid and in a search. */
export function methodForFeature(
  name: string,
  feature: Feature,
  headline: readonly string[],
): Method {
  return {
    name,
    headline,
    onGrid: (points, values) => feature.onGrid(points, values),
    *search(task) {
      const axis = SearchAxis.within(task.low, task.high, (task.high - task.low) / SCAN_PARTS);
      const values = axis.all();
      const simulated = yield { probes: probesAt(task, values, SCAN_BLOCKS) };
      return yield* narrowWindow(task, feature, axis, likeliestPlace(feature, simulated, values));
    },
  };
}

export function probesAt(task: SearchTask, values: readonly number[], blocks: number): Probe[] {
  return values.map((value) => ({ values: { [task.control]: value }, blocks }));
}

/** The blocks that should bring an error down to the tolerance, or a good step towards it. */
export function moreBlocks(blocks: number, error: number, tolerance: number): number {
  const growth = (OVERSHOOT * error * error) / (tolerance * tolerance);
  return Math.ceil(blocks * (growth < MOST_GROWTH ? Math.max(OVERSHOOT, growth) : MOST_GROWTH));
}

/** Moves a window onto the feature near `start`, narrows it, and adds replicas to it. */
export function* narrowWindow(
  task: SearchTask,
  feature: Feature,
  axis: SearchAxis,
  start: number,
  startBlocks: number = Math.min(FIRST_BLOCKS, task.leastBlocks),
): SearchRoutine {
  const { control, low, high, leastBlocks } = task;
  const size = windowSize(feature);
  // Noise could send a window to and fro for ever, so each is visited once with the same blocks.
  const visited = new Set<string>();
  let [centre, blocks] = [start, startBlocks];
  let soFar: CriticalEstimate | undefined;
  const canMoveTo = (value: number): boolean =>
    !visited.has(`${blocks} ${axis.around(value, size).join()}`);
  while (axis.around(centre, size).length < size) axis = axis.finer();

  for (;;) {
    const values = axis.around(centre, size);
    visited.add(`${blocks} ${values.join()}`);
    const simulated = yield { probes: probesAt(task, values, blocks), soFar };
    const window = new FitWindow(feature, control, simulated);
    if (window.isFlat) return { status: 'no transition' };
    const { width } = window;
    const location = window.locate();
    const { [control]: value = NaN, [errorColumn(control)]: error = NaN } = location?.row ?? {};
    const wanted = Math.min(task.tolerance(value), axis.spacing / 2);
    const towardsLeast = Math.min(leastBlocks, MOST_GROWTH * blocks);

    const isBest = width === 'fine' || !soFar || error < soFar.row[errorColumn(control)];
    if (error < 2 * axis.spacing && isBest) soFar = location;

    // With a larger error the fit cannot tell well where in the window the feature is.
    if (error < axis.spacing / 2) {
      if (Math.abs(value - values[size >> 1]) > axis.spacing && canMoveTo(value)) {
        centre = value;
        continue;
      }
      if (error <= wanted) {
        if (blocks >= leastBlocks) return { status: 'converged', location };
        blocks = towardsLeast;
        continue;
      }
    }

    // Narrowing costs a derivative dearly, so there a doubt is settled by more blocks.
    if (width === 'too wide' || (width === 'doubtful' && feature.order === 0)) {
      centre = error < axis.spacing / 2 ? value : likeliestPlace(feature, simulated, values);
      if (axis.isFinest || (!window.isComplete && axis.spacing < task.tolerance(centre) / 10))
        return soFar ? { status: 'limit', location: soFar } : { status: 'no transition' };
      axis = axis.finer();
    } else if (location) {
      blocks = Math.max(towardsLeast, moreBlocks(blocks, error, wanted));
    } else {
      const sigmasOutside = window.sigmasOutside();
      const end = sigmasOutside > 0 ? values[size - 1] : values[0];
      if (
        end === (sigmasOutside > 0 ? high : low) &&
        Math.abs(sigmasOutside) > SURE_SIGMAS &&
        blocks >= leastBlocks
      )
        return { status: 'no transition' };
      if (Math.abs(sigmasOutside) > 1 && canMoveTo(end)) centre = end;
      else blocks = Math.max(towardsLeast, 2 * blocks);
    }
  }
}

/** Where to look next: at the grid's choice, or else at the end that the curve points to. */
function likeliestPlace(
  feature: Feature,
  simulated: readonly SimulatedPoint[],
  values: readonly number[],
): number {
  const points = simulated.map(({ estimates }) => estimates);
  const choice = feature.onGrid(points, values);
  if (choice) return interpolate(values, choice.position);
  const isBelowFeature = points[0][feature.of] > feature.level === feature.falling;
  return isBelowFeature ? values[values.length - 1] : values[0];
}
