// Writes files so that a reader never sees half of one, and reads JSON files against a schema.
import {
  closeSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { causeOf, EpisweepError, messageOf, systemCodeOf } from '@episweep/model';
import * as z from 'zod/mini';

/** The temporary name under which a file is written, before it is renamed to `path`. */
export function draftOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.draft`);
}

export function writeWhole(path: string, text: string, mode?: number): void {
  const draft = draftOf(path);
  try {
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { flag: 'wx', mode, flush: true });
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw writeFailure(path, error);
  }
}

/** Writes buffers one after the other, from `position` on. */
export async function writeAll(
  file: FileHandle,
  buffers: readonly Buffer[],
  position: number,
): Promise<void> {
  const length = buffers.reduce((sum, buffer) => sum + buffer.length, 0);
  let done = length > 0 ? (await file.writev(buffers, position)).bytesWritten : 0;
  // A write that falls short gives no cause. The next one does, if there is one.
  for (const all = done < length ? Buffer.concat(buffers) : undefined; all && done < length;)
    done += (await file.write(all, done, length - done, position + done)).bytesWritten;
}

/** Makes a folder's new and renamed entries survive a power cut, where the system can. */
export function syncFolder(dir: string): void {
  try {
    const folder = openSync(dir, 'r');
    try {
      fsyncSync(folder);
    } finally {
      closeSync(folder);
    }
  } catch {
    // Windows and some network file systems cannot sync a folder.
  }
}

export function writeFailure(path: string, error: unknown): Error {
  if (error instanceof EpisweepError) return error;
  return new EpisweepError(
    'failure',
    `cannot write ${path}: ${causeOf(error)}. Finished work is kept: mend this, and run the same ` +
      'command again to resume.',
    { cause: error },
  );
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Reads one of episweep's own JSON files. Returns undefined if the file does not exist. */
export function readJson<T>(path: string, schema: z.ZodMiniType<T>): T | undefined {
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(systemCodeOf(error) ?? '')) return undefined;
    const cause = error instanceof SyntaxError ? `not JSON (${messageOf(error)})` : causeOf(error);
    throw new EpisweepError('input', `cannot read ${path}: ${cause}`, { cause: error });
  }
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const key = result.error.issues[0].path.join('.');
  const cause = key ? `"${key}" is missing or wrong` : 'it is not a JSON object';
  throw new EpisweepError('input', `cannot read ${path}: ${cause}`);
}
