// The features of a curve that can mark a critical point: a crossing, a peak or a steepest fall.
// Each can be located on a grid of values of the control parameter.
import type { Estimates } from '../tables/rows.js';
import { type GridChoice, UNIFORM_SPACING_ERROR } from './method.js';
import { curvatureOverStep, rmsErrorWithin, stepRatio } from './spacing.js';

/** A place on the curve of one estimate against the control parameter. */
export interface Feature {
  /** The column of `points` whose curve has the feature. */
  readonly of: string;
  /**
   * The feature lies where the curve's derivative of this order passes through `level`. Order 0 is
   * the curve itself.
   */
  readonly order: 0 | 1 | 2;
  readonly level: number;
  /** Whether that derivative falls as it passes through `level`. */
  readonly falling: boolean;
  onGrid(points: readonly Estimates[], values: readonly number[]): GridChoice | undefined;
}

/** Where an estimate passes through a level. */
export function crossing(of: string, level: number, way: 'rising' | 'falling'): Feature {
  const falling = way === 'falling';
  function onGrid(points: readonly Estimates[], values: readonly number[]): GridChoice | undefined {
    const heights = points.map((point) => (falling ? 1 : -1) * (point[of] - level));
    // Noise may make the curve cross the level several times. Take the crossing with the largest
    // sum of heights before it, since that one best separates the positive heights from the
    // negative.
    let best: number | undefined;
    for (let i = 0, area = 0, most = -Infinity; i + 1 < heights.length; i++) {
      area += heights[i] || 0;
      if (heights[i] > 0 && heights[i + 1] <= 0 && area > most) [best, most] = [i, area];
    }
    if (best === undefined) return undefined;
    const drop = heights[best] - heights[best + 1];
    const curvature = curvatureOverStep(points, values, of, best);
    const spacingError = UNIFORM_SPACING_ERROR * (curvature < drop ? curvature / drop : 1);
    return { position: best + heights[best] / drop, spacingError, atEdge: false };
  }
  return { of, order: 0, level, falling, onGrid };
}

/** Where an estimate is highest, among the points that `admits` accepts. */
export function peak(of: string, admits: (point: Estimates) => boolean = () => true): Feature {
  function onGrid(points: readonly Estimates[], values: readonly number[]): GridChoice | undefined {
    const best = indexOfLargest(points.map((point) => (admits(point) ? point[of] : NaN)));
    if (best === undefined) return undefined;
    const atEdge = best === 0 || best === points.length - 1;
    if (atEdge) return { position: best, spacingError: UNIFORM_SPACING_ERROR, atEdge };
    // The peak is nearer to this value than to its neighbours.
    const ratio = stepRatio(values, best);
    return {
      position: best,
      spacingError: rmsErrorWithin(1 / (1 + ratio), ratio / (1 + ratio)),
      atEdge,
    };
  }
  return { of, order: 1, level: 0, falling: true, onGrid };
}

/** Where an estimate falls fastest. */
export function steepestFall(of: string): Feature {
  function onGrid(points: readonly Estimates[], values: readonly number[]): GridChoice | undefined {
    const falls = points
      .slice(1)
      .map((point, i) => (points[i][of] - point[of]) / (values[i + 1] - values[i]));
    const best = indexOfLargest(falls.map((fall) => (fall > 0 ? fall : NaN)));
    if (best === undefined) return undefined;
    // A longer step beside this one may hide a steeper fall than its mean slope shows.
    const [below, above] = [1 / stepRatio(values, best), stepRatio(values, best + 1)].map(
      (ratio) => (ratio > 1 ? (1 + ratio) / 4 : 1 / 2),
    );
    return {
      position: best + 0.5,
      spacingError: rmsErrorWithin(below, above),
      atEdge: best === 0 || best === falls.length - 1,
    };
  }
  return { of, order: 2, level: 0, falling: false, onGrid };
}

function indexOfLargest(values: readonly number[]): number | undefined {
  let best: number | undefined;
  values.forEach((value, i) => {
    if (value > (best === undefined ? -Infinity : values[best])) best = i;
  });
  return best;
}

/** The value at an index that may have a fraction. */
export function interpolate(values: readonly number[], position: number): number {
  const index = Math.floor(position);
  const fraction = position - index;
  return fraction === 0
    ? values[index]
    : values[index] + fraction * (values[index + 1] - values[index]);
}
