import { open } from 'node:fs/promises';
import { openTable, tablePath } from '@episweep/store';
import {
  AsyncByteQueue,
  type AsyncRecordBatchFileReader,
  RecordBatchReader,
  RecordBatchStreamWriter,
} from 'apache-arrow';

/**
 * A result table in Arrow's stream format, a record batch at a time. The file format has its index at
 * the end, so it cannot be read from a pipe.
 */
export async function* arrowStream(dir: string, table: string): AsyncGenerator<Uint8Array, void> {
  // This explains a missing or damaged file.
  await (await openTable(dir, table)).close();
  const file = await open(tablePath(dir, table), 'r');
  try {
    const reader = (await RecordBatchReader.from(file)) as AsyncRecordBatchFileReader;
    await reader.open({ autoDestroy: false });
    const sink = new AsyncByteQueue();
    const chunks: Uint8Array[] = [];
    // The queue would hold the whole table if the reader were slow.
    sink.write = (chunk: Uint8Array): void => void chunks.push(chunk);
    const writer = new RecordBatchStreamWriter().reset(sink, reader.schema);
    for await (const batch of reader) {
      writer.write(batch);
      yield* chunks.splice(0);
    }
    writer.finish();
    yield* chunks;
  } finally {
    await file.close();
  }
}
