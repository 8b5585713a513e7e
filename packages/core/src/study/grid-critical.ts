import { interpolate } from '../critical/features.js';
import type { GridChoice, Method, Sample } from '../critical/method.js';
import { errorColumn, pulled } from '../critical/propagate.js';
import type { Estimates } from '../model.js';
import { analysisStream } from '../streams.js';
import { MAX_GROUPS } from './estimate.js';

const RESAMPLES: number = 200;

export interface GridCritical {
  /** The critical value and the estimates there. Its error is NaN if one block hides the noise. */
  readonly row: Estimates;
  readonly replicas: number;
  readonly atEdge: boolean;
}

let cachedSigns: Int8Array[] | undefined;

/**
 * Applies a method to the points of one cell, in rising order of the control parameter.
 *
 * A choice among grid values jumps, which the jackknife cannot follow. So the noise comes from
 * making the choice again on resampled estimates, in which each group of blocks pulls its way or
 * the opposite one at random (a wild bootstrap). All points get the same signs, which keeps the
 * correlation that a shared substrate gives them.
 */
export function readGrid(
  method: Method,
  control: string,
  cell: readonly Sample[],
): GridCritical | undefined {
  const values = cell.map(({ parameters }) => Number(parameters[control]));
  const points = cell.map(({ estimates }) => estimates);
  const choose = (from: readonly Estimates[]): GridChoice | undefined =>
    method.onGrid?.(from, values);
  const choice = choose(points);
  if (!choice) return undefined;
  const { position, blur, atEdge } = choice;
  const value = interpolate(values, position);

  let squares = 0;
  let choices = 0;
  for (const signs of (cachedSigns ??= drawSigns())) {
    const other = choose(
      cell.map((sample) => pulled(sample, signs.subarray(0, sample.leftOut.length).entries())),
    );
    if (!other) continue;
    const shift = interpolate(values, other.position) - value;
    squares += shift * shift;
    choices++;
  }
  const nearest = cell[Math.round(position)];
  const noise = nearest.leftOut.length > 0 ? squares / choices : NaN;

  const below = Math.max(0, Math.ceil(position) - 1);
  const above = Math.min(cell.length - 1, Math.floor(position) + 1);
  const coarseness = (blur * (values[above] - values[below])) / (above - below);
  const error = Math.sqrt(noise + coarseness * coarseness);
  const row: Record<string, number> = { [control]: value, [errorColumn(control)]: error };
  for (const name in nearest.estimates)
    row[name] = interpolate(
      points.map((point) => point[name]),
      position,
    );
  // Between two values nothing was measured, and an estimate is as uncertain as the place makes it.
  for (const name of Number.isInteger(position) ? [] : Object.keys(nearest.leftOut[0] ?? {})) {
    const shift =
      (error * (points[above][name] - points[below][name])) / (values[above] - values[below]);
    const own = row[errorColumn(name)];
    row[errorColumn(name)] = Math.sqrt(own * own + shift * shift);
  }
  return {
    row,
    replicas: nearest.replicas,
    atEdge,
  };
}

function drawSigns(): Int8Array[] {
  const random = analysisStream('signs');
  return Array.from({ length: RESAMPLES }, () =>
    Int8Array.from({ length: MAX_GROUPS }, () => (random() < 0.5 ? -1 : 1)),
  );
}
