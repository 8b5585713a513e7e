// Deals with shards on which the model throws an error, or whose worker dies. Such a shard is cut
// into parts until the block at fault is found. Only that is given up, or at most its point.
import type { BlockRequest, PlannedShard } from '@episweep/study';
import { afterDeath, condemnedAtMs, type Death, describeDeaths } from './suspicion.js';
import type { TaskBoard } from './task-board.js';
import type { Task, WorkerState } from './worker-state.js';

/** A block is given up after the model has thrown an error on it this many times. */
export const MAX_TRIES: number = 3;

/** A whole point is given up after so many of its blocks have been given up for errors. */
export const MOST_FAILED_BLOCKS: number = 8;

/** The same where a try takes `SLOW_FAILURE_MS` or more, as when a program hangs until its timeout. */
export const MOST_SLOWLY_FAILED_BLOCKS: number = 2;
const SLOW_FAILURE_MS: number = 1000;

const PARTS: number = 16;

/** A block that failed on every try. */
export interface Failure {
  readonly request: BlockRequest;
  readonly block: number;
  readonly error: string;
  /** Whether the point's other unfinished blocks are given up with it. */
  readonly endsPoint: boolean;
}

export class Setbacks {
  /** The latest death of each worker's process, in case it connects again. */
  private readonly deaths: Map<string, Death> = new Map();
  /** For each point's key, how many of its blocks have been given up. */
  private readonly failedBlocks: Map<string, number> = new Map();
  private readonly endedPoints: Set<string> = new Set();
  /** Blocks that will be given up, unless their last worker turns out to be alive. */
  private readonly condemned: Set<Task> = new Set();

  constructor(
    private readonly board: TaskBoard,
    private readonly gaveUp: (failure: Failure) => void,
  ) {}

  /** The task must have been taken back from the worker, which had held it for `heldMs`. */
  threw(task: Task, worker: WorkerState, error: string, heldMs: number): void {
    if (task.shard.isSingle && task.failedOn.push(worker) >= MAX_TRIES) {
      const { key } = task.shard.requests[0];
      const failedBlocks = (this.failedBlocks.get(key) ?? 0) + 1;
      this.failedBlocks.set(key, failedBlocks);
      const most = heldMs >= SLOW_FAILURE_MS ? MOST_SLOWLY_FAILED_BLOCKS : MOST_FAILED_BLOCKS;
      this.giveUp(task, error, failedBlocks >= most);
    } else {
      this.retryInParts(task);
    }
  }

  /** The tasks must have been taken back from the worker. */
  died({ traits }: WorkerState, held: readonly Task[], nowMs: number): void {
    const death = { name: traits.name, atMs: nowMs, hasReturned: false };
    this.deaths.set(traits.instance, death);
    for (const task of held) {
      const { isSingle } = task.shard;
      task.suspicion = afterDeath(task.suspicion, death, { held: held.length, isSingle });
      // A copy that is running elsewhere may be about to finish.
      if (task.holders.size === 0) this.retryInParts(task);
      else this.board.updateWaiting(task);
    }
  }

  /** A worker has connected. If its process was thought to have died, nothing killed it. */
  connected({ traits }: WorkerState): void {
    const death = this.deaths.get(traits.instance);
    if (death) death.hasReturned = true;
    this.deaths.delete(traits.instance);
    for (const task of this.condemned)
      if (condemnedAtMs(task.suspicion) === undefined) this.condemned.delete(task);
  }

  giveUpKillers(nowMs: number): void {
    for (const task of this.condemned) {
      const { suspicion } = task;
      if (!suspicion || nowMs < (condemnedAtMs(suspicion) ?? Infinity)) continue;
      this.condemned.delete(task);
      // Another block of the same point may have been given up first.
      if (this.board.unfinished.has(task)) this.giveUp(task, describeDeaths(suspicion), true);
    }
  }

  /** Whether a shard has a point that is about to be given up, and would only kill another worker. */
  isOnHold({ requests }: PlannedShard): boolean {
    for (const { shard } of this.condemned) if (requests.includes(shard.requests[0])) return true;
    return false;
  }

  /** The shard without the points that are given up, as a list of one or none. */
  withoutEndedPoints(shard: PlannedShard): PlannedShard[] {
    if (this.endedPoints.size === 0) return [shard];
    const points = shard.points.filter(({ request }) => !this.endedPoints.has(request.key));
    if (points.length === shard.points.length) return [shard];
    return points.length > 0 ? [shard.withPoints(points)] : [];
  }

  private retryInParts(task: Task): void {
    this.board.remove(task);
    const parent = { ...task, setbacks: task.setbacks + 1 };
    for (const shard of this.withoutEndedPoints(task.shard)) {
      const byPoints = shard.dividePoints(PARTS);
      const blockParts = Math.floor(PARTS / byPoints.length);
      for (const part of byPoints.flatMap((some) => some.divideBlocks(blockParts))) {
        const added = this.board.add(part, parent);
        if (condemnedAtMs(added.suspicion) !== undefined) this.condemned.add(added);
      }
    }
  }

  private giveUp(task: Task, error: string, endsPoint: boolean): void {
    const { board } = this;
    const [[request], [{ block }]] = [task.shard.requests, task.shard.spans];
    board.remove(task);
    if (endsPoint) this.endedPoints.add(request.key);
    for (const other of endsPoint ? [...board.unfinished] : []) {
      const left = this.withoutEndedPoints(other.shard);
      if (left[0] === other.shard) continue;
      board.remove(other);
      for (const shard of left) board.add(shard, other);
    }
    this.gaveUp({ request, block, error, endsPoint });
  }
}
