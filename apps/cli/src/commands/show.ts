import { EpisweepError, quote, suggest } from '@episweep/core';
import { inspectFolder, openTable, type StoredTable } from '@episweep/store';
import { warn } from '../terminal/output.js';
import { printCsv, printJson, printReadable } from '../terminal/table.js';

export type Format = 'table' | 'csv' | 'json';

const PRINTERS: Record<Format, (table: StoredTable) => Promise<void>> = {
  table: printReadable,
  csv: printCsv,
  json: printJson,
};

const NEEDS: ReadonlyMap<string, string> = new Map([
  ['critical', 'It needs a search, or three or more values of the control parameter.'],
  ['scaling', 'It needs "scaling" under "analysis".'],
]);

export async function show(dir: string, tableName: string, format: Format): Promise<void> {
  const { manifest, complete } = await inspectFolder(dir);
  if (!manifest) {
    throw new EpisweepError(
      'failure',
      `${dir} has no tables yet, because its campaign has not finished`,
    );
  }
  const name = tableName.replace(/\.arrow$/, '');
  const names = Object.keys(manifest.tables);
  if (!names.includes(name)) {
    const hint = NEEDS.get(name) ?? suggest(name, names);
    throw new EpisweepError('input', `${dir} has no table ${quote(name)}. ${hint}`);
  }
  if (!complete)
    warn(`the campaign in ${dir} is unfinished; these rows are from an earlier or partial run`);
  const table = await openTable(dir, name);
  await PRINTERS[format](table).finally(() => table.close());
}
