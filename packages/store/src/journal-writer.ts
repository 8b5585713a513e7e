import { readdirSync, rmSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { countBlocks, type SpanResult } from '@episweep/model';
import { syncFolder, writeAll, writeFailure } from './files.js';
import { Journal, segmentNumbers, segmentPath } from './journal.js';
import type { Lock } from './lock.js';
import { encodeRecord } from './record.js';

interface PendingWrite {
  readonly records: (Omit<SpanResult, 'tally'> & { readonly bytes: Buffer })[];
  readonly written: Promise<void>;
}

/**
 * Appends finished blocks to the journal. Blocks that arrive during one write and sync are written
 * together in the next.
 */
export class JournalWriter {
  /** The bytes that have been appended but are not yet on disk. */
  backlogBytes: number = 0;
  private nextWrite: PendingWrite | undefined;
  private lastWrite: Promise<void> = Promise.resolve();
  private file: FileHandle | undefined;

  private constructor(
    readonly dir: string,
    readonly journal: Journal,
    readonly lock: Pick<Lock, 'assertHeld'>,
    /** The number of the segment that is appended to. */
    private segment: number,
  ) {}

  static async open(
    dir: string,
    lock: Pick<Lock, 'assertHeld' | 'mayHaveDisplacedOwner'>,
  ): Promise<JournalWriter> {
    // These are left by a compaction that was cut short.
    for (const name of readdirSync(dir))
      if (/^\.blocks-.*\.draft$/.test(name)) rmSync(join(dir, name), { force: true });
    // If we took the lock from a process that may only be frozen, that process could wake and
    // finish a write. We then start a new file, and leave the old one to it.
    const last = segmentNumbers(dir).at(-1) ?? 0;
    const segment = last === 0 || lock.mayHaveDisplacedOwner ? last + 1 : last;
    const writer = new JournalWriter(dir, await Journal.open(dir), lock, segment);
    await writer.openSegment();
    return writer;
  }

  /**
   * Resolves when the blocks are on disk. After one failure, every later append fails too. `kept`
   * are the records of single replicas from the same blocks.
   */
  append(
    results: readonly SpanResult[],
    cpuSeconds: number,
    kept: readonly SpanResult[] = [],
  ): Promise<void> {
    if (!this.nextWrite) {
      const records: PendingWrite['records'] = [];
      this.lastWrite = this.lastWrite.then(() => this.write(records));
      this.nextWrite = { records, written: this.lastWrite };
    }
    const secondsPerBlock = cpuSeconds / countBlocks(results);
    // The kept replicas come first, so that a write that is cut short leaves no tally without them.
    for (const [i, result] of [...kept, ...results].entries()) {
      const { key, block, count } = result;
      const bytes = encodeRecord(result, i < kept.length ? 0 : count * secondsPerBlock);
      this.nextWrite.records.push({ key, block, count, bytes });
      this.backlogBytes += bytes.length;
    }
    return this.nextWrite.written;
  }

  /** Resolves when everything appended so far is on disk. */
  flush(): Promise<void> {
    return this.lastWrite;
  }

  /**
   * Appends no more to the segments that exist. Returns a number above theirs and below that of the
   * next one, for the segment that is to replace them.
   */
  async seal(): Promise<number> {
    let free = 0;
    this.lastWrite = this.lastWrite.then(async () => {
      await this.file?.close();
      this.file = undefined;
      free = this.segment + 1;
      this.segment += 2;
    });
    await this.lastWrite;
    return free;
  }

  async close(): Promise<void> {
    await this.lastWrite.catch(() => undefined); // `append` has reported any failure.
    await this.file?.close();
    this.journal.close();
  }

  private async openSegment(): Promise<FileHandle> {
    const { dir, journal, segment } = this;
    const path = segmentPath(dir, segment);
    this.lock.assertHeld();
    if (!journal.ends.has(segment)) {
      await (await open(path, 'wx')).close();
      syncFolder(dir);
      journal.addSegment(segment, path, 0);
    }
    this.file = await open(path, 'r+');
    // Drop what follows the last intact record, which is a write that was cut short.
    await this.file.truncate(journal.ends.get(segment));
    return this.file;
  }

  private async write(records: PendingWrite['records']): Promise<void> {
    this.nextWrite = undefined;
    const { journal, segment } = this;
    let offset = journal.ends.get(segment) ?? 0;
    try {
      const file = this.file ?? (await this.openSegment());
      this.lock.assertHeld();
      await writeAll(
        file,
        records.map(({ bytes }) => bytes),
        offset,
      );
      await file.datasync();
    } catch (error) {
      throw writeFailure(segmentPath(this.dir, segment), error);
    }
    for (const { key, block, count, bytes } of records) {
      journal.addPlace(key, { block, count, segment, offset, length: bytes.length });
      offset += bytes.length;
      this.backlogBytes -= bytes.length;
    }
    journal.ends.set(segment, offset);
  }
}
