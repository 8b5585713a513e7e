import { errorColumn } from '@episweep/core';
import type { Cell } from '@episweep/core/study';
import type { StoredTable } from '@episweep/store';
import { print } from './output.js';
import { formatEstimate } from './quantities.js';

/** Prints a table for people: each estimate with its error in brackets, in lined-up columns. */
export async function printReadable(table: StoredTable, only?: readonly string[]): Promise<void> {
  const { columns } = table;
  const isError = (name: string): boolean => columns.some((other) => errorColumn(other) === name);
  const shown = (only ?? columns.filter((name) => !isError(name))).map((name) => ({
    name,
    value: columns.indexOf(name),
    error: columns.indexOf(errorColumn(name)),
  }));
  const textsOf = (row: Cell[]): string[] =>
    shown.map(({ value, error }) => {
      const cell = row[value];
      if (typeof cell === 'number' && error >= 0)
        return formatEstimate(cell, row[error] as number | null);
      // A computed value has digits to the last bit, and a parameter's are all the user's.
      if (typeof cell === 'number' && String(cell).length > 15)
        return String(Number(cell.toPrecision(8)));
      return cell === null ? '-' : String(cell).replace(/\p{Cc}/gu, ' ');
    });

  const widths = shown.map(({ name }) => name.length);
  for await (const rows of table.batches()) {
    for (const row of rows)
      textsOf(row).forEach((text, i) => (widths[i] = Math.max(widths[i], text.length)));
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

export async function printCsv(table: StoredTable): Promise<void> {
  const lineOf = (row: readonly Cell[]): string => `${row.map(csvField).join(',')}\n`;
  await print(lineOf(table.columns));
  for await (const rows of table.batches()) await print(rows.map(lineOf).join(''));
}

export function csvField(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet would run such text as a formula.
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export async function printJson(table: StoredTable): Promise<void> {
  const objectOf = (row: Cell[]): string =>
    JSON.stringify(Object.fromEntries(table.columns.map((name, i) => [name, row[i]])));
  let separator = '\n';
  await print('[');
  for await (const rows of table.batches()) {
    if (rows.length === 0) continue;
    await print(separator + rows.map(objectOf).join(',\n'));
    separator = ',\n';
  }
  await print('\n]\n');
}
