// Finds the critical point, and its error, among the values of the control parameter that a grid
// has. Here a grid is a sweep over listed values, and a cell is its points that differ only in the
// control parameter.
import {
  analysisStream,
  GROUPS,
  type CriticalEstimate,
  curvatureOverStep,
  errorColumn,
  type Estimates,
  type GridChoice,
  interpolate,
  type Method,
  shiftedEstimates,
  type SimulatedPoint,
} from '@episweep/model';

/** Resamples of the bootstrap that gives the critical value's error. */
const RESAMPLES: number = 200;

/**
 * A critical point on a grid. Its error is NaN if the points have only one block, which shows no
 * noise.
 */
export interface GridCritical extends CriticalEstimate {
  readonly replicas: number;
  readonly atEdge: boolean;
}

let cachedSigns: Int8Array[] | undefined;

/**
 * Applies a method to the points of one cell, in rising order of the control parameter.
 *
 * A choice among grid values jumps, which the jackknife cannot follow. So its noise is found by
 * choosing again on resampled estimates, in which each group of blocks adds its share of the noise
 * with a random sign (a wild bootstrap). All points get the same signs, which keeps the correlation
 * that a shared substrate gives them. The generator yields after each resample, so that its caller
 * can pause.
 */
export function* readGrid(
  method: Method,
  control: string,
  cell: readonly SimulatedPoint[],
): Generator<undefined, GridCritical | undefined> {
  const values = cell.map(({ parameters }) => Number(parameters[control]));
  const points = cell.map(({ estimates }) => estimates);
  const choose = (from: readonly Estimates[]): GridChoice | undefined =>
    method.onGrid?.(from, values);
  const choice = choose(points);
  if (!choice) return undefined;
  const { position, spacingError, atEdge } = choice;
  const value = interpolate(values, position);

  const resampledPositions: number[] = [];
  for (const signs of (cachedSigns ??= drawSigns())) {
    const resampledPoints = cell.map((simulatedPoint) =>
      shiftedEstimates(simulatedPoint, signs.subarray(0, simulatedPoint.leftOut.length).entries()),
    );
    resampledPositions.push(choose(resampledPoints)?.position ?? NaN);
    yield;
  }
  /**
   * How far a column's value at the critical point moves in each resample. NaN for a resample
   * without a critical point.
   */
  const shiftsOf = (column: readonly number[]): number[] =>
    resampledPositions.map((other) => interpolate(column, other) - interpolate(column, position));
  const shifts = shiftsOf(values);
  const nearest = cell[Math.round(position)];
  const noiseVariance = nearest.leftOut.length > 0 ? meanSquare(shifts) : NaN;

  const below = Math.max(0, Math.ceil(position) - 1);
  const above = Math.min(cell.length - 1, Math.floor(position) + 1);
  const coarseness = (spacingError * (values[above] - values[below])) / (above - below);
  const error = Math.sqrt(noiseVariance + coarseness * coarseness);
  const row: Record<string, number> = { [control]: value, [errorColumn(control)]: error };
  const columnOf = (name: string): number[] => points.map((point) => point[name]);
  for (const name in nearest.estimates) row[name] = interpolate(columnOf(name), position);

  const fraction = position - Math.floor(position);
  for (const name in nearest.leftOut[0]) {
    let variance: number;
    if (fraction === 0) {
      // The estimate was measured at this value, but another seed might have chosen another value.
      variance = meanSquare(shiftsOf(columnOf(name))) || 0;
    } else {
      // The estimate is interpolated. So the critical value's error adds to its own, as does the
      // curvature between the two grid values.
      const shift =
        (error * (points[above][name] - points[below][name])) / (values[above] - values[below]);
      const sag =
        ((curvatureOverStep(points, values, name, below) || 0) * fraction * (1 - fraction)) / 2;
      variance = Math.max(shift * shift, sag * sag);
    }
    const ownError = row[errorColumn(name)];
    row[errorColumn(name)] = Math.sqrt(ownError * ownError + variance);
  }
  const noiseShifts = shifts.map((shift) => ({ [control]: (shift || 0) / Math.sqrt(RESAMPLES) }));
  return { row, noiseShifts, nearest, replicas: nearest.replicas, atEdge };
}

/** The mean square of the numbers that are not NaN. */
function meanSquare(numbers: readonly number[]): number {
  const known = numbers.filter((number) => !Number.isNaN(number));
  return known.reduce((sum, number) => sum + number * number, 0) / known.length;
}

function drawSigns(): Int8Array[] {
  const random = analysisStream('signs');
  return Array.from({ length: RESAMPLES }, () =>
    Int8Array.from({ length: GROUPS }, () => (random() < 0.5 ? -1 : 1)),
  );
}
