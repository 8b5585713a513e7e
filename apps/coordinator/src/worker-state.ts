// What the scheduler knows about each worker, and about each shard that is under way.
import type { BlockRequest, PlannedShard } from '@episweep/study';
import type { Suspicion } from './suspicion.js';

/** A shard from the time it leaves its queue until it is finished, cut or given up. */
export interface Task {
  readonly id: number;
  readonly shard: PlannedShard;
  /** The workers that have been given the shard. */
  readonly holders: Map<WorkerState, Holding>;
  /** How often these blocks have been in a shard that failed, or whose worker died. */
  readonly setbacks: number;
  /** The workers on which the model threw an error on this one block. */
  readonly failedOn: WorkerState[];
  /** Set once a worker has died while it held these blocks. */
  suspicion?: Suspicion;
  /** The point that was running, according to the latest heartbeat. */
  runningPoint?: BlockRequest;
}

/** How one worker holds a task. */
export interface Holding {
  readonly sinceMs: number;
  /** On how many threads the shard may run. */
  readonly pieces: number;
  /** The forecast time until the result, with that of the shards that the worker must run first. */
  readonly forecastSeconds: number;
}

/** What a worker says of itself when it connects. */
export interface WorkerTraits {
  readonly name: string;
  readonly threads: number;
  readonly memoryBytes: number;
  /** Whether it merges blocks, runs one shard on several threads, and queues shards. */
  readonly takesSpans: boolean;
  /** Names the worker's process. Empty for a worker that never says goodbye. */
  readonly instance: string;
}

export interface WorkerLink {
  assign(task: Task, pieces: number): void;
  cancel(task: Task): void;
}

export class WorkerState {
  /** The tasks that the worker has been given, by id. */
  readonly held: Map<number, Task> = new Map();
  /**
   * The keys of the substrates that the worker has used and may still have cached, the latest last.
   */
  readonly substrateKeys: Set<string> = new Set();
  /** The pieces of all held tasks. Those beyond the number of threads wait at the worker. */
  pieces: number = 0;
  shardsDone: number = 0;
  joinedAtMs: number = 0;
  heardAtMs: number = 0;
  /**
   * Whether the worker has been silent for longer than the lease. It then gets no new shard, but
   * its results are still accepted.
   */
  silent: boolean = false;

  constructor(
    readonly traits: WorkerTraits,
    readonly link: WorkerLink,
  ) {}

  get freeThreads(): number {
    return Math.max(0, this.traits.threads - this.pieces);
  }

  hold(task: Task, pieces: number, sinceMs: number): void {
    const { shard } = task;
    let seconds = shard.seconds;
    if (pieces > this.freeThreads)
      for (const other of this.held.values()) seconds += other.shard.seconds;
    const forecastSeconds = Math.max(shard.seconds / pieces, seconds / this.traits.threads);
    task.holders.set(this, { sinceMs, pieces, forecastSeconds });
    this.held.set(task.id, task);
    this.pieces += pieces;
  }

  release(task: Task): void {
    this.pieces -= task.holders.get(this)?.pieces ?? 0;
    task.holders.delete(this);
    this.held.delete(task.id);
  }

  /**
   * On how many threads a shard can run without exceeding the worker's memory, beside the shards
   * that it holds. A worker that holds nothing gets even a shard that is too large, so that it
   * reports the lack of memory.
   */
  threadsWithMemoryFor(next: PlannedShard): number {
    const { threads, memoryBytes } = this.traits;
    // Threads share a lasting substrate, and each needs the rest for itself.
    const lasting = new Map<string, number>();
    const ownBytes = ({ bytes, batch: { lastingKey, substrate } }: PlannedShard): number => {
      if (lastingKey === undefined) return bytes;
      lasting.set(lastingKey, substrate.bytes);
      return bytes - substrate.bytes;
    };
    const nextBytes = ownBytes(next);
    let [heldBytes, largest] = [0, nextBytes];
    for (const { shard, holders } of this.held.values()) {
      heldBytes += ownBytes(shard) * (holders.get(this)?.pieces ?? 0);
      largest = Math.max(largest, ownBytes(shard));
    }
    const room = [...lasting.values()].reduce((left, bytes) => left - bytes, memoryBytes);
    if (threads * largest <= room) return threads;
    const fitting = room < heldBytes ? 0 : Math.floor((room - heldBytes) / Math.max(1, nextBytes));
    return Math.min(threads, Math.max(this.held.size === 0 ? 1 : 0, fitting));
  }
}
