import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import type { BlockResult } from '@episweep/model';
import { syncFolder, writeFailure } from './files.js';
import { Journal, segmentName, segmentNumbers } from './journal.js';
import type { Lock } from './lock.js';
import { encodeRecord } from './record.js';

interface Batch {
  readonly records: { readonly key: string; readonly block: number; readonly bytes: Buffer }[];
  readonly written: Promise<void>;
}

/**
 * Appends finished blocks to the journal. Blocks that arrive during one write and sync are written
 * together in the next.
 */
export class JournalWriter {
  /** The bytes that have been appended but are not yet on disk. */
  backlogBytes: number = 0;
  private nextBatch: Batch | undefined;
  private lastWrite: Promise<void> = Promise.resolve();

  private constructor(
    readonly journal: Journal,
    private readonly lock: Pick<Lock, 'assertHeld'>,
    private readonly path: string,
    private readonly file: FileHandle,
    private end: number,
  ) {}

  static async open(
    dir: string,
    lock: Pick<Lock, 'assertHeld' | 'mayHaveDisplacedOwner'>,
  ): Promise<JournalWriter> {
    // If we took the lock from a process that may only be frozen, that process could wake and
    // finish a write. We then start a new file, and leave the old one to it.
    const last = segmentNumbers(dir).at(-1) ?? 0;
    const path = join(dir, segmentName(last === 0 || lock.mayHaveDisplacedOwner ? last + 1 : last));
    await (await open(path, 'a')).close();
    syncFolder(dir);
    const journal = await Journal.open(dir);
    const { end } = journal.segments[journal.segments.length - 1];
    const file = await open(path, 'r+');
    lock.assertHeld();
    // Drop what follows the last intact record, which is a write that was cut short.
    await file.truncate(end);
    return new JournalWriter(journal, lock, path, file, end);
  }

  /** Resolves when the blocks are on disk. After one failure, every later append fails too. */
  append(results: readonly BlockResult[], cpuSeconds: number): Promise<void> {
    if (!this.nextBatch) {
      const records: Batch['records'] = [];
      this.lastWrite = this.lastWrite.then(() => this.write(records));
      this.nextBatch = { records, written: this.lastWrite };
    }
    for (const result of results) {
      const bytes = encodeRecord(result, cpuSeconds / results.length);
      this.nextBatch.records.push({ key: result.key, block: result.block, bytes });
      this.backlogBytes += bytes.length;
    }
    return this.nextBatch.written;
  }

  /** Resolves when everything appended so far is on disk. */
  flush(): Promise<void> {
    return this.lastWrite;
  }

  async close(): Promise<void> {
    await this.lastWrite.catch(() => undefined); // `append` has reported any failure.
    await this.file.close();
    await this.journal.close();
  }

  private async write(records: Batch['records']): Promise<void> {
    this.nextBatch = undefined;
    const all = Buffer.concat(records.map(({ bytes }) => bytes));
    try {
      this.lock.assertHeld();
      for (let done = 0; done < all.length;) {
        done += (await this.file.write(all, done, all.length - done, this.end + done)).bytesWritten;
      }
      await this.file.datasync();
    } catch (error) {
      throw writeFailure(this.path, error);
    }
    for (const { key, block, bytes } of records) {
      this.journal.addPlace(key, block, this.journal.segments.length - 1, this.end);
      this.end += bytes.length;
    }
    this.backlogBytes -= all.length;
  }
}
