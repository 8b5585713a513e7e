// Reads the estimates that an earlier coordinator saved before it was stopped. They only save time:
// one that is missing or damaged is made again. estimate-saver.ts writes them.
import { readSync } from 'node:fs';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type Campaign, modelSourceOf } from '@episweep/campaign';
import { digest } from '@episweep/model';
import { journalDirOf, writeFailure } from '@episweep/store';
import { runYielding } from '@episweep/study';
import {
  checksumOf,
  type EstimateFile,
  LENGTH_AT,
  NAME_AT,
  PART_AT,
  VALUE_AT,
  WHOLE,
} from './estimate-saver.js';

interface Place {
  readonly part: number;
  readonly start: number;
  readonly length: number;
}

export class SavedEstimates {
  /** The records of each estimate, by its name. */
  private readonly places: Map<string, Place[]> = new Map();

  private constructor(
    readonly file: EstimateFile,
    private readonly handle: FileHandle | undefined,
  ) {}

  /** The caller must hold the lock of the result folder `dir`. `software` identifies this build. */
  static async open(
    dir: string,
    campaign: Campaign,
    software: string,
    signal?: AbortSignal,
  ): Promise<SavedEstimates> {
    const path = join(journalDirOf(dir), 'estimates.bin');
    const { name, definition, module } = modelSourceOf(campaign);
    const origin = digest(
      software,
      process.version,
      process.arch,
      name,
      definition,
      module?.sha256 ?? '',
    );
    const handle = await open(path, 'r+').catch(() => undefined);
    const saved = new SavedEstimates({ path, origin }, handle);
    try {
      // New records must follow the last whole one, or the next coordinator would not find them.
      if (handle)
        await handle.truncate(await runYielding(saved.scan((await handle.stat()).size), signal));
    } catch (error) {
      await saved.close();
      throw signal?.aborted ? error : writeFailure(path, error);
    }
    return saved;
  }

  get isEmpty(): boolean {
    return this.places.size === 0;
  }

  /** The whole estimate of this name if it is saved, or else the parts of it that are. */
  read(name: string): Map<number, Uint8Array> | undefined {
    const places = this.places.get(name);
    if (!places) return undefined;
    const parts = new Map<number, Uint8Array>();
    // A whole estimate is saved after its parts.
    for (const { part, start, length } of places.toReversed()) {
      const record = this.bytesAt(start, length);
      if (record.readUInt32LE() !== checksumOf(record) || nameIn(record) !== name) continue;
      parts.set(part, record.subarray(VALUE_AT));
      if (part === WHOLE) break;
    }
    return parts;
  }

  async close(): Promise<void> {
    await this.handle?.close();
  }

  /** No thread may still be making estimates. */
  async remove(): Promise<void> {
    await this.close();
    await rm(this.file.path, { force: true });
  }

  /** Finds the records by their headers, and returns where the last one ends. */
  private *scan(size: number): Generator<void, number> {
    for (let start = 0; ; yield) {
      const header = this.bytesAt(start, VALUE_AT);
      const length = header.readUInt32LE(LENGTH_AT);
      if (length <= VALUE_AT || start + length > size) return start;
      const places = this.places.get(nameIn(header)) ?? [];
      places.push({ part: header.readUInt32LE(PART_AT), start, length });
      this.places.set(nameIn(header), places);
      start += length;
    }
  }

  /** Bytes beyond the end of the file are zeros. */
  private bytesAt(start: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    if (this.handle) readSync(this.handle.fd, bytes, 0, length, start);
    return bytes;
  }
}

function nameIn(record: Buffer): string {
  return record.toString('hex', NAME_AT, PART_AT);
}
