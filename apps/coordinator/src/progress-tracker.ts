import type { Completion } from '@episweep/model';
import type { Progress } from '@episweep/store';
import type { PlannedShard } from '@episweep/study';

/** The rate is taken over about this long, so that it follows workers as they come and go. */
const WINDOW_MS: number = 60_000;

const SAMPLE_MS: number = 1000;

/**
 * The work done in this round up to a moment. `seconds` is its estimated cost, not the time taken.
 */
interface Reading {
  readonly atMs: number;
  readonly replicas: number;
  readonly seconds: number;
}

/**
 * Tracks how far a round is, and estimates the time left. Shards count by their estimated cost,
 * since they differ widely.
 */
export class ProgressTracker {
  private blocksDone: number;
  private readonly samples: Reading[] = [];
  /** For each shard that saves snapshots, the share of its work that has been counted so far. */
  private readonly countedShares: WeakMap<PlannedShard, number> = new WeakMap();
  /** The estimated cost of what long runs had done before this round began. */
  private inheritedSeconds: number = 0;
  private latest: Reading = { atMs: 0, replicas: 0, seconds: 0 };

  constructor(
    private readonly atStart: Completion,
    private readonly plannedSeconds: number,
  ) {
    this.blocksDone = atStart.blocksDone;
  }

  /**
   * Starts measuring the rate anew, because time spent without any worker says nothing about the
   * rate.
   */
  restart(nowMs: number): void {
    this.latest = { ...this.latest, atMs: nowMs };
    this.samples.splice(0, Infinity, this.latest);
  }

  count(shard: PlannedShard, nowMs: number): void {
    const { requests, blockCount, seconds } = shard;
    this.blocksDone += requests.length * blockCount;
    const replicas = requests.reduce(
      (sum, request) => sum + request.replicasPerBlock * blockCount,
      0,
    );
    this.add(replicas, (1 - (this.countedShares.get(shard) ?? 0)) * seconds, nowMs);
  }

  /**
   * Counts the progress of an unfinished shard, whose snapshots have gone from the share `from` of
   * its work to `to`.
   */
  countPart(shard: PlannedShard, from: number, to: number, nowMs: number): void {
    if (!this.countedShares.has(shard)) this.inheritedSeconds += from * shard.seconds;
    this.countedShares.set(shard, to);
    this.add(0, (to - from) * shard.seconds, nowMs);
  }

  private add(replicas: number, seconds: number, nowMs: number): void {
    this.latest = {
      atMs: nowMs,
      replicas: this.latest.replicas + replicas,
      seconds: this.latest.seconds + seconds,
    };
    const { samples } = this;
    if (nowMs - (samples.at(-1)?.atMs ?? -Infinity) >= SAMPLE_MS) samples.push(this.latest);
    while (samples.length > 2 && nowMs - samples[1].atMs > WINDOW_MS) samples.shift();
  }

  read(nowMs: number, working: boolean): Omit<Progress, 'workers'> {
    const { atStart, latest, blocksDone } = this;
    const first = this.samples[0] ?? latest;
    const spanSeconds = (latest.atMs - first.atMs) / 1000;
    const isRateKnown = working && spanSeconds > 0;
    const share =
      blocksDone === atStart.blocks
        ? 1
        : Math.min(1, (this.inheritedSeconds + latest.seconds) / this.plannedSeconds);
    const fractionAtStart = atStart.blocksDone / atStart.blocks;
    const secondsLeftAtLatest =
      ((1 - share) * this.plannedSeconds * spanSeconds) / (latest.seconds - first.seconds);
    return {
      ...atStart,
      blocksDone,
      replicasDone: atStart.replicasDone + latest.replicas,
      fraction: fractionAtStart + (1 - fractionAtStart) * share,
      replicasPerSecond: isRateKnown ? (latest.replicas - first.replicas) / spanSeconds : 0,
      secondsLeft: isRateKnown
        ? Math.max(0, secondsLeftAtLatest - (nowMs - latest.atMs) / 1000)
        : undefined,
    };
  }
}
