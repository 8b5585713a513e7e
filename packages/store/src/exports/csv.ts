import type { TableValue } from '@episweep/model';
import type { StoredTable } from '../table-reader.js';

/** A table as CSV, in pieces. Numbers keep every digit, and null is an empty field. */
export async function* csvText(table: StoredTable): AsyncGenerator<string> {
  const lineOf = (row: readonly TableValue[]): string => `${row.map(csvField).join(',')}\n`;
  yield lineOf(table.columns.map(({ name }) => name));
  for await (const rows of table.batches()) yield rows.map(lineOf).join('');
}

export function csvField(value: TableValue): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet would run such text as a formula.
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
