// Encodes and decodes one record of the journal: a header, and then the tally of one block or of a
// span of blocks, each with a checksum.
import { crc32 } from 'node:zlib';
import {
  addArray,
  arraysOf,
  type GrowingSpanTally,
  ID_BYTES,
  type Span,
  type SpanResult,
  type SpanTally,
} from '@episweep/model';

// A header begins with these bytes, and the constants below are the offsets of its fields. Numbers
// are little-endian. The full layout is in docs/results.md.
export const MAGIC: Buffer = Buffer.from('EPS', 'latin1');
const KIND: number = 3;
const HEADER_CRC: number = 4;
const PAYLOAD_LENGTH: number = 8;
const PAYLOAD_CRC: number = 12;
const BLOCK: number = 16;
const CPU_SECONDS: number = 20;
const KEY: number = 24;
const COUNT: number = KEY + ID_BYTES;
export const LONGEST_HEADER_BYTES: number = COUNT + 4;

/** The record of one block, which is all that format 1 has, ends its header before the count. */
const ONE_BLOCK: number = 'B'.charCodeAt(0);
const MERGED_BLOCKS: number = 'M'.charCodeAt(0);

/** Each array of a tally begins with two 32-bit numbers: its name's length, and its own. */
const LABEL_BYTES: number = 8;

/** V8 keeps arrays up to this length on its heap, and asking for their `buffer` is then slow. */
const SHORT_ARRAY: number = 8;

export interface Header extends Span {
  readonly key: string;
  readonly cpuSeconds: number;
  /** The payload lies between these two offsets in the record. */
  readonly payloadStart: number;
  readonly length: number;
  readonly payloadCrc: number;
}

export function encodeRecord(result: SpanResult, cpuSeconds: number): Buffer {
  const { key, block, count } = result;
  const arrays = arraysOf(result);
  const payloadStart = count > 1 ? LONGEST_HEADER_BYTES : COUNT;
  let at = payloadStart;
  for (const [name, values] of arrays)
    at += LABEL_BYTES + Buffer.byteLength(name) + values.byteLength;
  const record = Buffer.allocUnsafe(at);
  at = payloadStart;
  for (const [name, values] of arrays) {
    const nameLength = record.write(name, at + LABEL_BYTES);
    record.writeUInt32LE(nameLength, at);
    record.writeUInt32LE(values.length, at + 4);
    at += LABEL_BYTES + nameLength;
    record.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), at);
    at += values.byteLength;
  }
  record.set(MAGIC);
  record[KIND] = count > 1 ? MERGED_BLOCKS : ONE_BLOCK;
  record.writeUInt32LE(record.length - payloadStart, PAYLOAD_LENGTH);
  record.writeUInt32LE(crc32(record.subarray(payloadStart)), PAYLOAD_CRC);
  record.writeUInt32LE(block, BLOCK);
  record.writeFloatLE(cpuSeconds, CPU_SECONDS);
  record.write(key, KEY, ID_BYTES, 'hex');
  if (count > 1) record.writeUInt32LE(count, COUNT);
  record.writeUInt32LE(crc32(record.subarray(PAYLOAD_LENGTH, payloadStart)), HEADER_CRC);
  return record;
}

/** Returns undefined unless `bytes` start with an intact header, whose length can be trusted. */
export function decodeHeader(bytes: Buffer): Header | undefined {
  const isMerged = bytes[KIND] === MERGED_BLOCKS;
  const payloadStart = isMerged ? LONGEST_HEADER_BYTES : COUNT;
  const isIntact =
    bytes.length >= payloadStart &&
    (isMerged || bytes[KIND] === ONE_BLOCK) &&
    MAGIC.compare(bytes, 0, MAGIC.length) === 0 &&
    crc32(bytes.subarray(PAYLOAD_LENGTH, payloadStart)) === bytes.readUInt32LE(HEADER_CRC);
  if (!isIntact) return undefined;
  return {
    key: bytes.toString('hex', KEY, COUNT),
    block: bytes.readUInt32LE(BLOCK),
    count: isMerged ? bytes.readUInt32LE(COUNT) : 1,
    cpuSeconds: bytes.readFloatLE(CPU_SECONDS),
    payloadStart,
    length: payloadStart + bytes.readUInt32LE(PAYLOAD_LENGTH),
    payloadCrc: bytes.readUInt32LE(PAYLOAD_CRC),
  };
}

/** Whether `bytes`, which start with this header, go on with its whole payload. */
export function hasPayload({ payloadStart, length, payloadCrc }: Header, bytes: Buffer): boolean {
  return bytes.length >= length && crc32(bytes.subarray(payloadStart, length)) === payloadCrc;
}

export function decodePayload(payload: Buffer): SpanTally {
  const span: GrowingSpanTally = { tally: {} };
  for (let at = 0; at < payload.length;) {
    const start = at + LABEL_BYTES + payload.readUInt32LE(at);
    const values = new Float64Array(payload.readUInt32LE(at + 4));
    if (values.length <= SHORT_ARRAY)
      for (let i = 0; i < values.length; i++) values[i] = payload.readDoubleLE(start + 8 * i);
    else payload.copy(new Uint8Array(values.buffer), 0, start, start + values.byteLength);
    addArray(span, payload.toString('utf8', at + LABEL_BYTES, start), values);
    at = start + values.byteLength;
  }
  return span;
}
