import { fstatSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { FileWindow } from './file-window.js';
import { decodeHeader, hasPayload, type Header, LONGEST_HEADER_BYTES, MAGIC } from './record.js';

/** How much is read at a time, for whole records and for their headers alone. */
const WINDOW_BYTES: number = 1024 * 1024;
const HEADER_WINDOW_BYTES: number = 4096;

/** After each so many bytes the scan pauses, so that the folder's lock is renewed. */
const PAUSE_BYTES: number = 4 * 1024 * 1024;

export interface Scan {
  /** Where the last intact record ends. What follows is a write that was cut short. */
  readonly end: number;
  /** The ranges before `end` that hold no intact record. */
  readonly gaps: { readonly start: number; readonly length: number }[];
}

export interface ScanOptions {
  /** Skips the tallies, which is quick, but finds no damage in them. */
  readonly headersOnly?: boolean;
}

/**
 * Calls `onRecord` for every intact record of a journal file. After a damaged range, the scan
 * searches for the next record.
 */
export async function scanRecords(
  fd: number,
  { headersOnly }: ScanOptions,
  onRecord: (header: Header, offset: number) => void,
): Promise<Scan> {
  const { size } = fstatSync(fd);
  const window = new FileWindow(Math.min(size, headersOnly ? HEADER_WINDOW_BYTES : WINDOW_BYTES));
  const gaps: Scan['gaps'] = [];
  let [end, pauseAt] = [0, PAUSE_BYTES];
  for (let offset = 0; offset < size;) {
    const header = decodeHeader(window.from(fd, offset, LONGEST_HEADER_BYTES));
    const isIntact =
      header &&
      offset + header.length <= size &&
      (headersOnly || hasPayload(header, window.from(fd, offset, header.length)));
    if (isIntact) {
      if (offset > end) gaps.push({ start: end, length: offset - end });
      onRecord(header, offset);
      end = offset += header.length;
    } else {
      const bytes = window.from(fd, offset, LONGEST_HEADER_BYTES);
      // The end of the file is near, or its owner has just cut off a torn write.
      if (bytes.length < LONGEST_HEADER_BYTES) break;
      const next = bytes.indexOf(MAGIC, 1);
      // If no header starts in these bytes, keep their last few, where one may be cut in two.
      offset += next > 0 ? next : bytes.length - MAGIC.length;
    }
    if (offset > pauseAt) pauseAt = await nextTurn(offset + PAUSE_BYTES);
  }
  return { end, gaps };
}
