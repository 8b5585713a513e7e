// Compares the model at the sliders' values with the data of the campaign's fit.
import { formatDate } from '@episweep/campaign';
import {
  curveTimes,
  FitProblem,
  type Fittable,
  predictCurves,
  type TableValue,
  type Values,
} from '@episweep/model';
import type { PageTable } from '@episweep/report/browser';
import type { FitInMemory } from '@episweep/study';

export interface Comparison {
  /** The tables `curves` and `residuals`, with the columns that the figure of a fit needs. */
  readonly pageTables: readonly PageTable[];
  /** With the noise's own scale at its best. It is −∞ if the run diverges. */
  readonly logLikelihood: number;
}

/** Undefined for a solver with noise, or one that has no values at the times of the data. */
export function compare(
  fittable: Fittable,
  point: Values,
  { data, noise }: FitInMemory,
): Comparison | undefined {
  if (fittable.check(point) || data.times.some((t) => fittable.objectionTo(point, t)))
    return undefined;
  const { likelihood, rows } = new FitProblem(fittable, data, point, noise, {});
  const times = curveTimes(fittable, point, data);
  const curves = predictCurves(fittable, point, data, times) ?? [];
  const tableOf = (
    table: string,
    name: string,
    ownTimes: readonly (readonly number[])[],
    values: readonly Float64Array[],
  ): PageTable => {
    const t = values.flatMap((_, c) => ownTimes[c]);
    const columns: Record<string, TableValue[]> = {
      t,
      date: t.map((own) => (data.origin === undefined ? null : formatDate(data.origin + own))),
      of: values.flatMap((own, c) => Array.from(own, () => fittable.observed[c].column)),
      [name]: values.flatMap((own) => [...own]),
    };
    return {
      table,
      keys: [],
      starts: [0, t.length],
      columns: Object.entries(columns).map(([name, values]) => ({ name, description: '', values })),
    };
  };
  const observedTimes = rows.map((own) => own.map((row) => data.times[row]));
  return {
    pageTables: [
      tableOf('curves', 'fitted', times, curves),
      tableOf('residuals', 'observed', observedTimes, likelihood.observed),
    ],
    logLikelihood: likelihood.at([]).logLikelihood,
  };
}
