// Encodes and decodes one record of the journal: a header, and then one block's tally, each with a
// checksum.
import { crc32 } from 'node:zlib';
import { type BlockResult, ID_BYTES, type Tally } from '@episweep/model';

// A header begins with these bytes, and the constants below are the offsets of its fields. Numbers
// are little-endian. The full layout is in docs/results.md.
export const MAGIC: Buffer = Buffer.from('EPSB', 'latin1');
const HEADER_CRC: number = 4;
const PAYLOAD_LENGTH: number = 8;
const PAYLOAD_CRC: number = 12;
const BLOCK: number = 16;
const CPU_SECONDS: number = 20;
const KEY: number = 24;
export const HEADER_BYTES: number = KEY + ID_BYTES;

/** Each array of a tally begins with two 32-bit numbers: its name's length, and its own. */
const LABEL_BYTES: number = 8;

/** V8 keeps arrays up to this length on its heap, and asking for their `buffer` is then slow. */
const SHORT_ARRAY: number = 8;

export interface Header {
  readonly key: string;
  readonly block: number;
  readonly cpuSeconds: number;
  readonly payloadLength: number;
  readonly payloadCrc: number;
}

export function encodeRecord({ key, block, tally }: BlockResult, cpuSeconds: number): Buffer {
  const payload = encodeTally(tally);
  const header = Buffer.alloc(HEADER_BYTES);
  MAGIC.copy(header);
  header.writeUInt32LE(payload.length, PAYLOAD_LENGTH);
  header.writeUInt32LE(crc32(payload), PAYLOAD_CRC);
  header.writeUInt32LE(block, BLOCK);
  header.writeFloatLE(cpuSeconds, CPU_SECONDS);
  header.write(key, KEY, 'hex');
  header.writeUInt32LE(crc32(header.subarray(PAYLOAD_LENGTH)), HEADER_CRC);
  return Buffer.concat([header, payload]);
}

/**
 * Returns undefined unless `bytes` start with an intact header. The payload length in such a header
 * can be trusted.
 */
export function decodeHeader(bytes: Buffer): Header | undefined {
  if (bytes.length < HEADER_BYTES || MAGIC.compare(bytes, 0, MAGIC.length) !== 0) return undefined;
  if (crc32(bytes.subarray(PAYLOAD_LENGTH, HEADER_BYTES)) !== bytes.readUInt32LE(HEADER_CRC)) {
    return undefined;
  }
  return {
    key: bytes.toString('hex', KEY, HEADER_BYTES),
    block: bytes.readUInt32LE(BLOCK),
    cpuSeconds: bytes.readFloatLE(CPU_SECONDS),
    payloadLength: bytes.readUInt32LE(PAYLOAD_LENGTH),
    payloadCrc: bytes.readUInt32LE(PAYLOAD_CRC),
  };
}

export function isPayloadOf(header: Header, payload: Buffer): boolean {
  return payload.length === header.payloadLength && crc32(payload) === header.payloadCrc;
}

function encodeTally(tally: Tally): Buffer {
  let length = 0;
  for (const name in tally)
    length += LABEL_BYTES + Buffer.byteLength(name) + tally[name].byteLength;
  const payload = Buffer.allocUnsafe(length);
  let at = 0;
  for (const name in tally) {
    const values = tally[name];
    const nameLength = payload.write(name, at + LABEL_BYTES);
    payload.writeUInt32LE(nameLength, at);
    payload.writeUInt32LE(values.length, at + 4);
    at += LABEL_BYTES + nameLength;
    payload.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), at);
    at += values.byteLength;
  }
  return payload;
}

export function decodeTally(payload: Buffer): Tally {
  const tally: Record<string, Float64Array> = {};
  for (let at = 0; at < payload.length;) {
    const start = at + LABEL_BYTES + payload.readUInt32LE(at);
    const values = new Float64Array(payload.readUInt32LE(at + 4));
    if (values.length <= SHORT_ARRAY)
      for (let i = 0; i < values.length; i++) values[i] = payload.readDoubleLE(start + 8 * i);
    else payload.copy(new Uint8Array(values.buffer), 0, start, start + values.byteLength);
    tally[payload.toString('utf8', at + LABEL_BYTES, start)] = values;
    at = start + values.byteLength;
  }
  return tally;
}
