// Encodes a shard's results as an Arrow stream, cut into chunks that fit gRPC messages, and decodes
// them.
import {
  addArray,
  arraysOf,
  type BlockResult,
  type GrowingSpanTally,
  type SpanTally,
} from '@episweep/model';
import {
  type Data,
  Field,
  Float64,
  List,
  makeData,
  RecordBatch,
  RecordBatchReader,
  RecordBatchStreamWriter,
  Schema,
  Struct,
  Uint32,
  Utf8,
} from 'apache-arrow';
import type { ResultChunk } from './generated/episweep/v1/coordinator.js';

/** Well under the 4 MiB that gRPC accepts in a message. */
export const CHUNK_BYTES: number = 1024 * 1024;

type Columns = { key: Utf8; block: Uint32; name: Utf8; values: List<Float64> };

const VALUES: List<Float64> = new List(new Field('item', new Float64(), false));

const SCHEMA: Schema<Columns> = new Schema([
  new Field('key', new Utf8(), false),
  new Field('block', new Uint32(), false),
  new Field('name', new Utf8(), false),
  new Field('values', VALUES, false),
]);

/** The tally of a block, or of the span that begins with it. The assignment says which. */
export type SentResult = BlockResult & SpanTally;

/** A shard's results as the messages that carry them. */
export function toChunks(
  shardId: number,
  results: readonly SentResult[],
  cpuSeconds: number,
  threadSeconds: number = 0,
): ResultChunk[] {
  const arrow = encodeResults(results);
  const chunks: ResultChunk[] = [];
  for (let start = 0; start < arrow.length; start += CHUNK_BYTES) {
    const end = start + CHUNK_BYTES;
    const last = end >= arrow.length;
    chunks.push({
      shardId,
      arrow: arrow.subarray(start, end),
      last,
      cpuSeconds: last ? cpuSeconds : 0,
      threadSeconds: last ? threadSeconds : 0,
    });
  }
  return chunks;
}

function encodeResults(results: readonly SentResult[]): Buffer {
  const rows = results.flatMap((result) =>
    arraysOf(result).map(([name, values]) => ({
      key: result.key,
      block: result.block,
      name,
      values,
    })),
  );
  const { length } = rows;
  const valueOffsets = offsetsOf(rows.map(({ values }) => values.length));
  const data = new Float64Array(valueOffsets[length]);
  rows.forEach(({ values }, i) => data.set(values, valueOffsets[i]));
  const children = [
    textColumn(rows.map(({ key }) => key)),
    makeData({ type: new Uint32(), data: Uint32Array.from(rows, ({ block }) => block) }),
    textColumn(rows.map(({ name }) => name)),
    makeData({
      type: VALUES,
      length,
      valueOffsets,
      child: makeData({ type: new Float64(), data }),
    }),
  ];
  const batch = new RecordBatch(
    SCHEMA,
    makeData({ type: new Struct(SCHEMA.fields), length, children }),
  );
  const bytes = RecordBatchStreamWriter.writeAll([batch]).toUint8Array(true);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reads the joined chunks. Throws if they are not what `toChunks` writes. */
export function decodeResults(arrow: Uint8Array): SentResult[] {
  const results: (GrowingSpanTally & { key: string; block: number })[] = [];
  for (const batch of RecordBatchReader.from<Columns>(arrow)) {
    if (batch.schema.fields.join() !== SCHEMA.fields.join()) {
      throw new Error(`its columns are ${batch.schema.fields.join(', ')}`);
    }
    const [keys, blocks, names] = [
      batch.getChild('key'),
      batch.getChild('block'),
      batch.getChild('name'),
    ];
    const lists = batch.data.children[3];
    const valueOffsets = lists.valueOffsets as Int32Array;
    const values = lists.children[0].values as Float64Array;
    if (batch.numRows >= valueOffsets.length) throw new Error('it is cut short');
    for (let row = 0; row < batch.numRows; row++) {
      const [key, block] = [keys?.get(row) ?? '', blocks?.get(row) ?? 0];
      const last = results.at(-1);
      if (last?.key !== key || last.block !== block) results.push({ key, block, tally: {} });
      const array = values.subarray(valueOffsets[row], valueOffsets[row + 1]);
      addArray(results[results.length - 1], names?.get(row) ?? '', array);
    }
  }
  return results;
}

function textColumn(texts: readonly string[]): Data<Utf8> {
  return makeData({
    type: new Utf8(),
    length: texts.length,
    valueOffsets: offsetsOf(texts.map((text) => Buffer.byteLength(text))),
    data: Buffer.from(texts.join('')),
  });
}

function offsetsOf(lengths: readonly number[]): Int32Array {
  const offsets = new Int32Array(lengths.length + 1);
  lengths.forEach((length, i) => (offsets[i + 1] = offsets[i] + length));
  return offsets;
}
