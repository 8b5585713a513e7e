// The errors that come from knowing a curve only at the values of a grid, which need not be evenly
// spaced.
import { errorColumn, type Estimates } from '../tables/rows.js';
import { UNIFORM_SPACING_ERROR } from './method.js';

/** The step above `values[index]` over the step below it. NaN at the grid's edge. */
export function stepRatio(values: readonly number[], index: number): number {
  const ratio = (values[index + 1] - values[index]) / (values[index] - values[index - 1]);
  // Even steps differ in their last bits: 0.3 - 0.2 is not 0.2 - 0.1.
  return Number(ratio.toPrecision(9));
}

/**
 * The root mean square error of a place, if the true place is uniform from `below` under it to
 * `above` over it.
 */
export function rmsErrorWithin(below: number, above: number): number {
  const [scatter, offset] = [UNIFORM_SPACING_ERROR * (below + above), (above - below) / 2];
  return Math.sqrt(scatter * scatter + offset * offset);
}

/**
 * How much an estimate's curve bends over the step from `values[step]` to the next value: its second
 * derivative times the step squared, less what noise explains. A straight line through the step's
 * ends misses the curve by up to an eighth of this. NaN if no neighbouring step shows it.
 */
export function curvatureOverStep(
  points: readonly Estimates[],
  values: readonly number[],
  name: string,
  step: number,
): number {
  const curvatures = [step, step + 1].map((corner) => {
    const [before, at, after] = [-1, 0, 1].map((shift) => points[corner + shift]?.[name]);
    const ratio = corner === step ? stepRatio(values, corner) : 1 / stepRatio(values, corner);
    // The change of slope from the neighbouring step to this step, times this step's length.
    const change =
      corner === step
        ? ratio * before - (1 + ratio) * at + after
        : before - (1 + ratio) * at + ratio * after;
    // A short neighbouring step shows only half of the curvature. A long one may have all of its
    // curvature at the end that touches this step.
    const secondDifference = change * Math.max(1, (2 * ratio) / (1 + ratio));
    const noise = points[corner][errorColumn(name)] || 0;
    // A second difference has the weights 1, −2 and 1, so its variance is 6 times that of one
    // value.
    return Math.sqrt(Math.max(0, secondDifference * secondDifference - 6 * noise * noise));
  });
  const known = curvatures.filter((curvature) => !Number.isNaN(curvature));
  return known.length > 0 ? Math.max(...known) : NaN;
}
