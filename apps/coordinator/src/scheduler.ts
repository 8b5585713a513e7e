import {
  type BlockRequest,
  halveShard,
  type SubstrateQueue,
  type PlannedShard,
} from '@episweep/study';
import { SubstrateQueues } from './substrate-queues.js';

/**
 * A shard is given up after the model has thrown an error on it this many times. Losing a worker
 * does not count.
 */
export const MAX_TRIES: number = 3;

/**
 * A shard is a straggler once it has taken this many times as long as expected, judging by the
 * shards finished so far.
 */
const STRAGGLER_FACTOR: number = 3;

/**
 * No shard is a straggler before this time, because starting a copy would cost more than waiting.
 */
const STRAGGLER_MIN_MS: number = 2000;

/** At most this many workers run the same shard at once. */
const MAX_COPIES: number = 3;

/** A shard from the time it leaves its queue until it is finished or given up. */
export interface Task {
  readonly id: number;
  readonly shard: PlannedShard;
  /** The workers that are running the shard, each with the time at which it was assigned. */
  readonly holders: Map<WorkerState, number>;
  readonly failedOn: WorkerState[];
  /** The point that was running, according to the latest heartbeat. */
  runningPoint?: BlockRequest;
}

export interface FailedShard {
  readonly shard: PlannedShard;
  readonly error: string;
}

/** What the scheduler knows about one worker. */
export class WorkerState {
  /** The tasks that the worker is running, by id. */
  readonly held: Map<number, Task> = new Map();
  /**
   * The keys of the substrates that the worker has used and may still have cached, the latest last.
   */
  readonly substrateKeys: Set<string> = new Set();
  shardsDone: number = 0;
  heardAtMs: number = 0;
  /**
   * Whether the worker has been silent for longer than the lease. It then gets no new shard, but
   * its results are still accepted.
   */
  silent: boolean = false;

  constructor(
    readonly name: string,
    readonly threads: number,
    readonly memoryBytes: number,
    readonly link: { assign(task: Task): void; cancel(task: Task): void },
  ) {}
}

/**
 * Decides which worker runs which shard (a few seconds of simulation, sent as a unit). The
 * scheduler has no socket and no clock: it is told what happened and when, and sends its decisions
 * through each worker's `link`.
 */
export class Scheduler {
  readonly workers: Set<WorkerState> = new Set();
  /** Workers with a thread to spare, the longest waiting first. */
  private readonly idle: Set<WorkerState> = new Set();
  private queues: SubstrateQueues = new SubstrateQueues([]);
  private readonly unfinished: Set<Task> = new Set();
  /** Unfinished tasks that no responsive worker is running. */
  private readonly waiting: Set<Task> = new Set();
  private nextId: number = 1;
  /** The estimated and the real time of all finished shards, whose ratio corrects the estimates. */
  private estimatedMs: number = 0;
  private elapsedMs: number = 0;

  constructor(private readonly leaseMs: number) {}

  /** Whether every shard of the round is finished or given up. */
  get done(): boolean {
    return this.queues.isEmpty && this.unfinished.size === 0;
  }

  /** The task that has been running the longest, and when it was assigned. */
  get oldest(): { task: Task; sinceMs: number } | undefined {
    let oldest: { task: Task; sinceMs: number } | undefined;
    for (const task of this.unfinished)
      for (const sinceMs of task.holders.values())
        if (!oldest || sinceMs < oldest.sinceMs) oldest = { task, sinceMs };
    return oldest;
  }

  startRound(queues: readonly SubstrateQueue[]): void {
    this.queues = new SubstrateQueues(queues);
  }

  join(worker: WorkerState, nowMs: number): void {
    this.workers.add(worker);
    worker.heardAtMs = nowMs;
    this.updateIdle(worker);
  }

  leave(worker: WorkerState): void {
    this.workers.delete(worker);
    for (const task of worker.held.values()) {
      this.takeBack(task, worker);
      this.requeueIfOrphaned(task);
    }
    this.updateIdle(worker);
  }

  /**
   * Records a message from a worker. Any message shows that the worker is alive, so it keeps its
   * shards.
   */
  heard(worker: WorkerState, nowMs: number): void {
    worker.heardAtMs = nowMs;
    if (!worker.silent) return;
    worker.silent = false;
    for (const task of worker.held.values()) this.waiting.delete(task);
    this.updateIdle(worker);
  }

  finished(worker: WorkerState, task: Task, nowMs: number): void {
    worker.shardsDone++;
    this.estimatedMs += 1000 * task.shard.seconds;
    this.elapsedMs += nowMs - (task.holders.get(worker) ?? nowMs);
    this.takeBack(task, worker);
    this.removeTask(task);
  }

  /** Returns whether the shard is now given up. */
  failed(worker: WorkerState, task: Task): boolean {
    this.takeBack(task, worker);
    if (task.shard.requests.length > 1) {
      // Split the shard, so that one failing point does not make the shard's other points fail too.
      this.removeTask(task);
      for (const half of halveShard(task.shard)) this.enqueue(half);
      return false;
    }
    const givenUp = task.failedOn.push(worker) >= MAX_TRIES;
    if (givenUp) this.removeTask(task);
    else this.requeueIfOrphaned(task);
    return givenUp;
  }

  /**
   * Marks the workers that have sent nothing for longer than the lease, frees their shards for
   * others, and returns those workers.
   */
  expire(nowMs: number): WorkerState[] {
    const expired = [...this.workers].filter(
      ({ silent, heardAtMs }) => !silent && nowMs - heardAtMs > this.leaseMs,
    );
    for (const worker of expired) {
      worker.silent = true;
      this.updateIdle(worker);
      for (const task of worker.held.values()) this.requeueIfOrphaned(task);
    }
    return expired;
  }

  /** Gives waiting shards to idle workers, in turn. */
  assignShards(nowMs: number): void {
    // A worker that still has a free thread rejoins the end of the set, so the loop reaches it
    // again.
    for (const worker of this.idle) {
      if (this.waiting.size === 0 && this.queues.isEmpty) return;
      const task = this.waitingTaskFor(worker) ?? this.newTaskFor(worker);
      if (task) this.give(task, worker, nowMs);
    }
  }

  /** At the end of a round, gives idle workers copies of the shards that are taking too long. */
  copyStragglers(nowMs: number): void {
    if (!this.queues.isEmpty || this.estimatedMs === 0) return;
    const elapsedPerEstimated = this.elapsedMs / this.estimatedMs;
    for (const task of this.unfinished) {
      if (this.idle.size === 0) return;
      const patienceMs = Math.max(
        STRAGGLER_MIN_MS,
        STRAGGLER_FACTOR * elapsedPerEstimated * 1000 * task.shard.seconds,
      );
      const isLate = [...task.holders.values()].every((sinceMs) => nowMs - sinceMs > patienceMs);
      if (!isLate || task.holders.size >= MAX_COPIES) continue;
      for (const worker of this.idle) {
        if (!this.mayRun(worker, task)) continue;
        this.give(task, worker, nowMs);
        break;
      }
    }
  }

  private mayRun(worker: WorkerState, task: Task): boolean {
    if (task.holders.has(worker) || !hasMemoryFor(worker, task.shard)) return false;
    // The fault may lie with the machine, so another worker gets the next try if there is one.
    const hasFailed = (other: WorkerState): boolean => task.failedOn.includes(other);
    return (
      !hasFailed(worker) || [...this.workers].every((other) => other.silent || hasFailed(other))
    );
  }

  private give(task: Task, worker: WorkerState, nowMs: number): void {
    this.waiting.delete(task);
    task.holders.set(worker, nowMs);
    worker.held.set(task.id, task);
    this.idle.delete(worker);
    this.updateIdle(worker);
    worker.link.assign(task);
  }

  private waitingTaskFor(worker: WorkerState): Task | undefined {
    for (const task of this.waiting) if (this.mayRun(worker, task)) return task;
    return undefined;
  }

  private newTaskFor(worker: WorkerState): Task | undefined {
    const shard = this.queues.takeShard(worker.substrateKeys, (next) => hasMemoryFor(worker, next));
    return shard && this.enqueue(shard);
  }

  private enqueue(shard: PlannedShard): Task {
    const task: Task = { id: this.nextId++, shard, holders: new Map(), failedOn: [] };
    this.unfinished.add(task);
    this.waiting.add(task);
    return task;
  }

  private takeBack(task: Task, worker: WorkerState): void {
    task.holders.delete(worker);
    worker.held.delete(task.id);
    this.updateIdle(worker);
  }

  private requeueIfOrphaned(task: Task): void {
    if ([...task.holders.keys()].every(({ silent }) => silent)) this.waiting.add(task);
  }

  private removeTask(task: Task): void {
    this.unfinished.delete(task);
    this.waiting.delete(task);
    for (const worker of task.holders.keys()) {
      this.takeBack(task, worker);
      worker.link.cancel(task);
    }
  }

  private updateIdle(worker: WorkerState): void {
    const hasRoom = this.workers.has(worker) && !worker.silent && worker.held.size < worker.threads;
    if (hasRoom) this.idle.add(worker);
    else this.idle.delete(worker);
  }
}

/**
 * Whether a shard fits into a worker's memory beside those it is running, with a shared substrate
 * counted once. A worker that runs nothing gets even a shard that is too large, so that it reports
 * the lack of memory.
 */
function hasMemoryFor({ held, memoryBytes }: WorkerState, next: PlannedShard): boolean {
  const counted = new Set<string>();
  let total = 0;
  for (const { bytes, lasting } of [next, ...Array.from(held.values(), ({ shard }) => shard)]) {
    total += lasting && counted.has(lasting.key) ? bytes - lasting.bytes : bytes;
    if (lasting) counted.add(lasting.key);
  }
  return held.size === 0 || total <= memoryBytes;
}
