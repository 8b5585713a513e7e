// Prints a result table as aligned text or as JSON.
import { type TableValue, errorColumn, formatTableValue } from '@episweep/model';
import type { StoredTable } from '@episweep/store';
import { aligned, print, printLines } from './output.js';

const MOST_LINE_CHARACTERS: number = 130;
const MOST_TRANSPOSED_ROWS: number = 8;

/** The columns that hold the ends of an interval, in a table that has a `value` with an error. */
const ENDS: readonly string[] = ['low', 'high'];

/** An end of an interval, to the third digit of the interval's width, and with at least three of its own. */
function roundedEnd(end: TableValue, [low, high]: readonly TableValue[]): TableValue {
  if (typeof end !== 'number') return end;
  const width = low === null || high === null ? 0 : Number(high) - Number(low);
  const power = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  const digits = width > 0 ? 3 + Math.max(0, power(end) - power(width)) : 6;
  return Number(end.toPrecision(Math.min(digits, 8)));
}

/**
 * Prints a table for people: each estimate with its error in brackets, in aligned columns. `only`
 * chooses the columns, and with it a short and wide table is transposed.
 */
export async function printReadable(table: StoredTable, only?: readonly string[]): Promise<void> {
  const columns = table.columns.map(({ name }) => name);
  const isError = (name: string): boolean => columns.some((other) => errorColumn(other) === name);
  const ends = ENDS.map((name) => columns.indexOf(name));
  let shown = (only ?? columns.filter((name) => !isError(name))).map((name) => ({
    name,
    value: columns.indexOf(name),
    error: columns.indexOf(errorColumn(name)),
    isEnd: ENDS.includes(name) && !ends.includes(-1) && columns.includes(errorColumn('value')),
    width: name.length,
    isEmpty: true,
  }));
  const textsOf = (row: TableValue[]): string[] =>
    shown.map(({ value, error, isEnd }) =>
      formatTableValue(
        isEnd
          ? roundedEnd(
              row[value],
              ends.map((i) => row[i]),
            )
          : row[value],
        error < 0 ? undefined : row[error],
      ).replace(/\p{Cc}/gu, ' '),
    );

  for await (const rows of table.batches()) {
    for (const row of rows) {
      textsOf(row).forEach((text, i) => {
        shown[i].width = Math.max(shown[i].width, text.length);
        shown[i].isEmpty &&= row[shown[i].value] === null;
      });
    }
  }
  // Leave out a column that is empty throughout, such as a parameter that applies to no point.
  shown = shown.filter(({ isEmpty, error }) => !isEmpty || error >= 0 || only);
  const widths = shown.map(({ width }) => width);
  if (only && widths.reduce((sum, width) => sum + width + 2, 0) > MOST_LINE_CHARACTERS) {
    const rows: string[][] = [];
    for await (const batch of table.batches()) rows.push(...batch.map(textsOf));
    if (rows.length <= MOST_TRANSPOSED_ROWS)
      return printLines(aligned(shown.map(({ name }, i) => [name, ...rows.map((row) => row[i])])));
  }
  const lineOf = (texts: string[]): string =>
    `${texts
      .map((text, i) => text.padEnd(widths[i]))
      .join('  ')
      .trimEnd()}\n`;
  await print(lineOf(shown.map(({ name }) => name)));
  for await (const rows of table.batches())
    await print(rows.map((row) => lineOf(textsOf(row))).join(''));
}

export async function printJson(table: StoredTable): Promise<void> {
  const objectOf = (row: TableValue[]): string =>
    JSON.stringify(Object.fromEntries(table.columns.map(({ name }, i) => [name, row[i]])));
  let separator = '\n';
  await print('[');
  for await (const rows of table.batches()) {
    if (rows.length === 0) continue;
    await print(separator + rows.map(objectOf).join(',\n'));
    separator = ',\n';
  }
  await print('\n]\n');
}
