// `episweep show`: prints a result table, or lists the tables.
import { arrowStream } from '@episweep/library/arrow-stream';
import { requireManifest, requireTable, unfinishedWarning } from '@episweep/library/require-tables';
import { withNotes } from '@episweep/library/notes';
import { type TableValue, EpisweepError, errorColumn, shellWord } from '@episweep/model';
import { type Manifest, openTable, type StoredTable } from '@episweep/store';
import { csvText } from '@episweep/store/exports/csv';
import { note, print, tell, warn } from '../terminal/output.js';
import { printJson, printReadable } from '../terminal/table.js';

export type Format = 'table' | 'csv' | 'json' | 'arrow';

/** After these tables, the notes on the campaign's main result are printed too. */
const MAIN_TABLES: readonly string[] = ['points', 'critical', 'scaling', 'collapse'];

const PRINTERS: Record<Exclude<Format, 'arrow'>, (table: StoredTable) => Promise<void>> = {
  table: printReadable,
  async csv(table) {
    for await (const text of csvText(table)) await print(text);
  },
  json: printJson,
};

/** Prints the table that `written` names, or the list of tables if no name is given. */
export async function show(
  dir: string,
  written: string | undefined,
  format: Format,
): Promise<void> {
  const { manifest, complete } = await requireManifest(dir);
  const name = written === undefined ? undefined : requireTable(dir, manifest, written);
  if (!complete) warn(unfinishedWarning(dir));
  if (format === 'arrow') {
    await printArrow(dir, name);
  } else {
    const table = name === undefined ? await listTables(dir, manifest) : await openTable(dir, name);
    await PRINTERS[format](table).finally(() => table.close());
  }
  if (name === undefined) tell(`"episweep show ${shellWord(dir)} TABLE" prints one of them.`);
  else if (MAIN_TABLES.includes(name))
    (await withNotes(dir, manifest)).outline.notes?.forEach(note);
}

async function printArrow(dir: string, name: string | undefined): Promise<void> {
  if (name === undefined)
    throw new EpisweepError('input', '--format arrow needs the name of a table, such as points');
  if (process.stdout.isTTY)
    throw new EpisweepError('input', 'Arrow is binary, so send it to a file or a pipe');
  for await (const bytes of arrowStream(dir, name)) await print(bytes);
}

async function listTables(dir: string, { tables, outline }: Manifest): Promise<StoredTable> {
  const rows: TableValue[][] = [];
  for (const [name, { rows: count }] of Object.entries(tables)) {
    const table = await openTable(dir, name);
    await table.close();
    const names = table.columns.map((column) => column.name);
    const hasError = (column: string): boolean => names.includes(errorColumn(column));
    const results = names.filter(
      (column) =>
        !names.some((other) => errorColumn(other) === column) &&
        (hasError(column) || !outline.parameters.includes(column)),
    );
    rows.push([name, count, results.join(', ')]);
  }
  return {
    columns: [
      { name: 'table', type: 'text', description: 'Name' },
      { name: 'rows', type: 'integer', description: 'Rows' },
      { name: 'results', type: 'text', description: 'Its columns, without parameters and errors' },
    ],
    batches: () => [rows],
    slices: () => [{ length: rows.length, valueAt: (row, column) => rows[row][column] }],
    close: () => Promise.resolve(),
  };
}
