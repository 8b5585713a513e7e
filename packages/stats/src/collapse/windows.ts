// Scaling holds only near the critical value and for large sizes. A window is one choice of how
// near and how large.
import {
  type Curve,
  extent,
  type Observation,
  power,
  rangeOf,
  rootMeanSquare,
  scaledX,
  type ScalingForm,
  varies,
} from './observation.js';

/** Two sizes always collapse once corrections are allowed, so a third is needed to test the law. */
export const FEWEST_SIZES: number = 3;

const FEWEST_OBSERVATIONS: number = 10;

/**
 * Any smooth curves collapse in a small enough window. So y must change in it by this share of its
 * change in the widest, or of its own height if that is less.
 */
const LEAST_SHARE_OF_CHANGE: number = 0.6;

/** Each window is this share of the one before, down to a thousandth of the widest. */
const NARROWING: number = 0.7;
const MOST_NARROWINGS: number = 20;

/** The widest window reaches a little further than two sizes overlap. */
const MARGIN: number = 1.05;

export interface Window {
  /** How many of the smallest sizes are left out. */
  readonly dropped: number;
  /** How many times the widest window was narrowed. */
  readonly narrowed: number;
  readonly observations: readonly Observation[];
}

/** All windows that hold enough to fit, those with the most observations first. */
export function windowsOf(curves: readonly Curve[], form: ScalingForm): Window[] {
  const scaled = curves.map((curve) => curve.map((observation) => scaledX(observation, form)));
  const ends = scaled.map(extent);
  // Where one size is alone, any function fits it.
  const low = ends.map(([first]) => first).sort((a, b) => a - b)[1];
  const high = ends.map(([, last]) => last).sort((a, b) => b - a)[1];
  const centre = low < 0 && high > 0 ? 0 : (low + high) / 2;
  const [below, above] = [MARGIN * (centre - low), MARGIN * (high - centre)];

  const windows: Window[] = [];
  for (let dropped = 0; dropped <= curves.length - FEWEST_SIZES; dropped++) {
    let widestChange: number | undefined;
    let reach = Math.max(below, above);
    for (let narrowed = 0; narrowed < MOST_NARROWINGS; narrowed++, reach *= NARROWING) {
      const [from, to] = [centre - Math.min(below, reach), centre + Math.min(above, reach)];
      const inside = curves
        .map((curve, k) => curve.filter((_, i) => scaled[k][i] >= from && scaled[k][i] <= to))
        .slice(dropped);
      const observations = inside.flat();
      const sizes = inside.filter(varies).length;
      if (sizes < FEWEST_SIZES || observations.length < FEWEST_OBSERVATIONS) break;
      const heights = observations.map(({ size, y }) => y / power(size, form.exponent));
      widestChange ??= rangeOf(heights);
      const leastChange = LEAST_SHARE_OF_CHANGE * Math.min(widestChange, rootMeanSquare(heights));
      if (rangeOf(heights) < leastChange) break;
      const last = windows.at(-1);
      if (last?.dropped !== dropped || last.observations.length > observations.length)
        windows.push({ dropped, narrowed, observations });
    }
  }
  return windows.sort((a, b) => b.observations.length - a.observations.length);
}

/** The next wider window and the next two narrower, and those with one size more or up to two fewer. */
export function neighboursOf(chosen: Window, windows: readonly Window[]): Window[] {
  const ofSameSizes = windows.filter(({ dropped }) => dropped === chosen.dropped);
  const place = ofSameSizes.indexOf(chosen);
  const ofOtherWidths = [-1, 1, 2].flatMap((more) => ofSameSizes[place + more] ?? []);
  const ofOtherSizes = [-1, 1, 2].flatMap(
    (more) =>
      windows.findLast(
        ({ dropped, narrowed }) => dropped === chosen.dropped + more && narrowed <= chosen.narrowed,
      ) ?? [],
  );
  return [...ofOtherWidths, ...ofOtherSizes];
}
