// Reads the tables of a result folder, for programs that use episweep as a library.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { causeOf, EpisweepError } from '@episweep/model';
import { tablePath } from '@episweep/store';
import { type Table, tableFromIPC, type TypeMap } from 'apache-arrow';
import { requireManifest, requireTable } from './require-tables.js';

/** A result folder. */
export interface Results {
  readonly dir: string;
  /** False if the tables are from an earlier campaign in the folder, or lack replicas that kept failing. */
  readonly complete: boolean;
  /** The names of its tables. */
  readonly tables: readonly string[];
  readonly warnings: readonly string[];
  /** Reads one table whole. */
  table<Columns extends TypeMap = TypeMap>(name: string): Promise<Table<Columns>>;
}

export async function openResults(dir: string): Promise<Results> {
  const { manifest, complete } = await requireManifest(dir);
  return {
    dir,
    complete,
    tables: Object.keys(manifest.tables),
    warnings: manifest.warnings,
    async table<Columns extends TypeMap>(name: string) {
      const table = requireTable(dir, manifest, name);
      const path = tablePath(dir, table);
      try {
        const bytes = await readFile(path);
        if (createHash('sha256').update(bytes).digest('hex') !== manifest.tables[table].sha256)
          throw new Error(
            'it is damaged, or a later run has replaced it. Give each campaign its own folder.',
          );
        return tableFromIPC<Columns>(bytes);
      } catch (error) {
        throw new EpisweepError('failure', `cannot read ${path}: ${causeOf(error)}`, {
          cause: error,
        });
      }
    },
  };
}
