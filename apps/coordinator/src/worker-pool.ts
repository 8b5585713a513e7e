import type { WorkerState } from './worker-state.js';

/** The connected workers, sorted by whether they have room for another shard. */
export class WorkerPool {
  readonly all: Set<WorkerState> = new Set();
  /** Responsive workers with a thread to spare, the longest waiting first. */
  readonly idle: Set<WorkerState> = new Set();
  /** Responsive workers whose threads are all busy, but that have no shard to follow. */
  readonly withoutNextShard: Set<WorkerState> = new Set();
  /** The threads of the responsive workers, and how many of them have nothing to do. */
  threads: number = 0;
  freeThreads: number = 0;

  add(worker: WorkerState): void {
    this.change(worker, () => this.all.add(worker));
  }

  delete(worker: WorkerState): void {
    this.change(worker, () => this.all.delete(worker));
  }

  hasResponsive(test: (worker: WorkerState) => boolean): boolean {
    for (const worker of this.all) if (!worker.silent && test(worker)) return true;
    return false;
  }

  /**
   * Whether a lost connection may mean that the worker has died. It may have noticed the loss before
   * we did, and have connected again.
   */
  mayHaveDied(worker: WorkerState): boolean {
    const { instance } = worker.traits;
    for (const other of this.all)
      if (other !== worker && other.traits.instance === instance) return false;
    return instance !== '';
  }

  /** Every change to a worker's tasks or silence must be made within this. It goes to the end of its set. */
  change(worker: WorkerState, makeChange: () => void): void {
    this.count(worker, -1);
    makeChange();
    this.idle.delete(worker);
    this.withoutNextShard.delete(worker);
    if (!this.count(worker, +1)) return;
    const { threads, takesSpans } = worker.traits;
    if (worker.freeThreads > 0) this.idle.add(worker);
    else if (takesSpans && worker.pieces === threads) this.withoutNextShard.add(worker);
  }

  /** Returns whether the worker counts. */
  private count(worker: WorkerState, sign: number): boolean {
    if (!this.all.has(worker) || worker.silent) return false;
    this.threads += sign * worker.traits.threads;
    this.freeThreads += sign * worker.freeThreads;
    return true;
  }
}
