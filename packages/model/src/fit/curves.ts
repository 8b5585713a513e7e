// The fitted curves, as they are drawn through the data: more finely than the data lie, and with bands.
import { covarianceWith, dot, type Series, student95, type Trial, Z_95 } from '@episweep/stats';
import type { Values } from '../definition/parameter.js';
import type { FitData, Fittable } from './fittable.js';
import type { FitProblem } from './problem.js';

/** A curve has a value at each time of the data, and at up to this many others. */
export const FURTHER_TIMES: number = 256;

/** The rows of all curves, one curve after the other. `column` is an index among the observed columns. */
export const CURVE_ARRAYS = [
  'column',
  't',
  'fitted',
  'low',
  'high',
  'scatter_low',
  'scatter_high',
] as const;

export type Curves = Record<(typeof CURVE_ARRAYS)[number], Float64Array>;

/** The rows in which a column with new() has an interval. */
function incidenceRows({ times, columns, intervalStarts }: FitData, c: number): number[] {
  return [...times.keys()].filter((row) =>
    intervalStarts?.[c] ? columns[c][row] !== null : times[row] > 0,
  );
}

/** For each observed column, the times of its curve. An incidence exists only for the data's own intervals. */
export function curveTimes(fittable: Fittable, point: Values, data: FitData): number[][] {
  const { times } = data;
  const last = times[times.length - 1];
  // A power of two, so that the times include the whole numbers.
  let step = 1;
  while (last / step >= FURTHER_TIMES) step *= 2;
  while (last / step < FURTHER_TIMES / 2) step /= 2;
  const further = Array.from({ length: Math.floor(last / step) + 1 }, (_, i) => i * step).filter(
    (t) => !fittable.objectionTo(point, t),
  );
  const fine = [...new Set([...times, ...further])].sort((a, b) => a - b);
  return fittable.observed.map(({ isIncidence }, c) =>
    isIncidence ? incidenceRows(data, c).map((row) => times[row]) : fine,
  );
}

/** Each observed column at its own times, as `curveTimes` gives them. Undefined if the run diverges. */
export function predictCurves(
  fittable: Fittable,
  point: Values,
  data: FitData,
  times: readonly (readonly number[])[],
): Series | undefined {
  const [incidence, prevalence] = [true, false].map((wanted) => {
    const own = times.find((_, c) => fittable.observed[c].isIncidence === wanted);
    return own ? fittable.predict(point, wanted ? data : { times: own }) : [];
  });
  return (
    incidence &&
    prevalence &&
    fittable.observed.map(({ isIncidence }, c) =>
      isIncidence
        ? Float64Array.from(incidenceRows(data, c), (row) => incidence[c][row])
        : prevalence[c],
    )
  );
}

/**
 * The curves of an optimum. Their 95% band carries the parameters' covariance over in the linear
 * approximation, which for counts is made of the logarithm.
 */
export function curvesOf(problem: FitProblem, optimum: Trial): Curves {
  const { fittable, data, likelihood } = problem;
  const { position } = optimum;
  const times = curveTimes(fittable, problem.pointAt(likelihood.valuesAt(position)), data);
  const predict = (values: readonly number[]): Series | undefined =>
    predictCurves(fittable, problem.pointAt(values), data, times);
  const means = predict(likelihood.valuesAt(position)) ?? [];
  const slopes = position.map((_, j) => likelihood.slopesOf({ position, means }, j, predict));
  const information = likelihood.informationAt(optimum);
  const scales = likelihood.unbiasedScales(optimum);
  const isNormal = likelihood.noiseName === 'normal';
  const errors = isNormal ? student95(likelihood.observations - position.length) : Z_95;
  const rows = means.flatMap((curve, c) =>
    Array.from(curve, (mean, i) => {
      const gradient = slopes.map((own) => own[c][i]);
      const reach = errors * Math.sqrt(dot(gradient, covarianceWith(information, gradient)));
      // Where the error exceeds the mean, a factor would grow without limit.
      const factor = mean > 0 ? Math.exp(Math.min(reach / mean, 1)) : 1;
      const band = isNormal
        ? [mean - reach, mean + reach]
        : [mean > 0 ? mean * Math.exp(-reach / mean) : mean, Math.max(mean * factor, mean + reach)];
      return [c, times[c][i], mean, ...band, ...likelihood.noise.range95(mean, scales[c])];
    }),
  );
  return Object.fromEntries(
    CURVE_ARRAYS.map((name, k) => [name, Float64Array.from(rows, (row) => row[k])]),
  ) as Curves;
}
