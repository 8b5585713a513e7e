// Reads journal records whose places are known. A thread that makes estimates needs no more than this.
import { closeSync, openSync, readSync } from 'node:fs';
import { type BlockReader, EpisweepError, type Tally } from '@episweep/model';
import { decodeHeader, decodeTally, HEADER_BYTES, isPayloadOf } from './record.js';

/** A record's place is kept in one number: its segment's index times this, plus its offset. */
export const SEGMENT_SPAN: number = 0x400_0000_0000;

/**
 * This much is read at a time, because small records are mostly asked for in the order in which
 * they were written.
 */
const WINDOW_BYTES: number = 16 * 1024;

/** For each key, the place of each block's record. A block that is not finished has none. */
export type Places = ReadonlyMap<string, ArrayLike<number | undefined>>;

/** Where some blocks of a journal are, as plain data that can go to a thread. */
export interface JournalExcerpt {
  /** The journal's segments, in order. */
  readonly paths: readonly string[];
  readonly places: Places;
}

export class RecordReader implements BlockReader {
  private readonly spare: Buffer = Buffer.allocUnsafe(WINDOW_BYTES);
  private window: { fd?: number; start: number; bytes: Buffer } = { start: 0, bytes: this.spare };

  constructor(
    private readonly files: readonly {
      readonly path: string;
      readonly file: { readonly fd: number };
    }[],
    private readonly places: Places,
  ) {}

  has(key: string, block: number): boolean {
    return this.places.get(key)?.[block] !== undefined;
  }

  read(key: string, block: number): { tally: Tally; cpuSeconds: number } {
    const place = this.places.get(key)?.[block];
    if (place === undefined) throw new Error(`block ${block} of ${key} is not in the journal`);
    const { path, file } = this.files[Math.floor(place / SEGMENT_SPAN)];
    const offset = place % SEGMENT_SPAN;
    const header = decodeHeader(this.bytesAt(file.fd, offset, HEADER_BYTES));
    const payload = this.bytesAt(file.fd, offset + HEADER_BYTES, header?.payloadLength ?? 0);
    if (header?.key !== key || header.block !== block || !isPayloadOf(header, payload)) {
      throw new EpisweepError(
        'failure',
        `${path} has changed at byte ${offset} since it was opened. Run the same command again ` +
          'to recompute what is damaged.',
      );
    }
    return { tally: decodeTally(payload), cpuSeconds: header.cpuSeconds };
  }

  /** The returned bytes are valid only until the next call. */
  private bytesAt(fd: number, start: number, length: number): Buffer {
    const { window } = this;
    if (
      fd !== window.fd ||
      start < window.start ||
      start + length > window.start + window.bytes.length
    ) {
      const bytes = length > WINDOW_BYTES ? Buffer.allocUnsafe(length) : this.spare;
      this.window = {
        fd,
        start,
        bytes: bytes.subarray(0, readSync(fd, bytes, 0, bytes.length, start)),
      };
    }
    return this.window.bytes.subarray(
      start - this.window.start,
      start - this.window.start + length,
    );
  }
}

/** Opens the files of an excerpt for as long as `use` takes. */
export function readExcerpt<T>(
  { paths, places }: JournalExcerpt,
  use: (reader: BlockReader) => T,
): T {
  const files: { path: string; file: { fd: number } }[] = [];
  try {
    for (const path of paths) files.push({ path, file: { fd: openSync(path, 'r') } });
    return use(new RecordReader(files, places));
  } finally {
    for (const { file } of files) closeSync(file.fd);
  }
}
