// Reads columns of observations over time from a data file.
import { quote, refuse, type Warn } from '@episweep/model';
import type { Row } from '../csv-table.js';
import { type DataFile, readDataTable } from './columns.js';
import { type DateOrder, readDate } from './dates.js';
import { isMissing, numberReaders, type ReadNumber } from './numbers.js';
import { DATE_NAMES, findTimeColumn, settleOrder } from './time-column.js';

const MOST_ROWS: number = 100_000;

/** A last row that sums the others. */
const TOTAL: RegExp = /^(grand )?(total|sum|soma|summe|gesamt)/i;

export interface TimeSeriesRequest extends DataFile {
  readonly columns: readonly string[];
  /** Whether their values must be whole numbers from 0 on. */
  readonly areCounts: boolean;
  /** The name of the column of times or dates. */
  readonly time?: string;
  readonly dates?: DateOrder;
}

export interface TimeSeries {
  /** In rising order. Dates are days since 1 January 1970. */
  readonly times: readonly number[];
  /** For each column that was asked for, a value or null at each time. */
  readonly columns: readonly (readonly (number | null)[])[];
  /** The file and line of each time. */
  readonly places: readonly string[];
  /** Given if the times are dates. It reads another date as they were read, or gives NaN. */
  readonly readDate?: (text: string) => number;
}

export function readTimeSeries(request: TimeSeriesRequest, note?: Warn): TimeSeries {
  const { columns: names, areCounts, time } = request;
  const table = readDataTable(request, names, [time ?? 't', ...DATE_NAMES]);
  const { source, header } = table;
  const placeOf = ({ line }: Row): string => `${source}:${line}`;
  if (table.rows.length > MOST_ROWS)
    refuse({ place: source }, `it has ${table.rows.length} rows, and the limit is ${MOST_ROWS}`);
  const indices = names.map((name) => table.indexOf(name));
  const { index, dateOf } = findTimeColumn(table, time, indices);

  const hasValues = ({ items }: Row): boolean => indices.some((i) => !isMissing(items[i]));
  const rows = table.rows.filter((row) => hasValues(row) || !isMissing(row.items[index]));
  for (let last; (last = rows.at(-1)); rows.pop()) {
    const isTotal = TOTAL.test(last.items[index] || last.items[0]);
    if (isTotal) note?.(`${placeOf(last)}: this row is a total, so it is passed over`);
    // A remark below the table, such as its source, has no values. Nor does a row without any add anything.
    else if (hasValues(last)) break;
  }
  if (rows.length === 0) refuse({ place: source }, `no row has a value of ${names.join(' or ')}`);
  const timeless = rows.find(({ items }) => isMissing(items[index]));
  if (timeless) refuse({ place: placeOf(timeless) }, `this row has no ${header.items[index]}`);

  const numeric = dateOf ? indices : [...indices, index];
  const readers = numberReaders(
    numeric.map((i) => rows.flatMap(({ items }) => (isMissing(items[i]) ? [] : items[i]))),
    numeric.map((_, c) => areCounts && c < indices.length),
    header,
  );
  const numberIn = (row: Row, i: number, read: ReadNumber, advice: string): number => {
    const value = read(row.items[i], placeOf(row));
    const cause = `${header.items[i]} is ${quote(row.items[i])}, which is no number. ${advice}`;
    return Number.isNaN(value) ? refuse({ place: placeOf(row) }, cause) : value;
  };
  const valueIn = (row: Row, c: number): number | null => {
    if (isMissing(row.items[indices[c]])) return null;
    const value = numberIn(
      row,
      indices[c],
      readers[c],
      'For a missing value, leave the cell empty.',
    );
    if (areCounts && !(Number.isSafeInteger(value) && value >= 0))
      refuse(
        { place: placeOf(row) },
        `${names[c]} is ${row.items[indices[c]]}, but this noise is for counts, which are whole and not negative. Leave the cell empty, or use "noise: normal".`,
      );
    return value;
  };
  const order = dateOf && settleOrder(source, rows, { index, dateOf }, request.dates);
  const timeIn = (row: Row): number =>
    order
      ? dateOf(row.items[index], order)
      : numberIn(row, index, readers[indices.length], 'A date needs its year, as in 2020-03-21.');
  const sorted = rows
    .map((row) => ({ row, t: timeIn(row), values: names.map((_, c) => valueIn(row, c)) }))
    .sort((a, b) => a.t - b.t);
  const repeated = sorted.findIndex(({ t }, i) => t === sorted[i - 1]?.t);
  if (repeated > 0)
    refuse(
      { place: placeOf(sorted[repeated].row) },
      `${quote(sorted[repeated].row.items[index])} is also the time of line ${sorted[repeated - 1].row.line}. Give each time one row, with a column for each place or group.`,
    );
  return {
    times: sorted.map(({ t }) => t),
    columns: names.map((_, c) => sorted.map(({ values }) => values[c])),
    places: sorted.map(({ row }) => placeOf(row)),
    readDate: order && ((text) => readDate(text, order)),
  };
}
