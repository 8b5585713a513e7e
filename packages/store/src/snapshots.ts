import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { draftOf, writeFailure } from './files.js';

/**
 * Offsets in a snapshot's file. It holds the CRC-32 of the rest, the share of the run that is done
 * as a double, and the state.
 */
const FRACTION_OFFSET: number = 4;
const STATE_OFFSET: number = 12;

/**
 * The snapshots in a result folder: saved states from which long runs resume. They only save time,
 * so a lost or damaged one changes no result.
 */
export class Snapshots {
  /** The bytes that have been handed to `keep` but are not yet on disk. */
  backlogBytes: number = 0;
  private readonly fractions: Map<string, number> = new Map();
  /** The newest state of each run that is waiting for the disk. */
  private readonly unwritten: Map<string, Buffer> = new Map();
  private lastDiskTask: Promise<unknown> = Promise.resolve();

  private constructor(private readonly dir: string) {}

  static async open(journalDir: string): Promise<Snapshots> {
    const snapshots = new Snapshots(join(journalDir, 'snapshots'));
    for (const name of existsSync(snapshots.dir) ? await readdir(snapshots.dir) : []) {
      const bytes = name.startsWith('.') ? undefined : await snapshots.load(name);
      if (bytes) snapshots.fractions.set(name, bytes.readDoubleLE(FRACTION_OFFSET));
      else snapshots.drop(name);
    }
    return snapshots;
  }

  /** The share of a run that its snapshot covers, or 0 if it has saved none. */
  fractionOf(name: string): number {
    return this.fractions.get(name) ?? 0;
  }

  keep(name: string, fraction: number, state: Uint8Array): Promise<void> {
    const bytes = Buffer.concat([Buffer.alloc(STATE_OFFSET), state]);
    bytes.writeDoubleLE(fraction, FRACTION_OFFSET);
    bytes.writeUInt32LE(crc32(bytes.subarray(FRACTION_OFFSET)));
    this.fractions.set(name, fraction);
    this.unwritten.set(name, bytes);
    const { length } = state;
    this.backlogBytes += length;
    return this.enqueue(() => this.write(name)).finally(() => (this.backlogBytes -= length));
  }

  /**
   * The file and offset of an intact state, if there is one. Only the names of known snapshots are
   * looked up on disk.
   */
  async find(name: string): Promise<{ path: string; start: number } | undefined> {
    const isSound =
      this.fractions.has(name) && (await this.enqueue(async () => !!(await this.load(name))));
    return isSound ? { path: join(this.dir, name), start: STATE_OFFSET } : undefined;
  }

  drop(name: string): void {
    this.fractions.delete(name);
    this.unwritten.delete(name);
    void this.enqueue(() => rm(join(this.dir, name), { force: true }));
  }

  /** Resolves when every pending write and removal is done. */
  async flush(): Promise<void> {
    await this.lastDiskTask;
  }

  private enqueue<T>(task: () => Promise<T>): Promise<T> {
    const done = this.lastDiskTask.then(task);
    this.lastDiskTask = done.catch(() => undefined);
    return done;
  }

  private async write(name: string): Promise<void> {
    const bytes = this.unwritten.get(name);
    if (!bytes) return;
    this.unwritten.delete(name);
    const path = join(this.dir, name);
    try {
      await mkdir(this.dir, { recursive: true });
      await writeFile(draftOf(path), bytes, { flush: true });
      await rename(draftOf(path), path);
    } catch (error) {
      throw writeFailure(path, error);
    }
  }

  private async load(name: string): Promise<Buffer | undefined> {
    const bytes = await readFile(join(this.dir, name)).catch(() => Buffer.alloc(0));
    return bytes.length >= STATE_OFFSET &&
      bytes.readUInt32LE() === crc32(bytes.subarray(FRACTION_OFFSET))
      ? bytes
      : undefined;
  }
}
