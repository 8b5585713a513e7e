import { type Campaign, sweptNames } from '@episweep/campaign';
import { type BlockResult, describeValues, ModelMistake, type Tally } from '@episweep/model';
import type { Progress, ResultFolder } from '@episweep/store';
import {
  type BlockRequest,
  completionOf,
  type Round,
  runYielding,
  ShardPlan,
} from '@episweep/study';
import { SnapshotAssembler } from './snapshot-assembler.js';
import { ProgressTracker } from './progress-tracker.js';
import { type FailedShard, type WorkerState, Scheduler, type Task } from './scheduler.js';
import { type ConnectionOwner, WorkerConnection, type WorkCall } from './worker-connection.js';

/**
 * While more than this waits to be written to the journal, no result is read and no shard is
 * assigned.
 */
export const MAX_BACKLOG_BYTES: number = 32 * 1024 * 1024;

/** A lease survives a few lost or late heartbeats. */
const HEARTBEATS_PER_LEASE: number = 4;

/** Heartbeats also say which points are running, so they come at least this often. */
const LONGEST_HEARTBEAT_MS: number = 4000;

/**
 * The progress line names a shard once it has run this long, and this many times its estimated
 * time.
 */
const SLOW_MS: number = 5000;
const SLOW_FACTOR: number = 3;

/** How often the dispatcher looks for silent workers and for shards that are taking too long. */
const TICK_MS: number = 200;

/** Of the shards that failed on every try, this many are kept for the error message. */
const FAILURES_KEPT: number = 5;

export interface DispatcherOptions {
  readonly campaign: Campaign;
  readonly writer: Pick<ResultFolder['writer'], 'append' | 'flush' | 'backlogBytes' | 'journal'>;
  readonly snapshots: Pick<
    ResultFolder['snapshots'],
    'fractionOf' | 'keep' | 'drop' | 'backlogBytes'
  >;
  /**
   * Called with the first block that arrives, to find a mistake in a user's `estimate` early. If it
   * rejects with a `ModelMistake`, the campaign stops.
   */
  readonly tryEstimate?: (request: BlockRequest, tally: Tally) => Promise<void>;
  /** How long a worker may be silent before its shards go to other workers. */
  readonly leaseMs: number;
  /** Told when workers come, go, fall silent or are refused. */
  readonly log: (line: string) => void;
}

/**
 * Has the workers compute one round of blocks at a time. A block is a fixed number of replicas of
 * one point, and a shard is the blocks that a worker is sent together. This class passes events
 * from the workers' connections to the scheduler, and their results to the journal.
 */
export class Dispatcher implements ConnectionOwner {
  readonly campaign: Campaign;
  readonly heartbeatMs: number;
  readonly snapshotAssembler: SnapshotAssembler<WorkerState> = new SnapshotAssembler(
    () => this.options.snapshots.backlogBytes,
  );
  readonly failures: FailedShard[] = [];
  failureCount: number = 0;

  private readonly scheduler: Scheduler;
  private readonly connections: Set<WorkerConnection> = new Set();
  private tracker: ProgressTracker | undefined;
  /** Settles the promise that `compute` is waiting for. Undefined between rounds. */
  private round: { resolve(): void; reject(error: unknown): void } | undefined;
  private estimateTrial: Promise<void> | undefined;
  private sweptParameters: readonly string[] | undefined;
  private mistake: ModelMistake | undefined;
  private isJournalBehind: boolean = false;
  /** Undefined until the workers are told to finish, and then whether the campaign is complete. */
  private isComplete: boolean | undefined;

  constructor(private readonly options: DispatcherOptions) {
    this.campaign = options.campaign;
    this.heartbeatMs = Math.min(
      LONGEST_HEARTBEAT_MS,
      Math.ceil(options.leaseMs / HEARTBEATS_PER_LEASE),
    );
    this.scheduler = new Scheduler(options.leaseMs);
  }

  /** Resolves when every block of the round is on disk, or its shard is given up. */
  async compute(round: Round, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { writer } = this.options;
    const plan = await runYielding(
      ShardPlan.inSteps(this.campaign.model, round, writer.journal),
      signal,
    );
    this.throwIfStopped(signal);
    this.tracker = new ProgressTracker(completionOf(round, writer.journal), plan.seconds);
    this.tracker.restart(performance.now());
    this.scheduler.startRound(plan.substrateQueues());

    const abort = (): void => this.round?.reject(signal.reason);
    const ticker = setInterval(() => this.tick(), TICK_MS);
    signal.addEventListener('abort', abort);
    try {
      await new Promise<void>((resolve, reject) => {
        this.round = { resolve, reject };
        this.advance();
      });
      await writer.flush();
      await this.estimateTrial;
      this.throwIfStopped(signal);
    } finally {
      this.round = undefined;
      clearInterval(ticker);
      signal.removeEventListener('abort', abort);
    }
  }

  /** A mistake in the model comes before an interruption, because the user must hear of it. */
  private throwIfStopped(signal: AbortSignal): void {
    if (this.mistake) throw this.mistake;
    signal.throwIfAborted();
  }

  get hasFinishedWorkers(): boolean {
    return this.isComplete !== undefined;
  }

  /** Tells every worker that no more work will come, including workers that connect later. */
  finishWorkers(): void {
    this.isComplete = this.failureCount === 0;
    for (const connection of this.connections) connection.finish(this.isComplete);
  }

  progress(): Progress | undefined {
    const workers = [...this.scheduler.workers];
    const working = workers.some(({ silent }) => !silent);
    const reading = this.tracker?.read(performance.now(), working);
    const rows = workers.map(({ name, threads, held, shardsDone, silent }) => ({
      name,
      threads,
      shardsInHand: held.size,
      shardsDone,
      silent,
    }));
    return reading && { ...reading, workers: rows, longest: this.longestRunning() };
  }

  private longestRunning(): Progress['longest'] {
    const { oldest } = this.scheduler;
    if (!oldest) return undefined;
    const { shard, runningPoint } = oldest.task;
    const seconds = (performance.now() - oldest.sinceMs) / 1000;
    if (seconds < Math.max(SLOW_MS / 1000, SLOW_FACTOR * shard.seconds)) return undefined;
    const { points } = this.campaign;
    const sweptParameters = (this.sweptParameters ??= sweptNames(points));
    // The parameters that differ between points come first, since a terminal cuts the line short.
    const rank = (name: string): number =>
      Number(!sweptParameters.includes(name) && name in points[0]);
    const values = Object.entries((runningPoint ?? shard.requests[0]).point).sort(
      ([a], [b]) => rank(a) - rank(b),
    );
    return {
      point: describeValues(Object.fromEntries(values)),
      otherPoints: runningPoint ? 0 : shard.requests.length - 1,
      seconds,
    };
  }

  accept(call: WorkCall): void {
    const connection = new WorkerConnection(call, this);
    if (this.isComplete !== undefined) return connection.finish(this.isComplete);
    this.connections.add(connection);
    call.on('close', () => this.connections.delete(connection));
  }

  joined(worker: WorkerState): void {
    const nowMs = performance.now();
    if (this.scheduler.workers.size === 0) this.tracker?.restart(nowMs);
    this.scheduler.join(worker, nowMs);
    this.options.log(
      `${worker.name} joined with ${worker.threads} thread${worker.threads === 1 ? '' : 's'}`,
    );
    this.advance();
  }

  heard(worker: WorkerState): void {
    if (worker.silent) this.options.log(`${worker.name} is back`);
    this.scheduler.heard(worker, performance.now());
  }

  delivered(worker: WorkerState, task: Task, results: BlockResult[], cpuSeconds: number): void {
    if (!this.round) return;
    const [first] = task.shard.requests;
    if (!first.isComputation)
      this.estimateTrial ??= this.options
        .tryEstimate?.(first, results[0].tally)
        .catch((error: unknown) => {
          if (error instanceof ModelMistake) this.foundMistake(error);
        });
    const nowMs = performance.now();
    this.options.writer.append(results, cpuSeconds).then(
      () => {
        if (this.snapshotOf(task)) this.options.snapshots.drop(snapshotNameOf(task));
        this.applyBackpressure();
      },
      (error: unknown) => this.round?.reject(error),
    );
    this.scheduler.finished(worker, task, nowMs);
    this.tracker?.count(task.shard, nowMs);
    this.applyBackpressure();
  }

  snapshotOf(task: Task): string | undefined {
    return this.options.snapshots.fractionOf(snapshotNameOf(task)) > 0
      ? snapshotNameOf(task)
      : undefined;
  }

  saved(task: Task, fraction: number, state: Buffer): void {
    const { snapshots } = this.options;
    const before = snapshots.fractionOf(snapshotNameOf(task));
    // Two workers may be running the same shard, and this one may be behind the other.
    if (fraction <= before) return;
    this.tracker?.countPart(task.shard, before, fraction, performance.now());
    snapshots
      .keep(snapshotNameOf(task), fraction, state)
      .catch((error: unknown) => this.round?.reject(error));
  }

  failed(worker: WorkerState, task: Task, error: string): void {
    this.options.log(`a shard failed on ${worker.name}: ${error.split('\n')[0]}`);
    if (this.scheduler.failed(worker, task)) {
      this.failureCount++;
      const isNew = !this.failures.some(
        (other) => other.error === error && other.shard.requests[0] === task.shard.requests[0],
      );
      if (isNew && this.failures.length < FAILURES_KEPT)
        this.failures.push({ shard: task.shard, error });
    }
    this.advance();
  }

  foundMistake(mistake: ModelMistake): void {
    this.failureCount++;
    this.mistake ??= mistake;
    this.round?.reject(mistake);
    this.round = undefined;
    this.finishWorkers();
  }

  left(worker: WorkerState): void {
    if (this.round) this.options.log(`${worker.name} left`);
    this.snapshotAssembler.forget(worker);
    this.scheduler.leave(worker);
    this.advance();
  }

  refused(name: string, reason: string): void {
    this.options.log(`refused ${name}: ${reason}`);
  }

  /**
   * Pauses the workers' streams while the journal is behind, and resumes them after. HTTP/2's flow
   * control then keeps the results waiting at the workers.
   */
  private applyBackpressure(): void {
    const isJournalBehind = this.options.writer.backlogBytes > MAX_BACKLOG_BYTES;
    if (isJournalBehind !== this.isJournalBehind) {
      this.isJournalBehind = isJournalBehind;
      for (const { call } of this.connections)
        void (isJournalBehind ? call.pause() : call.resume());
      // Heartbeats were held up in the paused streams too, so the pause must not count as silence.
      for (const worker of this.scheduler.workers) worker.heardAtMs = performance.now();
    }
    this.advance();
  }

  private tick(): void {
    if (this.isJournalBehind) return;
    const nowMs = performance.now();
    for (const { name } of this.scheduler.expire(nowMs)) {
      this.options.log(
        `${name} has been silent for ${this.options.leaseMs / 1000} s; its shards go to others`,
      );
    }
    this.advance();
    this.scheduler.copyStragglers(nowMs);
  }

  /** Assigns shards to idle workers, and ends the round if none is left. */
  private advance(): void {
    if (!this.round) return;
    if (!this.isJournalBehind) this.scheduler.assignShards(performance.now());
    if (this.scheduler.done) this.round.resolve();
  }
}

/**
 * Only a long run saves snapshots, and its shard is one block of one point, which gives the name.
 */
function snapshotNameOf({ shard }: Task): string {
  return `${shard.requests[0].key}-${shard.firstBlock}`;
}
