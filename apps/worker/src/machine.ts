import { availableParallelism, totalmem } from 'node:os';
import { EpisweepError } from '@episweep/core';

const MIB: number = 1024 * 1024;

/** Node itself, with gRPC and Arrow loaded, and each thread before it simulates. */
export const PROCESS_BYTES: number = 100 * MIB;
export const THREAD_BYTES: number = 20 * MIB;

export function availableThreads(): number {
  return availableParallelism();
}

/** The memory left for shards in a worker with this many threads. */
export function availableMemoryBytes(threads: number): number {
  const limit = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(0, limit - PROCESS_BYTES - threads * THREAD_BYTES);
}

export function checkMemory(shardBytes: number, memoryBytes: number): void {
  if (shardBytes <= memoryBytes) return;
  throw new EpisweepError(
    'input',
    `a shard of this campaign needs about ${Math.ceil(shardBytes / MIB)} MiB of memory, and this ` +
      `worker has ${Math.floor(memoryBytes / MIB)} MiB to give. Use a smaller system or more memory.`,
  );
}
