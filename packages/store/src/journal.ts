// The journal is the record of a campaign's finished blocks. A block is a fixed number of replicas
// of one point, and is filed under that point's key, a hash. The journal is kept in one or more
// numbered files, called segments. A segment is only ever appended to, or removed whole.
import { closeSync, existsSync, openSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { systemCodeOf } from '@episweep/model';
import {
  type JournalExcerpt,
  type PackedPlaces,
  packPlace,
  type Place,
  RecordReader,
  type Segment,
} from './record-reader.js';
import { type ScanOptions, scanRecords } from './scan.js';

const SEGMENT: RegExp = /^blocks-(\d+)\.bin$/;

export interface Damage {
  readonly path: string;
  readonly start: number;
  readonly length: number;
}

export function segmentPath(dir: string, number: number): string {
  return join(dir, `blocks-${String(number).padStart(4, '0')}.bin`);
}

export function segmentNumbers(dir: string): number[] {
  return (existsSync(dir) ? readdirSync(dir) : [])
    .map((name) => Number(SEGMENT.exec(name)?.[1]))
    .filter((number) => number > 0)
    .sort((a, b) => a - b);
}

/** The size of a journal's files, without opening them. */
export function journalBytes(dir: string): number {
  const sizeOf = (number: number): number =>
    statSync(segmentPath(dir, number), { throwIfNoEntry: false })?.size ?? 0;
  return segmentNumbers(dir).reduce((sum, number) => sum + sizeOf(number), 0);
}

/**
 * Reads the finished blocks of a folder. Only each record's place is kept in memory, and its tally
 * is read from disk on demand.
 */
export class Journal extends RecordReader {
  readonly damage: Damage[] = [];
  /** For each segment, the offset at which its last intact record ends. */
  readonly ends: Map<number, number> = new Map();
  private readonly readings: Set<Promise<unknown>> = new Set();

  private constructor(
    private readonly segments: Map<number, Segment>,
    private readonly places: Map<string, PackedPlaces>,
  ) {
    super({ segments, places });
  }

  /** Opens a journal and checks its records. This is safe while another process is writing it. */
  static async open(dir: string, options: ScanOptions = {}): Promise<Journal> {
    const journal = new Journal(openSegments(dir), new Map());
    for (const [segment, { path, fd }] of journal.segments) {
      const { end, gaps } = await scanRecords(
        fd,
        options,
        ({ key, block, count, length }, offset) =>
          journal.addPlace(key, { block, count, segment, offset, length }),
      );
      journal.ends.set(segment, end);
      for (const gap of gaps) journal.damage.push({ path, ...gap });
    }
    return journal;
  }

  /** The size of all segments together. */
  get bytes(): number {
    return [...this.ends.values()].reduce((sum, end) => sum + end, 0);
  }

  keys(): Iterable<string> {
    return this.places.keys();
  }

  /** Every record of a key, including those that hold the same blocks. */
  placesOf(key: string): Place[] {
    return this.everySpan(key);
  }

  addPlace(key: string, place: Place): void {
    const places = this.places.get(key);
    if (places) places.push(...packPlace(place));
    else this.places.set(key, packPlace(place));
  }

  /** Replaces those records of a key that lie in segments numbered up to `lastSegment`. */
  replacePlaces(key: string, lastSegment: number, places: PackedPlaces): void {
    const later = this.placesOf(key).filter(({ segment }) => segment > lastSegment);
    this.places.set(key, places.concat(later.flatMap(packPlace)));
  }

  addSegment(number: number, path: string, end: number): void {
    this.segments.set(number, { path, fd: openSync(path, 'r') });
    this.ends.set(number, end);
  }

  /** Lets go of a segment that no place names any more. */
  removeSegment(number: number): void {
    const segment = this.segments.get(number);
    this.segments.delete(number);
    this.ends.delete(number);
    this.window.forget();
    if (segment) void Promise.allSettled(this.readings).then(() => closeSync(segment.fd));
  }

  /**
   * The places of each key's first `blocks` blocks, as plain data with which another thread can
   * read them. While the journal may be compacted, use it only within `whileReading`.
   */
  excerpt(wanted: readonly { readonly key: string; readonly blocks: number }[]): JournalExcerpt {
    const places = new Map<string, PackedPlaces>();
    for (const { key, blocks } of wanted)
      places.set(
        key,
        this.spans(key, blocks)
          .flatMap(packPlace)
          .concat(places.get(key) ?? []),
      );
    return { segments: new Map(this.segments), places };
  }

  /** Keeps the segments open until `reading` has settled, even if a compaction removes them. */
  whileReading<T>(reading: Promise<T>): Promise<T> {
    this.readings.add(reading);
    return reading.finally(() => this.readings.delete(reading));
  }

  close(): void {
    for (const { fd } of this.segments.values()) closeSync(fd);
    this.segments.clear();
  }
}

/**
 * Opens all segments before any is read. A compaction adds its new segment before it removes the
 * old ones, so if the folder lists the same segments afterwards, none of its blocks was missed.
 */
function openSegments(dir: string): Map<number, Segment> {
  for (;;) {
    const numbers = segmentNumbers(dir);
    const segments = new Map<number, Segment>();
    let failure: Error | undefined;
    try {
      for (const number of numbers) {
        const path = segmentPath(dir, number);
        segments.set(number, { path, fd: openSync(path, 'r') });
      }
    } catch (error) {
      failure = error as Error;
    }
    const hasChanged = segmentNumbers(dir).join() !== numbers.join();
    if (!failure && !hasChanged) return segments;
    for (const { fd } of segments.values()) closeSync(fd);
    if (failure && !(hasChanged && systemCodeOf(failure) === 'ENOENT')) throw failure;
  }
}
