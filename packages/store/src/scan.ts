import type { FileHandle } from 'node:fs/promises';
import { decodeHeader, type Header, HEADER_BYTES, isPayloadOf, MAGIC } from './record.js';

const WINDOW_BYTES: number = 4 * 1024 * 1024;

export interface Scan {
  /** Where the last intact record ends. What follows is a write that was cut short. */
  readonly end: number;
  /** The ranges before `end` that hold no intact record. */
  readonly gaps: { readonly start: number; readonly length: number }[];
}

/**
 * Calls `onRecord` for every intact record of a journal file. After a damaged range, the scan
 * searches for the next record.
 */
export async function scanRecords(
  file: FileHandle,
  onRecord: (header: Header, offset: number) => void,
): Promise<Scan> {
  const { size } = await file.stat();
  let buffer = Buffer.allocUnsafe(Math.min(size, WINDOW_BYTES));
  let windowStart = 0;
  let windowEnd = 0;

  /** The file from `offset` on: at least `length` bytes of it, if it has that many. */
  async function readFrom(offset: number, length: number): Promise<Buffer> {
    if (Math.min(size, offset + length) > windowEnd) {
      if (length > buffer.length) buffer = Buffer.allocUnsafe(Math.min(length, size));
      windowStart = windowEnd = offset;
      for (let got = 1; got > 0 && windowEnd - offset < length; windowEnd += got) {
        const filled = windowEnd - offset;
        got = (await file.read(buffer, filled, buffer.length - filled, windowEnd)).bytesRead;
      }
    }
    return buffer.subarray(offset - windowStart, windowEnd - windowStart);
  }

  const gaps: Scan['gaps'] = [];
  let end = 0;
  for (let offset = 0; offset + HEADER_BYTES <= size;) {
    const header = decodeHeader(await readFrom(offset, HEADER_BYTES));
    const length = HEADER_BYTES + (header?.payloadLength ?? 0);
    const bytes = await readFrom(offset, length);
    if (header && isPayloadOf(header, bytes.subarray(HEADER_BYTES, length))) {
      if (offset > end) gaps.push({ start: end, length: offset - end });
      onRecord(header, offset);
      end = offset += length;
    } else {
      const next = bytes.indexOf(MAGIC, 1);
      // If no header starts in these bytes, keep their last few, where one may be cut in two.
      offset += next > 0 ? next : Math.max(1, bytes.length - MAGIC.length);
    }
  }
  return { end, gaps };
}
