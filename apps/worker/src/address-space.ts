// Shares the address space that `ulimit -v` allows between the threads and their shards. V8 ends the
// whole process when it cannot reserve addresses, so they must be counted beforehand.
import {
  addressesInUseBytes,
  addressLimitBytes,
  describeAddressLimit,
  EpisweepError,
  formatBytes,
} from '@episweep/model';
import type { ResourceLimits } from 'node:worker_threads';

const MIB: number = 1024 * 1024;

/** A thread's compiled code takes a few MiB, for which V8 would reserve 512. */
const LIMITED_THREAD: ResourceLimits = { codeRangeSizeMb: 24, maxYoungGenerationSizeMb: 12 };

/** A thread's code range, stack, heap and first kernels. */
const THREAD_BYTES: number = 80 * MIB;

/** What the main thread takes on top of what it has at the start. */
const MAIN_THREAD_BYTES: number = 192 * MIB;

/** The threads get at most this share of the free addresses, and their shards the rest. */
const THREADS_SHARE: number = 0.6;

/** Only this share of that rest is offered, because a kernel reserves more than it uses. */
const SHARDS_SHARE: number = 0.75;

/** glibc reserves this much for each arena of `malloc`, and makes eight of them for each core. */
const ARENA_BYTES: number = 64 * MIB;
const ARENAS_SHARE: number = 1 / 64;

let freeAtStartBytes: number | undefined;

/** The addresses for threads and shards. They are measured once, before any thread has started. */
function freeBytes(): number {
  if (addressLimitBytes() === Infinity) return Infinity;
  return (freeAtStartBytes ??=
    (1 - ARENAS_SHARE) * addressLimitBytes() - addressesInUseBytes() - MAIN_THREAD_BYTES);
}

/** The value for MALLOC_ARENA_MAX under a limit. The first arena reserves nothing. */
export function mostArenas(): number {
  return 1 + Math.floor((ARENAS_SHARE * addressLimitBytes()) / ARENA_BYTES);
}

export function mostThreads(): number {
  return Math.max(1, Math.floor((THREADS_SHARE * freeBytes()) / THREAD_BYTES));
}

/** The addresses left for shards, when this many threads are asked for. */
export function shardAddressBytes(threads: number): number {
  return SHARDS_SHARE * (freeBytes() - Math.min(threads, mostThreads()) * THREAD_BYTES);
}

/** What each thread may reserve. */
export function threadLimits(): ResourceLimits | undefined {
  return addressLimitBytes() < Infinity ? LIMITED_THREAD : undefined;
}

/** Throws if not even one thread fits. */
export function checkAddressSpace(): void {
  const missingBytes = THREAD_BYTES / THREADS_SHARE - freeBytes();
  if (missingBytes <= 0) return;
  const enough = formatBytes(addressLimitBytes() + missingBytes + MAIN_THREAD_BYTES);
  throw new EpisweepError(
    'input',
    `episweep cannot simulate within ${describeAddressLimit()}: raise it to ${enough} or more`,
  );
}
