// The journal is the append-only record of a campaign's finished blocks. A block is a fixed number
// of replicas of one point, and is filed under that point's key, a hash. The journal is kept in one
// or more numbered files, called segments.
import { existsSync, readdirSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import type { BlockStore, Tally } from '@episweep/model';
import { type JournalExcerpt, RecordReader, SEGMENT_SPAN } from './record-reader.js';
import { scanRecords } from './scan.js';

const SEGMENT: RegExp = /^blocks-(\d+)\.bin$/;

export interface Segment {
  readonly path: string;
  readonly file: FileHandle;
  /** The offset at which the last intact record ended when the file was opened. */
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

/**
 * Reads the finished blocks of a folder. Only each block's place is kept in memory, in eight bytes,
 * and its tally is read from disk on demand.
 */
export class Journal implements BlockStore {
  readonly segments: Segment[] = [];
  readonly damage: Damage[] = [];
  private readonly places: Map<string, (number | undefined)[]> = new Map();
  private readonly reader: RecordReader = new RecordReader(this.segments, this.places);

  /** Opens a journal and checks every record. This is safe while another process is appending. */
  static async open(dir: string): Promise<Journal> {
    const journal = new Journal();
    for (const number of segmentNumbers(dir)) {
      const path = join(dir, segmentName(number));
      const file = await open(path, 'r');
      const index = journal.segments.length;
      const { end, gaps } = await scanRecords(file, ({ key, block }, offset) =>
        journal.addPlace(key, block, index, offset),
      );
      journal.segments.push({ path, file, end });
      for (const gap of gaps) journal.damage.push({ path, ...gap });
    }
    return journal;
  }

  /** Remembers where a block is. If a block was written twice, the first record counts. */
  addPlace(key: string, block: number, segment: number, offset: number): void {
    let places = this.places.get(key);
    if (!places) this.places.set(key, (places = new Array<number>(1)));
    places[block] ??= segment * SEGMENT_SPAN + offset;
  }

  has(key: string, block: number): boolean {
    return this.reader.has(key, block);
  }

  /** How many of the blocks numbered below `end` are finished for a key. */
  count(key: string, end: number): number {
    const places = this.places.get(key) ?? [];
    let count = 0;
    for (let block = Math.min(end, places.length) - 1; block >= 0; block--) {
      if (places[block] !== undefined) count++;
    }
    return count;
  }

  read(key: string, block: number): { tally: Tally; cpuSeconds: number } {
    return this.reader.read(key, block);
  }

  /**
   * The places of each key's first `blocks` blocks, as plain data with which another thread can
   * read them.
   */
  excerpt(wanted: readonly { readonly key: string; readonly blocks: number }[]): JournalExcerpt {
    const places = new Map<string, (number | undefined)[]>();
    for (const { key, blocks } of wanted)
      if (blocks > (places.get(key)?.length ?? 0))
        places.set(key, this.places.get(key)?.slice(0, blocks) ?? []);
    return { paths: this.segments.map(({ path }) => path), places };
  }

  async close(): Promise<void> {
    await Promise.all(this.segments.map(({ file }) => file.close()));
  }
}
