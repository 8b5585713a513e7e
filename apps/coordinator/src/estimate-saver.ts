// Makes estimates, and saves those that took long, so that a coordinator that is stopped loses little.
// This runs on whichever thread makes the estimates. saved-estimates.ts reads them again.
import { appendFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { type BlockStore, digest, ID_BYTES, type Model, type Tables } from '@episweep/model';
import {
  type EstimateOptions,
  estimatePoint,
  type PointBlocks,
  type PointEstimate,
} from '@episweep/study';

// A record is a checksum of all that follows it, the record's whole length, the estimate's name, the
// number of the part, and then the value in V8's serialisation.
export const LENGTH_AT: number = 4;
export const NAME_AT: number = 8;
export const PART_AT: number = NAME_AT + ID_BYTES;
export const VALUE_AT: number = PART_AT + 4;

/** The part that is a whole estimate. Part n is what the nth call of the model's `estimate` gave. */
export const WHOLE: number = 0;

/** Work that took this long is always saved, and at once. */
const SLOW_MS: number = 100;

/** Reading an estimate that took less than this would hardly be quicker than making it again. */
const CHEAP_MS: number = 0.5;

/** Between these two, saving takes at most this share of the time. */
const SAVING_SHARE: number = 0.1;

/** A batch of cheap points may have this much to save, only because its thread was held up. */
const LEAST_WRITTEN_MS: number = 30;

/** Where estimates are saved, as plain data that can go to a thread. */
export interface EstimateFile {
  readonly path: string;
  /** A hash of the software and the model. */
  readonly origin: string;
}

export interface PointToEstimate extends PointBlocks {
  /**
   * Whether all of its blocks and computations are finished. Only then are they known from the
   * request alone, and only then is the estimate saved.
   */
  readonly isFinished: boolean;
  /** What an earlier coordinator saved of this estimate, by part. */
  readonly saved?: ReadonlyMap<number, Uint8Array>;
}

export function checksumOf(record: Buffer): number {
  return crc32(record.subarray(LENGTH_AT));
}

/** Names the estimate of a finished point by all that it depends on. */
export function estimateName(
  { origin }: EstimateFile,
  { key, blocks, replicasPerBlock, computations }: PointBlocks,
  options: EstimateOptions,
): string {
  const computationKeys = computations.map((computation) => computation.key);
  return digest(origin, JSON.stringify(options), key, blocks, replicasPerBlock, ...computationKeys);
}

/** Makes the estimates of one batch of points. */
export class EstimateSaver {
  /** The model, with `callEstimate` in place of its `estimate`. */
  private readonly resumable: Model;
  private point!: PointToEstimate;
  private calls: number = 0;
  private records: Buffer[] = [];
  /** How long the estimates in `records` took to make. */
  private unwrittenMs: number = 0;
  /** How much longer saving may take, within `SAVING_SHARE`. */
  private spareMs: number = 0;

  constructor(
    private readonly model: Model,
    private readonly file: EstimateFile,
    private readonly reader: BlockStore,
    private readonly options: EstimateOptions,
  ) {
    this.resumable = { ...model, estimate: (...given) => this.callEstimate(given) };
  }

  *estimates(points: Iterable<PointToEstimate>): Generator<PointEstimate | undefined, void> {
    for (const point of points) {
      const saved = point.saved?.get(WHOLE);
      yield saved ? (deserialize(saved) as PointEstimate) : this.estimate(point);
    }
    if (this.unwrittenMs >= LEAST_WRITTEN_MS) this.write();
  }

  private estimate(point: PointToEstimate): PointEstimate | undefined {
    [this.point, this.calls] = [point, 0];
    const startMs = performance.now();
    const estimate = estimatePoint(this.resumable, point, this.reader, this.options);
    const tookMs = performance.now() - startMs;
    if (tookMs < CHEAP_MS) return estimate;
    this.spareMs += SAVING_SHARE * tookMs;
    if (this.spareMs > 0 || tookMs >= SLOW_MS) this.save(WHOLE, estimate, tookMs);
    return estimate;
  }

  /**
   * The jackknife calls `estimate` many times for a point, always in the same order. A slow call is
   * saved on its own, because all of them together may outlast a cluster job.
   */
  private callEstimate(given: Parameters<Model['estimate']>): Tables {
    const part = ++this.calls;
    const saved = this.point.saved?.get(part);
    if (saved) return deserialize(saved) as Tables;
    const startMs = performance.now();
    const tables = this.model.estimate(...given);
    const tookMs = performance.now() - startMs;
    if (tookMs >= SLOW_MS) this.save(part, tables, tookMs);
    return tables;
  }

  private save(part: number, value: unknown, tookMs: number): void {
    if (!this.point.isFinished) return;
    const startMs = performance.now();
    const record = Buffer.concat([Buffer.alloc(VALUE_AT), serialize(value)]);
    record.writeUInt32LE(record.length, LENGTH_AT);
    record.write(estimateName(this.file, this.point, this.options), NAME_AT, 'hex');
    record.writeUInt32LE(part, PART_AT);
    record.writeUInt32LE(checksumOf(record));
    this.records.push(record);
    this.unwrittenMs += tookMs;
    if (this.unwrittenMs >= SLOW_MS) this.write();
    this.spareMs -= performance.now() - startMs;
  }

  /** One write to a file opened for appending does not mix with those of other threads. */
  private write(): void {
    if (this.records.length === 0) return;
    try {
      appendFileSync(this.file.path, Buffer.concat(this.records));
    } catch {
      // No result depends on this file. If the disk is full, writing the tables says so.
    }
    [this.records, this.unwrittenMs] = [[], 0];
  }
}
