// The tables of a fit, and their rows.
import { type Campaign, formatDate } from '@episweep/campaign';
import {
  type FitData,
  mapValues,
  type TableColumn,
  type TableRows,
  type Values,
} from '@episweep/model';
import { FitTable, groupNames } from '../analyses/fit-groups.js';
import { estimateColumns } from '../tables/columns.js';
import type { Warnings } from '../tables/warnings.js';
import { doubtsOfFit, FAILED, warningsOfEstimates } from './doubts.js';
import { estimatesOf } from './estimates.js';
import { columnFits } from './residuals.js';
import { type Findings, heightOf } from './rounds.js';
import { fitOf } from './settings.js';

const real = (name: string, description: string): TableColumn => ({
  name,
  type: 'real',
  description,
});
const text = (name: string, description: string): TableColumn => ({
  name,
  type: 'text',
  description,
});

const PARAMETER: TableColumn = text('parameter', 'A free parameter, or r0');
const OF: TableColumn = text('of', 'The column of the data');
const TIME: readonly TableColumn[] = [
  real('t', 'Time'),
  text('date', 'The date, if the data have dates'),
];
const FITTED: TableColumn = real('fitted', 'The mean that the fitted model gives');
const OPTIMUM: TableColumn = {
  name: 'optimum',
  type: 'integer',
  description: '1 for the highest optimum',
};

const COLUMNS = {
  fit: [
    PARAMETER,
    ...estimateColumns('value', 'The estimate by maximum likelihood'),
    real('low', 'Lower end of the 95% interval, by profile likelihood; null if the data give none'),
    real('high', 'Upper end of that interval'),
    real('log_likelihood', 'The log-likelihood of the fit'),
    real('r2', 'The share of the variance of the data that the fit explains'),
    text('status', 'good, or the reasons to distrust this row'),
  ],
  noise: [
    OF,
    { name: 'values', type: 'integer', description: 'Values in the fit' },
    real('sigma', 'Standard deviation of normal noise'),
    real(
      'dispersion',
      'k of negative binomial noise, whose variance is mean + mean²/k; null if infinite',
    ),
    real('chi2', "Pearson's χ² for each degree of freedom"),
    real('r2', "The share of the column's variance that the fit explains"),
  ],
  residuals: [
    ...TIME,
    OF,
    real('observed', 'The value in the data'),
    FITTED,
    real('standardised', 'observed - fitted, in standard deviations of the noise'),
  ],
  curves: [
    ...TIME,
    OF,
    FITTED,
    real('low', 'Lower end of the 95% band of the mean'),
    real('high', 'Upper end of that band'),
    real('scatter_low', 'The noise puts 2.5% of the values below this'),
    real('scatter_high', 'The noise puts 2.5% of the values above this'),
  ],
  profiles: [
    PARAMETER,
    OPTIMUM,
    real('value', 'The value at which the parameter is held'),
    real('log_likelihood', 'The highest log-likelihood with that value'),
    real('cutoff', 'The log-likelihood at which the 95% interval ends'),
  ],
  optima: [
    OPTIMUM,
    PARAMETER,
    real('value', 'The value at this optimum'),
    real('log_likelihood', 'Its log-likelihood'),
  ],
} satisfies Record<string, readonly TableColumn[]>;

type TableName = keyof typeof COLUMNS;

/** The free parameters, and then r0 if the model has one and no free parameter has that name. */
export function quantitiesOf(campaign: Campaign): string[] {
  const names = Object.keys(fitOf(campaign).free);
  return [...new Set([...names, ...(campaign.model.fittable?.r0 ? ['r0'] : [])])];
}

export class FitTables {
  readonly columns: Readonly<Record<string, readonly TableColumn[]>>;
  private readonly tables: Readonly<Record<string, FitTable>>;

  constructor(private readonly campaign: Campaign) {
    const fixed = groupNames(campaign, Object.keys(fitOf(campaign).free));
    this.tables = mapValues<readonly TableColumn[], FitTable>(
      COLUMNS,
      (columns, name) => new FitTable(name, campaign, fixed, columns),
    );
    this.columns = mapValues(this.tables, ({ columns }) => columns);
  }

  /** The rows of one fit, whose other parameters have the values `fixed`. This also adds its warnings. */
  *rows(
    fixed: Values,
    findings: Findings,
    { data, cutoff }: { data: FitData; cutoff: number },
    warnings: Warnings,
  ): Generator<TableRows, void> {
    const { campaign } = this;
    const { optima } = findings;
    const spec = fitOf(campaign);
    const names = quantitiesOf(campaign);
    const rows = (
      table: TableName,
      columns: TableRows['columns'],
      length: number = 1,
    ): TableRows => ({
      ...this.tables[table].row(fixed, columns),
      length,
    });
    const warn = (message: string): void => warnings.add(message, 'fit', fixed);
    if (optima.length === 0) {
      warn(FAILED.warning);
      yield rows('fit', { parameter: names, status: FAILED.status }, names.length);
      return;
    }
    const [{ summary }] = optima;
    const expressions = campaign.model.fittable?.observed ?? [];
    const observed = expressions.map(({ column }) => column);
    const incidences = new Set(observed.filter((_, c) => expressions[c].isIncidence));
    const fits = new Map(columnFits(data, summary, spec.noise).map((fit, c) => [observed[c], fit]));
    const doubts = doubtsOfFit(findings, fits, spec, incidences, campaign.points.length === 1);
    const estimates = estimatesOf(names, optima, spec);
    [...warningsOfEstimates(estimates), ...doubts.map(({ warning }) => warning)].forEach(warn);

    const total = (key: 'squares' | 'totalSquares'): number =>
      [...fits.values()].reduce((sum, fit) => sum + fit[key], 0);
    const r2 = (squares: number, totalSquares: number): number =>
      totalSquares > 0 ? 1 - squares / totalSquares : NaN;
    const top = heightOf(summary);
    for (const { name, value, error, low, high, doubts: own } of estimates)
      yield rows('fit', {
        parameter: name,
        value,
        value_se: error,
        low,
        high,
        log_likelihood: top,
        r2: r2(total('squares'), total('totalSquares')),
        status: [...new Set([...own, ...doubts.map(({ status }) => status)])].join(', ') || 'good',
      });

    const { origin } = data;
    const timeColumns = (t: Float64Array): TableRows['columns'] => ({
      t,
      date: origin === undefined ? null : Array.from(t, (own) => formatDate(origin + own)),
    });
    for (const [of, fit] of fits) {
      const { times, observed, fitted, standardised, scale } = fit;
      yield rows('noise', {
        of,
        values: times.length,
        ...(spec.noise === 'normal'
          ? { sigma: scale }
          : {
              dispersion: scale < Infinity ? scale : NaN,
              chi2: fit.degrees > 0 ? fit.chiSquare / fit.degrees : NaN,
            }),
        r2: r2(fit.squares, fit.totalSquares),
      });
      yield rows(
        'residuals',
        { ...timeColumns(times), of, observed, fitted, standardised },
        times.length,
      );
    }
    const { column, t, fitted, low, high, scatter_low, scatter_high } = summary;
    const of = Array.from(column, (c) => observed[c]);
    yield rows(
      'curves',
      { ...timeColumns(t), of, fitted, low, high, scatter_low, scatter_high },
      t.length,
    );

    for (const [j, parameter] of names.entries())
      for (const [i, { profiles }] of optima.entries()) {
        const { held: value, heights: log_likelihood } = profiles.at(j) ?? {};
        if (value && log_likelihood)
          yield rows(
            'profiles',
            { parameter, optimum: i + 1, value, log_likelihood, cutoff: top - cutoff },
            value.length,
          );
      }
    for (const [i, { summary: own }] of optima.length > 1 ? optima.entries() : []) {
      const value = [...own.values, ...own.r0].slice(0, names.length);
      yield rows(
        'optima',
        { optimum: i + 1, parameter: names, value, log_likelihood: heightOf(own) },
        names.length,
      );
    }
  }
}
