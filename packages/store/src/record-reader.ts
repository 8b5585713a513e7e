// Reads journal records whose places are known. A thread that makes estimates needs no more than this.
import {
  type BlockStore,
  chooseSpans,
  countBlocks,
  EpisweepError,
  type Span,
  type StoredTally,
} from '@episweep/model';
import { FileWindow } from './file-window.js';
import { decodeHeader, decodePayload, hasPayload, type Header } from './record.js';

/**
 * This much is read at a time, because small records are mostly asked for in the order in which
 * they were written.
 */
const WINDOW_BYTES: number = 16 * 1024;

/** Where the record of a span of blocks lies. `segment` is the number of its file. */
export interface Place extends Span {
  readonly segment: number;
  readonly offset: number;
  readonly length: number;
}

/** The places of one key's records, as five numbers each. Objects would take twice the memory. */
export type PackedPlaces = number[];

export function packPlace({ block, count, segment, offset, length }: Place): PackedPlaces {
  return [block, count, segment, offset, length];
}

export function unpackPlaces(packed: PackedPlaces = []): Place[] {
  const places: Place[] = [];
  for (let i = 0; i < packed.length;)
    places.push({
      block: packed[i++],
      count: packed[i++],
      segment: packed[i++],
      offset: packed[i++],
      length: packed[i++],
    });
  return places;
}

/** One open file of the journal. All threads of the process can read through its descriptor. */
export interface Segment {
  readonly path: string;
  readonly fd: number;
}

/** Where some or all records of a journal are, as plain data that can go to a thread. */
export interface JournalExcerpt {
  readonly segments: ReadonlyMap<number, Segment>;
  readonly places: ReadonlyMap<string, PackedPlaces>;
}

export class RecordReader implements BlockStore<Place> {
  protected readonly window: FileWindow = new FileWindow(WINDOW_BYTES);

  constructor(private readonly records: JournalExcerpt) {}

  spans(key: string, end: number): Place[] {
    return chooseSpans(this.everySpan(key), end);
  }

  everySpan(key: string): Place[] {
    return unpackPlaces(this.records.places.get(key));
  }

  count(key: string, end: number): number {
    return countBlocks(this.spans(key, end));
  }

  read(key: string, place: Place): StoredTally {
    const { header, bytes } = this.readRecord(key, place);
    const { tally, remainders } = decodePayload(bytes.subarray(header.payloadStart));
    return { tally, remainders, cpuSeconds: header.cpuSeconds };
  }

  /** A record whose checksums are sound. Its bytes are valid only until the next read. */
  readRecord(key: string, place: Place): { header: Header; bytes: Buffer } {
    const { block, count, offset, length } = place;
    const segment = this.records.segments.get(place.segment);
    if (!segment) throw new Error(`block ${block} of ${key} is no longer at that place`);
    const bytes = this.window.from(segment.fd, offset, length).subarray(0, length);
    const header = decodeHeader(bytes);
    const isSameSpan = header?.key === key && header.block === block && header.count === count;
    if (isSameSpan && hasPayload(header, bytes)) return { header, bytes };
    throw new EpisweepError(
      'failure',
      `${segment.path} has changed at byte ${offset} since it was opened. Run the same command again ` +
        'to recompute what is damaged.',
    );
  }
}

export function readExcerpt<T>(excerpt: JournalExcerpt, use: (store: BlockStore) => T): T {
  return use(new RecordReader(excerpt));
}
