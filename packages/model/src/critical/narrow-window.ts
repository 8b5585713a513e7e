// Searches for a feature of a curve, such as a crossing or a peak. A rough scan of the interval
// comes first. Then a window of a few neighbouring values is moved onto the feature, narrowed until
// a polynomial fits it, and given more replicas until the error meets the tolerance. A block is a
// fixed number of replicas of one value.
import { errorColumn } from '../tables/rows.js';
import { type Feature, interpolate } from './features.js';
import { FitWindow, windowSize } from './fit-window.js';
import type {
  CriticalEstimate,
  Method,
  Probe,
  SearchRoutine,
  SearchTask,
  SimulatedPoint,
} from './method.js';
import { SearchAxis } from './search-axis.js';
import { forecastWindows, type RoughCurve, unknownCurve } from './window-forecast.js';

/** The first, rough scan cuts the interval into at least this many parts. */
const SCAN_PARTS: number = 8;

/** Blocks for each value of the first, rough scan. */
export const SCAN_BLOCKS: number = 2;

/**
 * Blocks for each value of the first window. They give errors that are good enough to narrow it.
 */
const FIRST_BLOCKS: number = 4;

/**
 * The blocks grow by at most this factor in a round, so that little is wasted if the window proves
 * too wide.
 */
const MOST_GROWTH: number = 4;

/**
 * Ask for this factor more blocks than the forecast, to save the extra round that a near miss of
 * the tolerance would cost.
 */
const OVERSHOOT: number = 1.2;

/**
 * The search reports no transition only if the feature lies outside the interval by this many
 * standard errors.
 */
const SURE_SIGMAS: number = 4;

/** The method that takes a feature for the critical point, on a grid and in a search. */
export function methodForFeature(
  name: string,
  feature: Feature,
  headline: readonly string[],
  roughCurve: (task: SearchTask) => RoughCurve = unknownCurve,
): Method {
  return {
    name,
    headline,
    onGrid: (points, values) => feature.onGrid(points, values),
    *search(task) {
      const axis = scanAxis(task);
      const values = axis.all();
      const simulated = yield { probes: probesAt(task, values, SCAN_BLOCKS) };
      return yield* narrowWindow(task, feature, axis, likeliestPlace(feature, simulated, values));
    },
    forecast(task) {
      const curve = roughCurve(task);
      const scan = { probes: probesAt(task, scanAxis(task).all(), SCAN_BLOCKS), times: 1 };
      return { rounds: [scan, ...forecastWindows(task, feature, curve)], doubt: curve.doubt };
    },
  };
}

function scanAxis({ low, high }: SearchTask): SearchAxis {
  return SearchAxis.within(low, high, (high - low) / SCAN_PARTS);
}

/** Requests for these values of the control parameter, each with this many blocks. */
export function probesAt(task: SearchTask, values: readonly number[], blocks: number): Probe[] {
  return values.map((value) => ({ values: { [task.control]: value }, blocks }));
}

/**
 * The number of blocks that should bring `error` down to the tolerance, if that is at most
 * `MOST_GROWTH` times the present number.
 */
export function moreBlocks(blocks: number, error: number, tolerance: number): number {
  const growth = (OVERSHOOT * error * error) / (tolerance * tolerance);
  return Math.ceil(blocks * (growth < MOST_GROWTH ? Math.max(OVERSHOOT, growth) : MOST_GROWTH));
}

/**
 * Moves a window onto the feature near `start`, narrows the window, and adds replicas until the
 * error meets the tolerance.
 */
export function* narrowWindow(
  task: SearchTask,
  feature: Feature,
  axis: SearchAxis,
  start: number,
  startBlocks: number = Math.min(FIRST_BLOCKS, task.leastBlocks),
): SearchRoutine {
  const { control, low, high, leastBlocks } = task;
  const size = windowSize(feature);
  // Noise could move the window back and forth for ever, so no window is visited twice with the
  // same number of blocks.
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
    const wantedError = Math.min(task.tolerance(value), axis.spacing / 2);
    const blocksTowardsLeast = Math.min(leastBlocks, MOST_GROWTH * blocks);

    // Keep the best answer yet, to give if the budget ends. One whose error spans several values of
    // the window is no answer.
    const isBest = width === 'fine' || !soFar || error < soFar.row[errorColumn(control)];
    if (error < 2 * axis.spacing && isBest) soFar = location;

    // With a larger error the fit cannot tell well where in the window the feature is.
    if (error < axis.spacing / 2) {
      if (Math.abs(value - values[size >> 1]) > axis.spacing && canMoveTo(value)) {
        centre = value;
        continue;
      }
      if (error <= wantedError) {
        if (blocks >= leastBlocks) return { status: 'converged', location };
        blocks = blocksTowardsLeast;
        continue;
      }
    }

    // A narrower window makes a derivative much noisier. So for a peak or a steepest fall, a
    // doubtful width is first tested with more blocks.
    if (width === 'too wide' || (width === 'doubtful' && feature.order === 0)) {
      centre = error < axis.spacing / 2 ? value : likeliestPlace(feature, simulated, values);
      // Where estimates are still missing far below the tolerance, narrowing will not bring them.
      const isHopeless = !window.isComplete && axis.spacing < task.tolerance(centre) / 10;
      if (axis.isFinest || isHopeless)
        return soFar ? { status: 'limit', location: soFar } : { status: 'no transition' };
      axis = axis.finer();
    } else if (location) {
      blocks = Math.max(blocksTowardsLeast, moreBlocks(blocks, error, wantedError));
    } else {
      // The window fits, but the feature is not in it. Move towards the feature if its side is
      // clear, and otherwise add blocks.
      const sigmasOutside = window.sigmasOutside();
      const end = sigmasOutside > 0 ? values[size - 1] : values[0];
      if (
        end === (sigmasOutside > 0 ? high : low) &&
        Math.abs(sigmasOutside) > SURE_SIGMAS &&
        blocks >= leastBlocks
      )
        return { status: 'no transition' };
      if (Math.abs(sigmasOutside) > 1 && canMoveTo(end)) centre = end;
      else blocks = Math.max(blocksTowardsLeast, 2 * blocks);
    }
  }
}

/**
 * Where to centre the next window: on the feature if these points show it, or else on the end
 * beyond which it seems to lie.
 */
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
