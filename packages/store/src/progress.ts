// The file in which a running coordinator saves its progress, for other commands to show.
import { rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Completion } from '@episweep/model';
import * as z from 'zod/mini';
import { draftOf, readJson } from './files.js';

/** How far a running coordinator is. This is only for display, and no result depends on it. */
export interface Progress extends Completion {
  /** The share of the estimated work that is done, from 0 to 1. */
  readonly fraction: number;
  readonly replicasPerSecond: number;
  readonly secondsLeft?: number;
  readonly workers: readonly WorkerProgress[];
  /** How many points have had blocks given up. */
  readonly pointsGivenUp?: number;
  /** The point that has been running longest, if that is far longer than forecast. */
  readonly longest?: {
    readonly point: string;
    /** How many other points are being run together with this one. */
    readonly otherPoints: number;
    readonly seconds: number;
  };
  /**
   * Set for a study of several rounds, where the other figures are those of the rounds
   * under way. A cell is one combination of parameters that the study works on, and `round` is that
   * of the cell which is furthest behind.
   */
  readonly search?: {
    readonly round: number;
    readonly cells: number;
    readonly cellsDone: number; /** What the study calls its cells, if not that. */
    readonly noun?: string;
  };
  /** The latest warnings that the study costs far more than was forecast. */
  readonly warnings?: readonly string[];
  /** Set while the tables are being written. */
  readonly tables?: { readonly points: number; readonly pointsDone: number };
}

export interface WorkerProgress {
  readonly name: string;
  readonly threads: number;
  readonly shardsInHand: number;
  readonly shardsDone: number;
  /** Whether the worker has missed its heartbeats, so that its shards have gone to others. */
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
  pointsGivenUp: z.optional(z.number()),
  longest: z.optional(
    z.object({ point: z.string(), otherPoints: z.number(), seconds: z.number() }),
  ),
  search: z.optional(
    z.object({
      round: z.number(),
      cells: z.number(),
      cellsDone: z.number(),
      noun: z.optional(z.string()),
    }),
  ),
  warnings: z.optional(z.array(z.string())),
  tables: z.optional(z.object({ points: z.number(), pointsDone: z.number() })),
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

/** A text that is the same for two readings which differ only in their times. */
export function gistOf(progress: Progress): string {
  return JSON.stringify({ ...progress, secondsLeft: 0, longest: progress.longest?.point });
}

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

/** Keeps the figures that still hold when no coordinator is running, for `status` on a large folder. */
export async function stopProgress(journalDir: string): Promise<void> {
  const progress = readProgress(journalDir);
  if (!progress) return removeProgress(journalDir);
  const { blocks, blocksDone, replicas, replicasDone, fraction, search } = progress;
  const done = { blocks, blocksDone, replicas, replicasDone, fraction, search };
  await writeProgress(journalDir, { ...done, replicasPerSecond: 0, workers: [] });
}

export async function removeProgress(journalDir: string): Promise<void> {
  const path = pathIn(journalDir);
  await Promise.all([rm(path, { force: true }), rm(draftOf(path), { force: true })]);
}
