// Keeps copies of a campaign's input files in its result folder, each named by its hash.
import { existsSync } from 'node:fs';
import { copyFile, mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hashFile, type Input, type LocalInput } from '@episweep/campaign';
import { EpisweepError } from '@episweep/model';
import { draftOf } from './files.js';

export function inputPath(journalDir: string, { sha256 }: Input): string {
  return join(journalDir, 'inputs', sha256);
}

export function holdsInput(path: string, { sha256 }: Input): boolean {
  return existsSync(path) && hashFile(path).sha256 === sha256;
}

/** Copies an input into the folder, so that a queued or running campaign does not see later edits. */
export async function keepInput(journalDir: string, input: LocalInput): Promise<void> {
  const path = inputPath(journalDir, input);
  if (holdsInput(path, input)) return;
  try {
    await mkdir(dirname(path), { recursive: true });
    if (input.content) await writeFile(draftOf(path), input.content);
    else if (input.path !== path) await copyFile(input.path, draftOf(path));
    if (!holdsInput(draftOf(path), input)) {
      const cause =
        input.path === path
          ? "the folder's copy is missing or damaged"
          : 'it changed while it was read';
      throw new EpisweepError(
        'failure',
        `cannot use ${input.name}: ${cause}. Start again from the campaign file.`,
      );
    }
    await rename(draftOf(path), path);
  } finally {
    await rm(draftOf(path), { force: true });
  }
}
