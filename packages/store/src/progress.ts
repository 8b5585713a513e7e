import { rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Completion } from '@episweep/model';
import * as z from 'zod/mini';
import { draftOf, readJson } from './files.js';

/** A running coordinator's latest word. Nothing depends on it but `status`. */
export interface Progress extends Completion {
  /** Of the estimated work, from 0 to 1. */
  readonly fraction: number;
  readonly replicasPerSecond: number;
  readonly secondsLeft?: number;
  readonly workers: readonly WorkerProgress[];
  /** The point that has been running longest, if that is far longer than forecast. */
  readonly longest?: {
    readonly point: string;
    /** How many more run together with it. */
    readonly otherPoints: number;
    readonly seconds: number;
  };
  /** For a study of several rounds, in which the figures above are those of this round alone. Its parts are called cells. */
  readonly search?: { readonly round: number; readonly cells: number; readonly cellsDone: number };
}

export interface WorkerProgress {
  readonly name: string;
  readonly threads: number;
  readonly shardsInHand: number;
  readonly shardsDone: number;
  /** It has missed its heartbeats, and its shards have gone to others. */
  readonly silent: boolean;
}

const PROGRESS: z.ZodMiniType<Progress> = z.object({
  blocks: z.number(),
  blocksDone: z.number(),
  replicas: z.number(),
  replicasDone: z.number(),
  fraction: z.number(),
  replicasPerSecond: z.number(),
  secondsLeft: z.optional(z.number()),
  longest: z.optional(
    z.object({ point: z.string(), otherPoints: z.number(), seconds: z.number() }),
  ),
  search: z.optional(z.object({ round: z.number(), cells: z.number(), cellsDone: z.number() })),
  workers: z.array(
    z.object({
      name: z.string(),
      threads: z.number(),
      shardsInHand: z.number(),
      shardsDone: z.number(),
      silent: z.boolean(),
    }),
  ),
});

function pathIn(journalDir: string): string {
  return join(journalDir, 'progress.json');
}

export function readProgress(journalDir: string): Progress | undefined {
  try {
    return readJson(pathIn(journalDir), PROGRESS);
  } catch {
    return undefined;
  }
}

/** Never fails: a run must not stop because it could not say how far it is. */
export async function writeProgress(journalDir: string, progress: Progress): Promise<void> {
  const path = pathIn(journalDir);
  await writeFile(draftOf(path), JSON.stringify(progress))
    .then(() => rename(draftOf(path), path))
    .catch(() => undefined);
}

export async function removeProgress(journalDir: string): Promise<void> {
  const path = pathIn(journalDir);
  await Promise.all([rm(path, { force: true }), rm(draftOf(path), { force: true })]);
}
