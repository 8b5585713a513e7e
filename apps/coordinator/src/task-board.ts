import type { PlannedShard } from '@episweep/study';
import type { WorkerPool } from './worker-pool.js';
import type { Task, WorkerState } from './worker-state.js';

/** The shards that have left their queues: who holds each, and which wait for another worker. */
export class TaskBoard {
  readonly unfinished: Set<Task> = new Set();
  /** The forecast CPU time of the waiting tasks. */
  waitingSeconds: number = 0;
  waitingCount: number = 0;
  /** The tasks that no responsive worker holds, by their number of setbacks. */
  private readonly waitingSets: Set<Task>[] = [];
  private nextId: number = 1;

  constructor(private readonly pool: WorkerPool) {}

  /** Those with most setbacks come first, so that one fault is followed to its block before the next. */
  *waiting(): Generator<Task, void> {
    for (let setbacks = this.waitingSets.length - 1; setbacks >= 0; setbacks--)
      yield* this.waitingSets[setbacks] ?? [];
  }

  /** Adds a waiting task, which has the history of `parent` if it was cut from that. */
  add(shard: PlannedShard, parent?: Task): Task {
    const task: Task = {
      id: this.nextId++,
      shard,
      holders: new Map(),
      setbacks: parent?.setbacks ?? 0,
      failedOn: [...(parent?.failedOn ?? [])],
      suspicion: parent?.suspicion,
    };
    this.unfinished.add(task);
    this.setWaiting(task, true);
    return task;
  }

  give(task: Task, worker: WorkerState, pieces: number, nowMs: number): void {
    this.setWaiting(task, false);
    this.pool.change(worker, () => worker.hold(task, pieces, nowMs));
    worker.link.assign(task, pieces);
  }

  takeBack(task: Task, worker: WorkerState): void {
    this.pool.change(worker, () => worker.release(task));
  }

  /** Must be called when a task has lost a holder, or when one has fallen silent or come back. */
  updateWaiting(task: Task): void {
    this.setWaiting(
      task,
      [...task.holders.keys()].every(({ silent }) => silent),
    );
  }

  /** Any worker that still holds the task is told to stop. */
  remove(task: Task): void {
    this.unfinished.delete(task);
    this.setWaiting(task, false);
    for (const worker of task.holders.keys()) {
      this.takeBack(task, worker);
      worker.link.cancel(task);
    }
  }

  private setWaiting(task: Task, isWaiting: boolean): void {
    const set = (this.waitingSets[task.setbacks] ??= new Set());
    if (set.has(task) === isWaiting) return;
    if (isWaiting) set.add(task);
    else set.delete(task);
    this.waitingCount += isWaiting ? 1 : -1;
    this.waitingSeconds += isWaiting ? task.shard.seconds : -task.shard.seconds;
    if (this.waitingCount === 0) this.waitingSeconds = 0;
  }
}
