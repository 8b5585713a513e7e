import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { causeOf, EpisweepError, systemCodeOf } from '@episweep/core';
import type { Cell } from '@episweep/core/study';
import { type AsyncRecordBatchFileReader, RecordBatchReader } from 'apache-arrow';

export interface StoredTable {
  readonly columns: readonly string[];
  /** The rows, a batch at a time. It may be called more than once. */
  batches(): AsyncGenerator<Cell[][]>;
  close(): Promise<void>;
}

export function tablePath(dir: string, table: string): string {
  return join(dir, `${table}.arrow`);
}

export async function openTable(dir: string, table: string): Promise<StoredTable> {
  const path = tablePath(dir, table);
  const unreadable = (error: unknown): never => {
    const cause = systemCodeOf(error) ? causeOf(error) : 'it is not a whole Arrow file';
    const message = `cannot read ${path}: ${cause}. Run the campaign again to rewrite it.`;
    throw new EpisweepError('failure', message, { cause: error });
  };
  const file = await open(path, 'r').catch(unreadable);
  let reader: AsyncRecordBatchFileReader;
  try {
    reader = (await RecordBatchReader.from(file)) as AsyncRecordBatchFileReader;
    await reader.open({ autoDestroy: false });
    if (!reader.isFile()) throw new Error('no footer');
  } catch (error) {
    await file.close();
    return unreadable(error);
  }
  return {
    columns: reader.schema.fields.map(({ name }) => name),
    async *batches() {
      for (let index = 0; index < reader.numRecordBatches; index++) {
        const batch = (await reader.readRecordBatch(index).catch(unreadable)) ?? unreadable(null);
        const vectors = batch.schema.fields.map((_, i) => batch.getChildAt(i));
        yield Array.from({ length: batch.numRows }, (_, row) =>
          vectors.map((vector) => vector?.get(row) as Cell),
        );
      }
    },
    close: () => file.close(),
  };
}
