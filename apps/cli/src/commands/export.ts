// `episweep export`: writes every table as Parquet or CSV.
import { renameSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { requireManifest, unfinishedWarning } from '@episweep/library/require-tables';
import { withNotes } from '@episweep/library/notes';
import { causeOf, EpisweepError, systemCodeOf } from '@episweep/model';
import { draftOf, openTable, type StoredTable } from '@episweep/store';
import { csvText } from '@episweep/store/exports/csv';
import { writeParquet } from '@episweep/store/exports/parquet';
import { note, printLines, warn } from '../terminal/output.js';

export type ExportFormat = 'parquet' | 'csv';

const WRITERS: Record<ExportFormat, (table: StoredTable, path: string) => Promise<void>> = {
  parquet: writeParquet,
  csv: (table, path) => writeFile(path, csvText(table)),
};

export async function exportTables(dir: string, format: ExportFormat): Promise<void> {
  const { manifest, complete } = await requireManifest(dir);
  if (!complete) warn(unfinishedWarning(dir));
  for (const name of Object.keys(manifest.tables)) {
    const path = join(dir, `${name}.${format}`);
    const table = await openTable(dir, name);
    try {
      await WRITERS[format](table, draftOf(path));
      renameSync(draftOf(path), path);
    } catch (error) {
      rmSync(draftOf(path), { force: true });
      if (!systemCodeOf(error) || error instanceof EpisweepError) throw error;
      throw new EpisweepError('failure', `cannot write ${path}: ${causeOf(error)}`, {
        cause: error,
      });
    } finally {
      await table.close();
    }
    await printLines([path]);
  }
  (await withNotes(dir, manifest)).outline.notes?.forEach(note);
}
