import type { Campaign } from '@episweep/campaign';
import { ModelMistake, type SpanResult } from '@episweep/model';
import type { Progress, ResultFolder } from '@episweep/store';
import { type BlockRequest, type Round, runYielding } from '@episweep/study';
import { OpenRounds } from './open-rounds.js';
import { Pace } from './pace.js';
import { PointNames } from './point-names.js';
import { ProgressTracker } from './progress-tracker.js';
import type { ShardResults } from './result-assembler.js';
import { Scheduler } from './scheduler.js';
import type { Failure } from './setbacks.js';
import { SnapshotAssembler } from './snapshot-assembler.js';
import {
  type ConnectionOwner,
  type ShardTimes,
  WorkerConnection,
  type WorkCall,
} from './worker-connection.js';
import type { Task, WorkerState } from './worker-state.js';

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
const TICK_MS: number = 1000;

export interface DispatcherOptions {
  readonly campaign: Campaign;
  readonly writer: Pick<ResultFolder['writer'], 'append' | 'flush' | 'backlogBytes' | 'journal'>;
  readonly snapshots: Pick<
    ResultFolder['snapshots'],
    'fractionOf' | 'keep' | 'drop' | 'backlogBytes'
  >;
  /**
   * Called with the first result that arrives, to find a mistake in a user's `estimate` early. If it
   * rejects with a `ModelMistake`, the campaign stops.
   */
  readonly tryEstimate?: (request: BlockRequest, result: SpanResult) => Promise<void>;
  /** How long a worker may be silent before its shards go to other workers. */
  readonly leaseMs: number;
  /** Told when workers come, go, fall silent or are refused. */
  readonly log: (line: string) => void;
  /** Told each time that the journal has grown. */
  readonly recorded?: () => void;
  /** Told if the campaign cannot go on, because of a mistake in the model or a failed write. */
  readonly stop: (error: unknown) => void;
}

/**
 * Has the workers compute rounds of blocks, any number of them at a time. A block is a fixed number of replicas of
 * one point, and a shard is the blocks that a worker is sent together. This class passes events
 * from the workers' connections to the scheduler, and their results to the journal.
 */
export class Dispatcher implements ConnectionOwner {
  readonly campaign: Campaign;
  readonly heartbeatMs: number;
  readonly snapshotAssembler: SnapshotAssembler<WorkerState> = new SnapshotAssembler(
    () => this.options.snapshots.backlogBytes,
  );
  /** For each point with a block that failed on every try, by its key: the first such block. */
  readonly failures: Map<string, Failure> = new Map();
  readonly pace: Pace;
  mistake: ModelMistake | undefined;

  private readonly scheduler: Scheduler;
  private readonly rounds: OpenRounds;
  private readonly names: PointNames;
  private readonly connections: Set<WorkerConnection> = new Set();
  private readonly tracker: ProgressTracker = new ProgressTracker();
  private readonly ticker: NodeJS.Timeout = setInterval(() => this.tick(), TICK_MS);
  private readonly closing: AbortController = new AbortController();
  private planning: Promise<void> | undefined;
  private hasPlanned: boolean = false;
  private estimateTrial: Promise<void> | undefined;
  private isJournalBehind: boolean = false;
  /** Undefined until the workers are told to finish, and then whether the campaign is complete. */
  private isComplete: boolean | undefined;

  constructor(private readonly options: DispatcherOptions) {
    const { campaign, leaseMs, writer } = options;
    this.campaign = campaign;
    this.heartbeatMs = Math.min(LONGEST_HEARTBEAT_MS, Math.ceil(leaseMs / HEARTBEATS_PER_LEASE));
    this.scheduler = new Scheduler(leaseMs, (failure) => this.gaveUp(failure));
    this.rounds = new OpenRounds(campaign.model, writer.journal);
    this.pace = new Pace(Boolean(campaign.model.cost));
    this.names = new PointNames(campaign);
  }

  /** Calls `done` once every block of the round is on disk, or given up. */
  compute(round: Round, done: () => void): void {
    this.rounds.open(round, done);
    this.plan();
  }

  /** Resolves when all that has been received is on disk, and the model's `estimate` has been tried. */
  async flush(): Promise<void> {
    await this.options.writer.flush();
    await this.estimateTrial;
  }

  /** Assigns and records nothing more. */
  close(): void {
    clearInterval(this.ticker);
    this.closing.abort();
  }

  get hasFinishedWorkers(): boolean {
    return this.isComplete !== undefined;
  }

  /** Tells every worker that no more work will come, including workers that connect later. */
  finishWorkers(): void {
    this.close();
    this.isComplete = this.failures.size === 0 && !this.mistake;
    for (const connection of this.connections) connection.finish(this.isComplete);
  }

  progress(): Progress | undefined {
    if (this.planning && !this.hasPlanned) return undefined;
    const workers = [...this.scheduler.workers];
    const working = workers.some(({ silent }) => !silent);
    return {
      ...this.tracker.read(this.rounds.amounts, performance.now(), working),
      workers: workers.map(({ traits: { name, threads }, held, shardsDone, silent }) => ({
        name,
        threads,
        shardsInHand: held.size,
        shardsDone,
        silent,
      })),
      longest: this.longestRunning(),
      pointsGivenUp: this.failures.size,
    };
  }

  private longestRunning(): Progress['longest'] {
    const { oldest } = this.scheduler;
    if (!oldest) return undefined;
    const { shard, runningPoint } = oldest.task;
    const seconds = (performance.now() - oldest.sinceMs) / 1000;
    if (seconds < Math.max(SLOW_MS / 1000, SLOW_FACTOR * oldest.forecastSeconds)) return undefined;
    return {
      point: this.names.inFull(runningPoint ?? shard.requests[0]),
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
    const { name, threads } = worker.traits;
    const nowMs = performance.now();
    if (this.scheduler.workers.size === 0) this.tracker.restart(nowMs);
    this.scheduler.join(worker, nowMs);
    this.options.log(`${name} joined with ${threads} thread${threads === 1 ? '' : 's'}`);
    this.assignShards();
  }

  heard(worker: WorkerState): void {
    if (worker.silent) this.options.log(`${worker.traits.name} is back`);
    this.scheduler.heard(worker, performance.now());
  }

  delivered(
    worker: WorkerState,
    task: Task,
    { spans, kept }: ShardResults,
    times: ShardTimes,
  ): void {
    if (this.closing.signal.aborted) return;
    const { shard } = task;
    if (!shard.requests[0].isComputation)
      this.estimateTrial ??= this.options
        .tryEstimate?.(shard.requests[0], spans[0])
        .catch((error: unknown) => {
          if (error instanceof ModelMistake) this.foundMistake(error);
        });
    this.options.writer.append(spans, times.cpuSeconds, kept).then(() => {
      if (this.snapshotOf(task)) this.options.snapshots.drop(snapshotNameOf(task));
      this.tracker.count(shard, snapshotNameOf(task), performance.now());
      this.rounds.recorded(shard);
      this.options.recorded?.();
      this.plan();
      this.applyBackpressure();
    }, this.options.stop);
    this.pace.add(shard.seconds, times);
    this.scheduler.finished(worker, task, performance.now(), times.threadSeconds);
    this.applyBackpressure();
    this.assignShards();
  }

  snapshotOf(task: Task): string | undefined {
    return this.options.snapshots.fractionOf(snapshotNameOf(task)) > 0
      ? snapshotNameOf(task)
      : undefined;
  }

  saved(task: Task, fraction: number, state: Buffer): void {
    const { snapshots } = this.options;
    const name = snapshotNameOf(task);
    const before = snapshots.fractionOf(name);
    // Two workers may be running the same shard, and this one may be behind the other.
    if (fraction <= before) return;
    // A run that gets further each time will end, however often its workers die.
    task.suspicion = undefined;
    this.tracker.countPart(task.shard, name, before, fraction, performance.now());
    snapshots.keep(name, fraction, state).catch(this.options.stop);
  }

  failed(worker: WorkerState, task: Task, error: string): void {
    this.options.log(`a shard failed on ${worker.traits.name}: ${error.split('\n')[0]}`);
    this.scheduler.failed(worker, task, error, performance.now());
    this.assignShards();
  }

  foundMistake(mistake: ModelMistake): void {
    this.mistake ??= mistake;
    this.options.stop(mistake);
    this.finishWorkers();
  }

  left(worker: WorkerState, error: string): void {
    const requests = [...worker.held.values()].flatMap(({ shard }) => shard.requests);
    const held = requests.length > 0 ? `, while it held ${this.names.ofSome(requests)}` : '';
    this.scheduler.leave(worker);
    this.forget(worker, error ? `left with an error${held}: ${error}` : 'left');
  }

  lost(worker: WorkerState): void {
    const suspects = this.scheduler.lose(worker, performance.now());
    const requests = suspects.flatMap((shard) => shard.requests);
    this.forget(
      worker,
      suspects.length > 0
        ? `was killed or lost its connection, while it held ${this.names.ofSome(requests)}`
        : 'left',
    );
  }

  refused(name: string, reason: string): void {
    this.options.log(`refused ${name}: ${reason}`);
  }

  private forget(worker: WorkerState, how: string): void {
    if (!this.closing.signal.aborted) this.options.log(`${worker.traits.name} ${how}`);
    this.snapshotAssembler.forget(worker);
    this.assignShards();
  }

  private gaveUp(failure: Failure): void {
    const { request, block, error, endsPoint } = failure;
    const what = endsPoint ? '' : `block ${block} of `;
    this.options.log(`gave up ${what}${this.names.ofSome([request])}: ${error.split('\n')[0]}`);
    if (!this.failures.has(request.key)) this.failures.set(request.key, failure);
    this.rounds.gaveUp(failure);
    this.plan();
  }

  /** Starts to plan the rounds that have been opened, unless that is under way. */
  private plan(): void {
    if (this.planning || !this.rounds.hasUnplanned) return;
    this.planning = runYielding(this.rounds.plan(), this.closing.signal)
      .then((plan) => {
        this.scheduler.add(plan.substrateQueues());
        [this.planning, this.hasPlanned] = [undefined, true];
        this.plan();
        this.assignShards();
      })
      .catch((error: unknown) => {
        if (!this.closing.signal.aborted) this.options.stop(error);
      });
  }

  /**
   * Pauses the workers' streams while the journal is behind, and resumes them after. HTTP/2's flow
   * control then keeps the results waiting at the workers.
   */
  private applyBackpressure(): void {
    const isJournalBehind = this.options.writer.backlogBytes > MAX_BACKLOG_BYTES;
    if (isJournalBehind === this.isJournalBehind) return;
    this.isJournalBehind = isJournalBehind;
    for (const { call } of this.connections) void (isJournalBehind ? call.pause() : call.resume());
    // Heartbeats were held up in the paused streams too, so the pause must not count as silence.
    for (const worker of this.scheduler.workers) worker.heardAtMs = performance.now();
    this.assignShards();
  }

  private tick(): void {
    if (this.isJournalBehind) return;
    const nowMs = performance.now();
    for (const { traits } of this.scheduler.expire(nowMs)) {
      this.options.log(
        `${traits.name} has been silent for ${this.options.leaseMs / 1000} s; its shards go to others`,
      );
    }
    this.assignShards();
    this.scheduler.copyStragglers(nowMs);
  }

  private assignShards(): void {
    if (!this.isJournalBehind && !this.closing.signal.aborted)
      this.scheduler.assignShards(performance.now());
  }
}

/**
 * Only a long run saves snapshots, and its shard is one block of one point, which gives the name.
 */
function snapshotNameOf({ shard }: Task): string {
  return `${shard.requests[0].key}-${shard.spans[0].block}`;
}
