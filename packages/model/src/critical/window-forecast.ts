// Forecasts the runs with which a search narrows a window onto a feature of a curve. No result
// depends on these numbers. A block is a fixed number of replicas of one value.
import type { Feature } from './features.js';
import { windowSize } from './fit-window.js';
import type { ForecastTask, SearchTask, TypicalRound } from './method.js';

/** A guess at the curve of one estimate against the control parameter. A factor of 1.5 is near enough. */
export interface RoughCurve {
  /** Where the feature lies. */
  readonly value: number;
  /** The curve's height over its steepest slope. */
  readonly width: number;
  /** The standard deviation of one replica, as a share of the height. */
  readonly noise: number;
  /** Why the guess may be far off, if it may. */
  readonly doubt?: string;
}

/**
 * With r for the relative error of each value, a crossing is found to about r times the width. A peak or a
 * fall needs a window that narrows as r does, which leaves r^(3/4) or r^(3/5). These are the factors
 * before those powers, by the feature's order, as real searches show them.
 */
const ERROR_FACTORS: readonly number[] = [0.7, 0.3, 0.95];

/** The last window has been moved or narrowed after some of its blocks, which costs this many times as much. */
const LAST_WINDOWS: readonly number[] = [1.3, 1.4, 1.4];

/** The blocks for each value while the window is narrowed from the scan's spacing to the curve's width. */
const NARROWING_BLOCKS: number = 4;

/** Narrowing by this factor takes one window's worth of new values. */
const NARROWING_FACTOR: number = 5;

export function forecastWindows(
  task: ForecastTask,
  feature: Feature,
  { value, width, noise }: RoughCurve,
): TypicalRound[] {
  const { control, low, high, leastBlocks, replicasPerBlock } = task;
  const { order } = feature;
  const size = windowSize(feature);
  const span = Math.min(width / 2, high - low);
  const first = Math.max(low, Math.min(high - span, value - span / 2));
  const windowOf = (blocks: number, times: number): TypicalRound => ({
    probes: Array.from({ length: size }, (_, i) => ({
      values: { [control]: Math.min(high, first + (span * i) / (size - 1)) },
      blocks,
    })),
    times,
  });
  // A window must be sure of the feature's place within it, however loose the tolerance.
  const error = Math.min(task.tolerance(first + span / 2), span / (size - 1));
  const relativeError = Math.exp((1 + order / 3) * Math.log(error / width / ERROR_FACTORS[order]));
  const replicas = (noise * noise) / (relativeError * relativeError);
  const isInside = value > low - span && value < high + span;
  const blocks = Math.max(leastBlocks, isInside ? Math.ceil(replicas / replicasPerBlock) : 0);
  return [
    windowOf(
      Math.min(NARROWING_BLOCKS, leastBlocks),
      Math.max(1, Math.log((high - low) / span) / Math.log(NARROWING_FACTOR)),
    ),
    windowOf(blocks, LAST_WINDOWS[order]),
  ];
}

/** For a model that tells nothing of its curve: a yes or no that turns within a third of the interval. */
export function unknownCurve({ low, high }: SearchTask): RoughCurve {
  return {
    value: (low + high) / 2,
    width: (high - low) / 3,
    noise: 0.5,
    doubt:
      'it is not known where the critical value lies, or how steep and noisy the curve is there',
  };
}
