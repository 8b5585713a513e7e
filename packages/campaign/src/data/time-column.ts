// Finds the column of a data file that says when each row was observed, and reads its dates.
import { quote, refuse } from '@episweep/model';
import type { Row } from '../csv-table.js';
import type { DataTable } from './columns.js';
import {
  DATE_ORDERS,
  type DateOrder,
  formatDate,
  namesMonth,
  readDate,
  readMonth,
  readNumberAsDate,
} from './dates.js';

/** In a column with one of these names, a number such as 44197 or 20200301 is a date too. */
export const DATE_NAMES: readonly string[] = ['date', 'dates', 'data', 'datum', 'fecha'];

/** A column is judged by so many of its first values. */
const SAMPLE_ROWS: number = 20;

export interface TimeColumn {
  readonly index: number;
  /** For a column of dates: reads one in an order, or gives NaN. */
  readonly dateOf?: (item: string, order: DateOrder) => number;
}

/**
 * The column `named`, or else the column t, or else the only column of dates, or else the column T. The
 * `observed` columns are none of these.
 */
export function findTimeColumn(
  table: DataTable,
  named: string | undefined,
  observed: readonly number[],
): TimeColumn {
  const { header, rows, source } = table;
  const columnAt = (index: number): TimeColumn => {
    const takesNumbers = DATE_NAMES.includes(header.items[index].toLowerCase());
    const dateOf = (item: string, order: DateOrder): number =>
      takesNumbers && /^\d+([.,]\d+)?$/.test(item) ? readNumberAsDate(item) : readDate(item, order);
    const sample = rows.flatMap(({ items }) => items[index] || []).slice(0, SAMPLE_ROWS);
    const dates = sample.filter((item) =>
      DATE_ORDERS.some((order) => !Number.isNaN(dateOf(item, order))),
    );
    return 2 * dates.length > sample.length ? { index, dateOf } : { index };
  };
  if (named !== undefined || header.items.includes('t'))
    return columnAt(table.indexOf(named ?? 't'));
  const others = [...header.items.keys()].filter((index) => !observed.includes(index));
  const dated = others.map(columnAt).filter(({ dateOf }) => dateOf);
  if (dated.length === 1) return dated[0];
  const capital = others.find((index) => header.items[index] === 'T');
  if (capital !== undefined && dated.length === 0) return columnAt(capital);
  const names = dated.map(({ index }) => header.items[index]);
  refuse(
    { place: `${source}:${header.line}` },
    dated.length > 1
      ? `the columns ${names.map(quote).join(', ')} each hold dates. Choose one under fit, as in "time: ${names[0]}".`
      : `there is no column t, and none of dates with their year, such as 2020-03-21. The first row starts with ${quote(rows[0].items[0])}. To take another column's numbers as the time, name it under fit, as in "time: ${header.items[0]}".`,
  );
}

/**
 * The order in which all rows' dates are read: the one that is `given`, or else the only one in which
 * they all exist. Dates that could be read in two ways are refused.
 */
export function settleOrder(
  source: string,
  rows: readonly Row[],
  { index, dateOf }: Required<TimeColumn>,
  given: DateOrder | undefined,
): DateOrder {
  const itemOf = ({ items }: Row): string => items[index];
  // With the month's name, as in 20-Mar-21, the year comes last unless the campaign says otherwise.
  const mayBeYearFirst = !rows.some((row) => namesMonth(itemOf(row)));
  let orders = given
    ? [given]
    : DATE_ORDERS.filter((order) => mayBeYearFirst || order !== 'year-first');
  const isMonth = (row: Row): boolean => !Number.isNaN(readMonth(itemOf(row)));
  const hasMonths = isMonth(rows[0]);
  for (const row of rows) {
    const exists = (order: DateOrder): boolean => !Number.isNaN(dateOf(itemOf(row), order));
    if (!orders.some(exists))
      refuse(
        { place: `${source}:${row.line}` },
        DATE_ORDERS.some(exists)
          ? `${quote(itemOf(row))} is no date if it is ${orders.join(' or ')}, as ${given ? 'the campaign says' : 'the rows above are'}`
          : `${quote(itemOf(row))} is no date. Write it as 2020-03-21.`,
      );
    if (isMonth(row) !== hasMonths)
      refuse(
        { place: `${source}:${row.line}` },
        `of ${quote(itemOf(rows[0]))} and ${quote(itemOf(row))}, one is a month and one a day. Give every date its day.`,
      );
    orders = orders.filter(exists);
  }
  const readingsOf = (row: Row): number[] => orders.map((order) => dateOf(itemOf(row), order));
  const unclear = rows.find((row) => new Set(readingsOf(row)).size > 1);
  if (!unclear) return orders[0];
  const choices = readingsOf(unclear).map(
    (day, i) => `"dates: ${orders[i]}" for ${formatDate(day)}`,
  );
  refuse(
    { place: `${source}:${unclear.line}` },
    `the date ${quote(itemOf(unclear))} is ambiguous, and no other row settles the order of day and month. Under fit, write ${choices.join(', or ')}.`,
  );
}
