import { errorColumn } from '../rows.js';
import { type Feature, interpolate } from './features.js';
import type { Location, Method, Probe, SimulatedPoint, Search, SearchTask } from './method.js';
import { RoundValues } from './round-values.js';
import { Window, windowSize } from './window.js';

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
const SURE: number = 4;

/** The method that takes a feature for the critical point, on a grid and in a search. */
export function methodOf(name: string, feature: Feature, headline: readonly string[]): Method {
  return {
    name,
    headline,
    onGrid: (points, values) => feature.onGrid(points, values),
    *search(task) {
      const ruler = RoundValues.within(task.low, task.high, (task.high - task.low) / SCAN_PARTS);
      const values = ruler.all();
      const samples = yield { probes: probesAt(task, values, SCAN_BLOCKS) };
      return yield* narrow(task, feature, ruler, likeliest(feature, samples, values));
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
export function* narrow(
  task: SearchTask,
  feature: Feature,
  ruler: RoundValues,
  start: number,
  startBlocks: number = Math.min(FIRST_BLOCKS, task.leastBlocks),
): Search {
  const { control, low, high, leastBlocks } = task;
  const size = windowSize(feature);
  // Noise could send a window to and fro for ever, so each is visited once with the same blocks.
  const visited = new Set<string>();
  let [centre, blocks] = [start, startBlocks];
  let soFar: Location | undefined;
  const canMoveTo = (value: number): boolean =>
    !visited.has(`${blocks} ${ruler.around(value, size).join()}`);
  while (ruler.around(centre, size).length < size) ruler = ruler.finer();

  for (;;) {
    const values = ruler.around(centre, size);
    visited.add(`${blocks} ${values.join()}`);
    const samples = yield { probes: probesAt(task, values, blocks), soFar };
    const window = new Window(feature, control, samples);
    if (window.isFlat) return { status: 'no transition' };
    const { width } = window;
    const location = window.locate();
    const { [control]: value = NaN, [errorColumn(control)]: error = NaN } = location?.row ?? {};
    const wanted = Math.min(task.tolerance(value), ruler.spacing / 2);
    const towardsLeast = Math.min(leastBlocks, MOST_GROWTH * blocks);

    const isBest = width === 'fine' || !soFar || error < soFar.row[errorColumn(control)];
    if (error < 2 * ruler.spacing && isBest) soFar = location;

    // With a larger error the fit cannot tell well where in the window the feature is.
    if (error < ruler.spacing / 2) {
      if (Math.abs(value - values[size >> 1]) > ruler.spacing && canMoveTo(value)) {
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
      centre = error < ruler.spacing / 2 ? value : likeliest(feature, samples, values);
      if (ruler.isFinest || (!window.isWhole && ruler.spacing < task.tolerance(centre) / 10))
        return soFar ? { status: 'limit', location: soFar } : { status: 'no transition' };
      ruler = ruler.finer();
    } else if (location) {
      blocks = Math.max(towardsLeast, moreBlocks(blocks, error, wanted));
    } else {
      const lean = window.lean();
      const end = lean > 0 ? values[size - 1] : values[0];
      if (end === (lean > 0 ? high : low) && Math.abs(lean) > SURE && blocks >= leastBlocks)
        return { status: 'no transition' };
      if (Math.abs(lean) > 1 && canMoveTo(end)) centre = end;
      else blocks = Math.max(towardsLeast, 2 * blocks);
    }
  }
}

/** Where to look next: at the grid's choice, or else at the end that the curve points to. */
function likeliest(
  feature: Feature,
  samples: readonly SimulatedPoint[],
  values: readonly number[],
): number {
  const points = samples.map(({ estimates }) => estimates);
  const choice = feature.onGrid(points, values);
  if (choice) return interpolate(values, choice.position);
  const isBelowFeature = points[0][feature.of] > feature.level === feature.falling;
  return isBelowFeature ? values[values.length - 1] : values[0];
}
