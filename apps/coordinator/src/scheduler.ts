import type { PlannedShard, SubstrateQueue } from '@episweep/study';
import { Calibration } from './calibration.js';
import { type Failure, Setbacks } from './setbacks.js';
import { type Cut, cutShard, isWorthQueueing, type CampaignLoad } from './shard-size.js';
import { SubstrateQueues } from './substrate-queues.js';
import { isFairTrial, mostShardsHeld } from './suspicion.js';
import { TaskBoard } from './task-board.js';
import { WorkerPool } from './worker-pool.js';
import type { Task, WorkerState } from './worker-state.js';

/** A shard is a straggler once it has taken this many times as long as expected. */
const STRAGGLER_FACTOR: number = 3;

/**
 * No shard is a straggler before this time, because starting a copy would cost more than waiting.
 */
const STRAGGLER_MIN_MS: number = 2000;

/** At most this many workers run the same shard at once. */
const MAX_COPIES: number = 3;

/** A worker is offered at most so many waiting tasks at a time. After many deaths there are thousands. */
const MOST_OFFERS: number = 256;

/**
 * Decides which worker runs which shard (some seconds of simulation, sent as a unit). The scheduler
 * has no socket and no clock: it is told what happened and when, and sends its decisions through
 * each worker's `link`.
 */
export class Scheduler {
  private readonly pool: WorkerPool = new WorkerPool();
  private readonly board: TaskBoard = new TaskBoard(this.pool);
  private readonly queues: SubstrateQueues = new SubstrateQueues();
  private readonly calibration: Calibration = new Calibration();
  private readonly setbacks: Setbacks;

  constructor(
    private readonly leaseMs: number,
    gaveUp: (failure: Failure) => void,
  ) {
    this.setbacks = new Setbacks(this.board, gaveUp);
  }

  get workers(): ReadonlySet<WorkerState> {
    return this.pool.all;
  }

  /** The task that has been held the longest, when it was assigned, and how long it should take. */
  get oldest(): { task: Task; sinceMs: number; forecastSeconds: number } | undefined {
    let oldest: Scheduler['oldest'];
    for (const task of this.board.unfinished)
      for (const holding of task.holders.values())
        if (!oldest || holding.sinceMs < oldest.sinceMs) oldest = { task, ...holding };
    const factor = oldest ? this.calibration.factorOf(oldest.task.shard.batch) : 1;
    return oldest && { ...oldest, forecastSeconds: factor * oldest.forecastSeconds };
  }

  add(queues: readonly SubstrateQueue[]): void {
    for (const queue of queues) this.queues.add(queue);
  }

  join(worker: WorkerState, nowMs: number): void {
    worker.joinedAtMs = worker.heardAtMs = nowMs;
    this.pool.add(worker);
    this.setbacks.connected(worker);
  }

  /** A worker has said goodbye, or was sent away. Its shards are not to blame. */
  leave(worker: WorkerState): void {
    for (const task of this.remove(worker)) this.board.updateWaiting(task);
  }

  /** A worker's connection has ended without a goodbye. Returns the shards that may have killed it. */
  lose(worker: WorkerState, nowMs: number): PlannedShard[] {
    if (worker.held.size === 0 || !this.pool.mayHaveDied(worker)) {
      this.leave(worker);
      return [];
    }
    const held = this.remove(worker);
    this.setbacks.died(worker, held, nowMs);
    return held.map(({ shard }) => shard);
  }

  /**
   * Records a message from a worker. Any message shows that the worker is alive, so it keeps its
   * shards.
   */
  heard(worker: WorkerState, nowMs: number): void {
    worker.heardAtMs = nowMs;
    if (worker.silent) this.setSilent(worker, false);
  }

  /** `threadSeconds` is the time that the worker's threads took, or 0 if it does not say. */
  finished(worker: WorkerState, task: Task, nowMs: number, threadSeconds: number): void {
    worker.shardsDone++;
    const elapsedMs = nowMs - (task.holders.get(worker)?.sinceMs ?? nowMs);
    this.calibration.add(task.shard, threadSeconds || elapsedMs / 1000);
    this.board.takeBack(task, worker);
    this.board.remove(task);
  }

  /** The model has thrown an error. */
  failed(worker: WorkerState, task: Task, error: string, nowMs: number): void {
    const heldMs = nowMs - (task.holders.get(worker)?.sinceMs ?? nowMs);
    this.board.takeBack(task, worker);
    this.setbacks.threw(task, worker, error, heldMs);
  }

  /**
   * Marks the workers that have sent nothing for longer than the lease, frees their shards for
   * others, and returns those workers. It also gives up the blocks that kill their workers.
   */
  expire(nowMs: number): WorkerState[] {
    const expired = [...this.pool.all].filter(
      ({ silent, heardAtMs }) => !silent && nowMs - heardAtMs > this.leaseMs,
    );
    for (const worker of expired) this.setSilent(worker, true);
    this.setbacks.giveUpKillers(nowMs);
    return expired;
  }

  /** Gives shards to the workers with free threads, in turn, and then to those that will soon have some. */
  assignShards(nowMs: number): void {
    // A worker that still has room rejoins the end of its set, so the loop reaches it again.
    for (const worker of this.pool.idle) {
      if (this.board.waitingCount === 0 && this.queues.isEmpty) return;
      if (!this.giveWaiting(worker, nowMs)) this.giveQueued(worker, nowMs);
    }
    for (const worker of this.pool.withoutNextShard) if (!this.giveQueued(worker, nowMs)) return;
  }

  /** When the queues are empty, gives idle workers copies of the shards that are taking too long. */
  copyStragglers(nowMs: number): void {
    if (!this.queues.isEmpty || !this.calibration.hasMeasured) return;
    for (const task of this.board.unfinished) {
      if (this.pool.idle.size === 0) return;
      const { shard, holders } = task;
      const msPerSecond = 1000 * STRAGGLER_FACTOR * this.calibration.factorOf(shard.batch);
      const isLate = [...holders.values()].every(
        ({ sinceMs, forecastSeconds }) =>
          nowMs - sinceMs > Math.max(STRAGGLER_MIN_MS, msPerSecond * forecastSeconds),
      );
      if (!isLate || holders.size === 0 || holders.size >= MAX_COPIES) continue;
      for (const worker of this.pool.idle) {
        const threads = Math.min(worker.freeThreads, this.threadsFor(worker, shard, task));
        if (threads === 0 || !(worker.traits.takesSpans || shard.isConsecutive)) continue;
        this.board.give(task, worker, Math.min(threads, shard.blockCount), nowMs);
        break;
      }
    }
  }

  private get load(): CampaignLoad {
    const { calibration, pool, queues, board } = this;
    const { threads, freeThreads } = pool;
    const queuedSeconds = queues.seconds + board.waitingSeconds;
    return { calibration, queuedSeconds, workers: pool.all.size, threads, freeThreads };
  }

  /** Returns whether the worker got a task. */
  private giveWaiting(worker: WorkerState, nowMs: number): boolean {
    let offered = 0;
    for (const task of this.board.waiting()) {
      if (++offered > MOST_OFFERS) break;
      const cut = this.cutFor(worker, task.shard, nowMs, task);
      if (!cut) continue;
      const isWhole = cut.rest.length === 0;
      if (!isWhole) this.board.remove(task);
      for (const shard of cut.rest) this.board.add(shard, task);
      this.board.give(isWhole ? task : this.board.add(cut.shard, task), worker, cut.pieces, nowMs);
      return true;
    }
    return false;
  }

  /** Returns false if the queues have too little left for a worker like this. */
  private giveQueued(worker: WorkerState, nowMs: number): boolean {
    for (let offer; (offer = this.queues.offer(worker.substrateKeys));) {
      const live = this.setbacks.withoutEndedPoints(offer.shard);
      if (live[0] !== offer.shard) {
        offer.take(live);
        continue;
      }
      if (!this.hasWorkerWithMemoryFor(offer.shard)) {
        // It must not hold up the shards behind it.
        offer.take([]);
        this.board.add(offer.shard);
        continue;
      }
      if (worker.freeThreads === 0 && !this.mayQueue(offer.shard)) return false;
      const cut = this.cutFor(worker, offer.shard, nowMs);
      if (cut) {
        offer.take(cut.rest);
        this.board.give(this.board.add(cut.shard), worker, cut.pieces, nowMs);
      }
      return true;
    }
    return false;
  }

  /** Waiting tasks go only to free threads, which would never appear if workers were kept stocked. */
  private mayQueue(shard: PlannedShard): boolean {
    return this.board.waitingCount === 0 && isWorthQueueing(shard, this.load);
  }

  private cutFor(
    worker: WorkerState,
    shard: PlannedShard,
    nowMs: number,
    task?: Task,
  ): Cut | undefined {
    const { takesSpans } = worker.traits;
    const room = !takesSpans ? 1 : this.mayQueue(shard) ? Infinity : worker.freeThreads;
    const threads = Math.min(room, this.threadsFor(worker, shard, task));
    const ageSeconds = (nowMs - worker.joinedAtMs) / 1000;
    return threads > 0
      ? cutShard(shard, { threads, ageSeconds, takesSpans }, this.load)
      : undefined;
  }

  /** On how many of a worker's threads a shard may run. `task` is the shard's, if it has one yet. */
  private threadsFor(worker: WorkerState, shard: PlannedShard, task?: Task): number {
    let mostHeld = mostShardsHeld(task?.suspicion);
    for (const { suspicion } of worker.held.values())
      mostHeld = Math.min(mostHeld, mostShardsHeld(suspicion));
    if (worker.held.size >= mostHeld || this.setbacks.isOnHold(shard)) return 0;
    if (task && !this.mayRetry(worker, task)) return 0;
    if (shard.bytes > worker.traits.memoryBytes && !this.isLastResort(shard)) return 0;
    return worker.threadsWithMemoryFor(shard);
  }

  /** The fault may lie with a machine, so a task that has had setbacks goes to a worker that is above suspicion. */
  private mayRetry(worker: WorkerState, { shard, holders, failedOn, suspicion }: Task): boolean {
    const isSound = (other: WorkerState): boolean =>
      !failedOn.includes(other) && isFairTrial(suspicion, other);
    const isBetter = (other: WorkerState): boolean =>
      isSound(other) && shard.bytes <= other.traits.memoryBytes;
    return !holders.has(worker) && (isSound(worker) || !this.pool.hasResponsive(isBetter));
  }

  private hasWorkerWithMemoryFor({ bytes }: PlannedShard): boolean {
    return this.pool.hasResponsive(({ traits }) => bytes <= traits.memoryBytes);
  }

  /**
   * A worker that gets a shard for which it lacks the memory says so, and ends. So it gets one only
   * when all else is done, and no other worker could run it.
   */
  private isLastResort(shard: PlannedShard): boolean {
    const { queues, board } = this;
    const isAllElseDone = queues.isEmpty && board.waitingCount === board.unfinished.size;
    return isAllElseDone && !this.hasWorkerWithMemoryFor(shard);
  }

  private setSilent(worker: WorkerState, silent: boolean): void {
    this.pool.change(worker, () => (worker.silent = silent));
    for (const task of worker.held.values()) this.board.updateWaiting(task);
  }

  /** Returns the tasks that the worker held. */
  private remove(worker: WorkerState): Task[] {
    const held = [...worker.held.values()];
    this.pool.delete(worker);
    for (const task of held) this.board.takeBack(task, worker);
    return held;
  }
}
