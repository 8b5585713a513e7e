// The analysis `peaks`: its table, the standard errors for a random solver, and its warnings.
import { recordTimes, roundDecimal } from '@episweep/language';
import type { Resample, Rows } from '@episweep/model';
import { isAdaptive, isRandom, type Point } from '../solvers/settings.js';
import { findPeaks, type Peak, type PeakRules } from './peaks.js';
import type { SeriesExpression } from './series-expression.js';

/** Among thousands of rows, noise alone makes peaks that stand out by nearly this many standard errors. */
const NOISE_ERRORS: number = 5;

/**
 * A solver's own error makes ripples, which are no peaks. As a share of the value, they reach
 * `ROUNDING`, or with an adaptive solver `TOLERANCES` times its tolerance.
 */
const ROUNDING: number = 1e-12;
const TOLERANCES: number = 10;

/** The rows of `series` show a stock's peak if one of them reaches this share of it. */
const SEEN_SHARE: number = 0.95;

/** Whether noise alone could make a peak with this prominence and standard error. */
const mayBeNoise = (prominence: number, error: number): boolean =>
  prominence < NOISE_ERRORS * error;

/** The table `peaks` for one point. Here the rules' `distance` is a time. */
export function peakRows(
  expression: SeriesExpression,
  series: Float64Array,
  resamples: Iterable<Resample>,
  point: Point,
  { distance, ...rules }: PeakRules,
): Rows {
  const times = recordTimes(point);
  const values = expression.valuesOf(series, point);
  const ripple = isAdaptive(point) ? TOLERANCES * Math.min(1e-4, point.tolerance) : ROUNDING;
  const peaks = findPeaks(values, {
    ...rules,
    distance: distance && roundDecimal(distance / point.record_every),
  }).filter(({ index, prominence }) => prominence > ripple * Math.abs(values[index]));
  const t = peaks.map(({ index }) => times[index]);
  const rows = {
    t,
    value: peaks.map(({ index }) => values[index]),
    interval: t.map((time, i) => Number((time - t[i - 1]).toPrecision(11))),
    prominence: peaks.map(({ prominence }) => prominence),
  };
  if (!isRandom(point)) return rows;

  // Leaving out a share s of the replicas moves the curve by √(s/(1 − s)) of its standard error.
  const noises = Array.from(resamples, ({ mean, share }) => {
    const scale = Math.sqrt((1 - share) / share);
    return expression
      .valuesOf(mean.series, point)
      .map((value, row) => scale * (value - values[row]));
  });
  return { ...rows, ...peakErrorColumns(peaks, values, noises, point) };
}

/** What a user should know about one point's table `peaks`, which is of the expression `of`. */
export function peakWarnings(
  expression: SeriesExpression,
  of: string,
  { peaks, points, series }: Readonly<Record<string, Rows>>,
  point: Point,
): string[] {
  const numbers = (column: Rows[string] = []): number[] => Array.from(column as ArrayLike<number>);
  if (!isRandom(point)) {
    const [highest] = numbers(points[`peak_${of}`]);
    const isBetweenRows =
      highest > 0 && numbers(series[of]).every((value) => value < SEEN_SHARE * highest);
    return isBetweenRows
      ? [
          `the rows of series miss the top of ${of}, so peaks may be too low or missing. Lower record_every`,
        ]
      : [];
  }
  const warnings: string[] = [];
  if (!expression.isLinear)
    warnings.push(
      `peaks are those of ${of} at the mean stocks, which is not its mean over the replicas. For the mean, make it a variable of the definition`,
    );
  const errors = numbers(peaks.prominence_se);
  if (numbers(peaks.prominence).some((prominence, i) => mayBeNoise(prominence, errors[i])))
    warnings.push(
      `some peaks may be noise: their prominence is below ${NOISE_ERRORS} standard errors. Ask for a higher prominence, or use more replicas`,
    );
  return warnings;
}

/**
 * The standard errors of the peaks. A jackknife fails for the time of a maximum, because its row
 * seldom moves when a few replicas are left out. So each peak is found again with each of the
 * `noises` added to the curve, and subtracted from it. A noise is a resample's deviation, scaled to
 * the size of the standard error.
 */
function peakErrorColumns(
  peaks: readonly Peak[],
  values: Float64Array,
  noises: readonly Float64Array[],
  point: Point,
): Rows {
  const times = recordTimes(point);
  const prominenceErrors = peaks.map(({ index, base }) =>
    rootMeanSquare(noises.map((noise) => noise[index] - noise[base])),
  );
  const clearPeaks = new Set(
    peaks
      .filter(({ prominence }, i) => !mayBeNoise(prominence, prominenceErrors[i]))
      .map(({ index }) => index),
  );
  const shifts = peaks.map((peak) => {
    const [first, last] = [-1, 1].map((way) => edgeOf(peak, values, clearPeaks, way));
    return noises.flatMap((noise) =>
      [1, -1].map((sign) => {
        let top = peak.index;
        for (let row = first; row <= last; row++)
          if (values[row] + sign * noise[row] > values[top] + sign * noise[top]) top = row;
        return times[top] - times[peak.index];
      }),
    );
  });
  // However many replicas there are, a time is known only to the spacing of the rows.
  const spacingError = point.record_every / Math.sqrt(12);
  return {
    t_se: shifts.map((own) => Math.max(spacingError, rootMeanSquare(own))),
    value_se: peaks.map(({ index }) => rootMeanSquare(noises.map((noise) => noise[index]))),
    interval_se: shifts.map((own, i) =>
      i === 0
        ? NaN
        : Math.max(
            Math.SQRT2 * spacingError,
            rootMeanSquare(own.map((shift, trial) => shift - shifts[i - 1][trial])),
          ),
    ),
    prominence_se: prominenceErrors,
  };
}

/**
 * The last row that belongs to a peak, going left (`way` = −1) or right (1). It is not below the
 * peak's base, and not past the dip before a `clearPeaks` peak, which is one that cannot be noise.
 */
function edgeOf(
  { index, base }: Peak,
  values: Float64Array,
  clearPeaks: ReadonlySet<number>,
  way: number,
): number {
  let lowest = index;
  for (let row = index + way; row >= 0 && row < values.length; row += way) {
    if (clearPeaks.has(row)) break;
    if (values[row] < values[lowest]) lowest = row;
    if (values[row] <= values[base]) break;
  }
  return lowest;
}

/** The root mean square, or NaN if there are no values. */
function rootMeanSquare(values: readonly number[]): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}
