import { openTable, type StoredTable } from '@episweep/store';
import { csvText } from '../exports/csv.js';
import { requireManifest, requireTable, unfinishedWarning } from '../finished.js';
import { print, warn } from '../terminal/output.js';
import { printJson, printReadable } from '../terminal/table.js';

export type Format = 'table' | 'csv' | 'json';

const PRINTERS: Record<Format, (table: StoredTable) => Promise<void>> = {
  table: printReadable,
  async csv(table) {
    for await (const text of csvText(table)) await print(text);
  },
  json: printJson,
};

export async function show(dir: string, written: string, format: Format): Promise<void> {
  const { manifest, complete } = await requireManifest(dir);
  const name = requireTable(dir, manifest, written);
  if (!complete) warn(unfinishedWarning(dir));
  const table = await openTable(dir, name);
  await PRINTERS[format](table).finally(() => table.close());
}
