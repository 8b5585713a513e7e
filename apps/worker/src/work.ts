import { setTimeout as sleep } from 'node:timers/promises';
import { type Catalogue, EpisweepError } from '@episweep/core';
import type { Access } from '@episweep/protocol';
import { status } from '@grpc/grpc-js';
import { attend } from './attend.js';
import { availableMemoryBytes } from './machine.js';
import { Pool } from './pool.js';

export interface WorkOptions {
  readonly catalogue: Catalogue;
  /** A module whose default export is `threadFor(catalogue)`. */
  readonly threadFile: string;
  readonly threads: number;
  readonly access: Access;
  readonly signal: AbortSignal;
}

/** Works for a coordinator until its campaign ends. Returns whether the campaign is complete. */
export async function work(options: WorkOptions): Promise<boolean> {
  const { catalogue, threads, access, signal } = options;
  const pool = new Pool(options.threadFile, threads);
  const memoryBytes = availableMemoryBytes(threads);
  try {
    for (;;) {
      signal.throwIfAborted();
      const ending = await attend(access, {
        catalogue,
        threads,
        memoryBytes,
        pool,
        signal,
        welcomed() {},
      });
      if (ending.finished) return ending.complete;
      if (ending.code !== status.UNAVAILABLE) {
        throw new EpisweepError(
          'failure',
          `the coordinator at ${access.address} refused this worker: ${ending.details}`,
        );
      }
      await sleep(250, undefined, { signal });
    }
  } finally {
    await pool.close();
  }
}
