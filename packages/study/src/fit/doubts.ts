// What the column `status` of a fit can say, and the warning that goes with each.
import { formatCount } from '@episweep/model';
import { looksCumulative } from './cumulative.js';
import type { Determination, Estimate } from './estimates.js';
import { intervalLine } from './intervals.js';
import type { ColumnFit } from './residuals.js';
import type { Findings } from './rounds.js';
import type { FitSpec } from './spec.js';

export interface Doubt {
  readonly status: string;
  readonly warning: string;
}

export const FAILED: Doubt = {
  status: 'failed',
  warning:
    'there is no fit, because the model diverged or gave no number at every start. Narrow the bounds, and run the campaign without fit to see what goes wrong',
};

/** Sums of squares that differ by a smaller share than this are the same, as for a model that is a constant. */
const SAME_SQUARES: number = 1e-6;

/** By chance, a true mean leaves so many variances more in the squares than the data's own mean does, once in 1,000 times. */
const CHANCE_EXCESS: number = 10.8;

/**
 * Whether a column's r2 is negative. Beside others that are fitted well, that counts only beyond chance,
 * because a flat column has nothing to explain.
 */
function isWorseThanConstant(column: ColumnFit, all: readonly ColumnFit[]): boolean {
  const excessOf = ({ squares, totalSquares }: ColumnFit): number =>
    squares - (1 + SAME_SQUARES) * totalSquares;
  const isWholeWorse = all.reduce((sum, own) => sum + excessOf(own), 0) > 0;
  const variance = column.totalSquares / (column.times.length - 1);
  return variance > 0 && excessOf(column) > (isWholeWorse ? 0 : CHANCE_EXCESS * variance);
}

const short = (value: number): string => String(Number(value.toPrecision(3)));

/**
 * The doubts about a whole fit. `withNumbers` is false if there are several fits, so that those with the
 * same doubt share a warning.
 */
export function doubtsOfFit(
  { optima, starts, hits, hasSettled }: Findings,
  columns: ReadonlyMap<string, ColumnFit>,
  { noise, interval = {} }: FitSpec,
  incidences: ReadonlySet<string>,
  withNumbers: boolean,
): Doubt[] {
  const detail = (text: string): string => (withNumbers ? text : '');
  const doubts: (Doubt | false)[] = [
    optima.length > 1 && {
      status: 'several optima',
      warning: `the likelihood has ${withNumbers ? optima.length : 'several'} optima of about the same height. The values and errors are those of the highest, the intervals span all, and the table optima lists them. Narrow the bounds to the one that makes sense`,
    },
    !(hasSettled && optima[0].summary.hasConverged[0]) && {
      status: 'not converged',
      warning:
        'the search was still improving when it ended, so the values may be off. Narrow the bounds, or fix a parameter',
    },
    hits < 2 && {
      status: 'few starts',
      warning: `fewer than 2 ${detail(`of ${formatCount(starts)} `)}starts reached the best optimum, so a better one may have been missed. Raise starts, or narrow the bounds`,
    },
    ...[...columns].flatMap(([name, column]): (Doubt | false)[] => [
      isWorseThanConstant(column, [...columns.values()]) && {
        status: 'worse than a constant',
        warning: `the fitted curve is further from ${name} than a constant is${detail(` (r2 = ${short(1 - column.squares / column.totalSquares)})`)}, so the values may mean nothing. Look at the report's figure for wrong dates, missing rows or outliers, and check observe and the bounds`,
      },
      incidences.has(name) &&
        !Object.hasOwn(interval, name) &&
        looksCumulative(column, noise) && {
          status: 'looks cumulative',
          warning: `${name} may be cumulative: it never falls, even where its rise is slow. If it is, the values are wrong: write ${intervalLine(name, 'cumulative')} under fit. If it is not, write ${intervalLine(name, 'since-row-before')}`,
        },
      column.impossibleAt !== undefined && {
        status: 'zero mean',
        warning: `the best fit cannot give some counts of ${name}${detail(`, first at t = ${column.impossibleAt}`)}: its mean there is 0 or less. They are taken as very unlikely, so log_likelihood is arbitrary and the values may be off. Check the initial stocks and start, or add a background to observe`,
      },
      column.isOverdispersed && {
        status: 'overdispersed',
        warning: `${name} is overdispersed: it scatters more than Poisson noise allows${detail(` (Pearson's χ² is ${short(column.chiSquare)} on ${short(column.degrees)} degrees of freedom)`)}, so the errors and intervals are too narrow. Use "noise: negative-binomial"`,
      },
      column.isCorrelated && {
        status: 'correlated residuals',
        warning: `the residuals of ${name} run in streaks, so the errors and intervals are too narrow. The model may miss a feature of the data, or the data may be smoothed or cumulative. For cumulative counts, observe new() and write ${intervalLine(name, 'cumulative')} under fit`,
      },
    ]),
  ];
  return doubts.filter((doubt) => doubt !== false);
}

/** One warning for each way in which some quantities are not determined by the data alone. */
export function warningsOfEstimates(estimates: readonly Estimate[]): string[] {
  const endings: Record<Determination, string> = {
    'not identifiable':
      'not identifiable: the data allow a wide range that only the bounds close. Fix a parameter from other knowledge, or add data',
    'at bound':
      'at a bound, where there is no standard error, and the other values depend on that bound. Widen it, unless it is a true limit',
    'limited by bounds':
      'limited by bounds: the interval reaches a bound, or ends where it does because another parameter has reached one. Widen the bounds, unless they are true limits',
  };
  return Object.entries(endings).flatMap(([doubt, ending]) => {
    const names = estimates.flatMap(({ name, doubts }) =>
      doubts.includes(doubt as Determination) ? name : [],
    );
    return names.length > 0
      ? `${names.join(', ')} ${names.length > 1 ? 'are' : 'is'} ${ending}`
      : [];
  });
}
