import { existsSync, readdirSync, readSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { EpisweepError, type Tally } from '@episweep/core';
import type { BlockStore } from '@episweep/core/study';
import { decodeHeader, decodeTally, HEADER_BYTES, isPayloadOf } from './record.js';
import { scanRecords } from './scan.js';

const SEGMENT: RegExp = /^blocks-(\d+)\.bin$/;

/** A record's place is kept in one number: its segment's index times this, plus its offset. */
const SEGMENT_SPAN: number = 0x400_0000_0000;

/** Read at once, because small records are mostly asked for in the order in which they were written. */
const WINDOW_BYTES: number = 16 * 1024;

export interface Segment {
  readonly path: string;
  readonly file: FileHandle;
  /** Where its last sound record ended when it was opened. */
  readonly end: number;
}

export interface Damage {
  readonly path: string;
  readonly start: number;
  readonly length: number;
}

export function segmentName(number: number): string {
  return `blocks-${String(number).padStart(4, '0')}.bin`;
}

export function segmentNumbers(dir: string): number[] {
  return (existsSync(dir) ? readdirSync(dir) : [])
    .map((name) => Number(SEGMENT.exec(name)?.[1]))
    .filter((number) => number > 0)
    .sort((a, b) => a - b);
}

/** The finished blocks in a folder. It keeps eight bytes a block in memory, and reads the rest. */
export class Journal implements BlockStore {
  readonly segments: Segment[] = [];
  readonly damage: Damage[] = [];
  private readonly places: Map<string, (number | undefined)[]> = new Map();
  private readonly spare: Buffer = Buffer.allocUnsafe(WINDOW_BYTES);
  private window: { file?: FileHandle; start: number; bytes: Buffer } = {
    start: 0,
    bytes: this.spare,
  };

  /** Checks every record. Safe beside a running writer. */
  static async open(dir: string): Promise<Journal> {
    const journal = new Journal();
    for (const number of segmentNumbers(dir)) {
      const path = join(dir, segmentName(number));
      const file = await open(path, 'r');
      const index = journal.segments.length;
      const { end, gaps } = await scanRecords(file, ({ key, block }, offset) =>
        journal.note(key, block, index, offset),
      );
      journal.segments.push({ path, file, end });
      for (const gap of gaps) journal.damage.push({ path, ...gap });
    }
    return journal;
  }

  /** Remembers where a block is. A block that stands twice counts once. */
  note(key: string, block: number, segment: number, offset: number): void {
    let places = this.places.get(key);
    if (!places) this.places.set(key, (places = new Array<number>(1)));
    places[block] ??= segment * SEGMENT_SPAN + offset;
  }

  has(key: string, block: number): boolean {
    return this.places.get(key)?.[block] !== undefined;
  }

  count(key: string, end: number): number {
    const places = this.places.get(key) ?? [];
    let count = 0;
    for (let block = Math.min(end, places.length) - 1; block >= 0; block--) {
      if (places[block] !== undefined) count++;
    }
    return count;
  }

  read(key: string, block: number): { tally: Tally; cpuSeconds: number } {
    const place = this.places.get(key)?.[block];
    if (place === undefined) throw new Error(`block ${block} of ${key} is not in the journal`);
    const { path, file } = this.segments[Math.floor(place / SEGMENT_SPAN)];
    const offset = place % SEGMENT_SPAN;
    const header = decodeHeader(this.bytesAt(file, offset, HEADER_BYTES));
    const payload = this.bytesAt(file, offset + HEADER_BYTES, header?.payloadLength ?? 0);
    if (header?.key !== key || header.block !== block || !isPayloadOf(header, payload)) {
      throw new EpisweepError(
        'failure',
        `${path} has changed at byte ${offset} since it was opened. Run the same command again ` +
          'to recompute what is damaged.',
      );
    }
    return { tally: decodeTally(payload), cpuSeconds: header.cpuSeconds };
  }

  /** They last until the next call. */
  private bytesAt(file: FileHandle, start: number, length: number): Buffer {
    const { window } = this;
    if (
      file !== window.file ||
      start < window.start ||
      start + length > window.start + window.bytes.length
    ) {
      const bytes = length > WINDOW_BYTES ? Buffer.allocUnsafe(length) : this.spare;
      this.window = {
        file,
        start,
        bytes: bytes.subarray(0, readSync(file.fd, bytes, 0, bytes.length, start)),
      };
    }
    return this.window.bytes.subarray(
      start - this.window.start,
      start - this.window.start + length,
    );
  }

  async close(): Promise<void> {
    await Promise.all(this.segments.map(({ file }) => file.close()));
  }
}
