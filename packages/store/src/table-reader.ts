// Reads a result table from its Arrow file, one record batch at a time.
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import {
  causeOf,
  type TableValue,
  type ColumnType,
  EpisweepError,
  type Slice,
  systemCodeOf,
  type TableColumn,
  type TableSource,
} from '@episweep/model';
import {
  type AsyncRecordBatchFileReader,
  type Data,
  RecordBatchReader,
  type Vector,
} from 'apache-arrow';
import { ARROW_TYPES } from './column-buffer.js';

export interface StoredTable extends TableSource {
  /** The rows, a batch at a time. It may be called more than once. */
  batches(): AsyncIterable<TableValue[][]> | Iterable<TableValue[][]>;
}

export function tablePath(dir: string, table: string): string {
  return join(dir, `${table}.arrow`);
}

export async function openTable(dir: string, table: string): Promise<StoredTable> {
  const path = tablePath(dir, table);
  const throwUnreadable = (error: unknown): never => {
    const cause = systemCodeOf(error) ? causeOf(error) : 'it is not a whole Arrow file';
    const message = `cannot read ${path}: ${cause}. Run the campaign again to rewrite it.`;
    throw new EpisweepError('failure', message, { cause: error });
  };
  const file = await open(path, 'r').catch(throwUnreadable);
  let reader: AsyncRecordBatchFileReader;
  try {
    reader = (await RecordBatchReader.from(file)) as AsyncRecordBatchFileReader;
    await reader.open({ autoDestroy: false });
    if (!reader.isFile()) throw new Error('no footer');
  } catch (error) {
    await file.close();
    return throwUnreadable(error);
  }
  async function* slices(): AsyncGenerator<Slice> {
    for (let index = 0; index < reader.numRecordBatches; index++) {
      const batch =
        (await reader.readRecordBatch(index).catch(throwUnreadable)) ?? throwUnreadable(null);
      const getters = batch.schema.fields.map((_, i) =>
        columnReader(batch.getChildAt(i) as Vector),
      );
      yield { length: batch.numRows, valueAt: (row, column) => getters[column](row) };
    }
  }
  const types = Object.keys(ARROW_TYPES) as ColumnType[];
  const columns = reader.schema.fields.map(({ name, typeId, metadata }): TableColumn => ({
    name,
    type: types.find((type) => ARROW_TYPES[type].typeId === typeId) ?? 'real',
    description: metadata.get('description') ?? '',
  }));
  return {
    columns,
    slices,
    async *batches() {
      for await (const slice of slices())
        yield Array.from({ length: slice.length }, (_, row) =>
          columns.map((_, i) => slice.valueAt(row, i)),
        );
    },
    close: () => file.close(),
  };
}

/**
 * Returns a fast reader of one column. Arrow's own `get` is many times slower, and decodes a
 * repeated text anew each time.
 */
function columnReader(vector: Vector): (row: number) => TableValue {
  const [{ values, valueOffsets, nullBitmap, nullCount }] = vector.data as readonly Data[];
  const isNull = (row: number): boolean =>
    nullCount > 0 && !(nullBitmap[row >> 3] & (1 << (row & 7)));
  if (values instanceof Float64Array || values instanceof Int32Array)
    return (row) => (isNull(row) ? null : values[row]);
  if (!valueOffsets) return (row) => vector.get(row) as TableValue;
  const [bytes, offsets] = [values as Uint8Array, valueOffsets as Int32Array];
  let last = { start: 0, length: 0, text: '' };
  return (row) => {
    if (isNull(row)) return null;
    const start = offsets[row];
    const length = offsets[row + 1] - start;
    let same = 0;
    while (same < length && bytes[start + same] === bytes[last.start + same]) same++;
    if (same < length || length !== last.length)
      last = { start, length, text: vector.get(row) as string };
    return last.text;
  };
}
