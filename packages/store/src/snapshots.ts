import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { draftOf, writeFailure } from './files.js';

/** A file is the CRC-32 of the rest, the share of the run that is done as a double, and the state. */
const FRACTION: number = 4;
const STATE: number = 12;

/** The saved states of long runs. They only save time: one that is lost or damaged is not missed. */
export class Snapshots {
  /** Accepted, and not yet on disk. */
  backlogBytes: number = 0;
  private readonly fractions: Map<string, number> = new Map();
  /** The newest state of each run that is waiting for the disk. */
  private readonly unwritten: Map<string, Buffer> = new Map();
  private latest: Promise<unknown> = Promise.resolve();

  private constructor(private readonly dir: string) {}

  static async open(journalDir: string): Promise<Snapshots> {
    const snapshots = new Snapshots(join(journalDir, 'snapshots'));
    for (const name of existsSync(snapshots.dir) ? await readdir(snapshots.dir) : []) {
      const bytes = name.startsWith('.') ? undefined : await snapshots.load(name);
      if (bytes) snapshots.fractions.set(name, bytes.readDoubleLE(FRACTION));
      else snapshots.drop(name);
    }
    return snapshots;
  }

  /** 0 for a run that has saved nothing. */
  fractionOf(name: string): number {
    return this.fractions.get(name) ?? 0;
  }

  keep(name: string, fraction: number, state: Uint8Array): Promise<void> {
    const bytes = Buffer.concat([Buffer.alloc(STATE), state]);
    bytes.writeDoubleLE(fraction, FRACTION);
    bytes.writeUInt32LE(crc32(bytes.subarray(FRACTION)));
    this.fractions.set(name, fraction);
    this.unwritten.set(name, bytes);
    const { length } = state;
    this.backlogBytes += length;
    return this.enqueue(() => this.write(name)).finally(() => (this.backlogBytes -= length));
  }

  /** Where a sound state lies, if anywhere. Only names that this object has seen are looked for. */
  async find(name: string): Promise<{ path: string; start: number } | undefined> {
    const isSound =
      this.fractions.has(name) && (await this.enqueue(async () => !!(await this.load(name))));
    return isSound ? { path: join(this.dir, name), start: STATE } : undefined;
  }

  drop(name: string): void {
    this.fractions.delete(name);
    this.unwritten.delete(name);
    void this.enqueue(() => rm(join(this.dir, name), { force: true }));
  }

  /** Resolves when nothing is on its way to the disk. */
  async flush(): Promise<void> {
    await this.latest;
  }

  private enqueue<T>(task: () => Promise<T>): Promise<T> {
    const done = this.latest.then(task);
    this.latest = done.catch(() => undefined);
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
    return bytes.length >= STATE && bytes.readUInt32LE() === crc32(bytes.subarray(FRACTION))
      ? bytes
      : undefined;
  }
}
