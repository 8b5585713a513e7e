import type { Progress } from '@episweep/store';
import type { PlannedShard } from '@episweep/study';
import { type Amounts, blockSecondsOf } from './open-rounds.js';

/** The rate is taken over about this long, so that it follows workers as they come and go. */
const WINDOW_MS: number = 60_000;

/** It is also taken over at least so many samples, since long shards end seldom. */
const LEAST_SAMPLES: number = 8;

const SAMPLE_MS: number = 1000;

/** The work done up to a moment. `seconds` is its estimated cost, not the time taken. */
interface Reading {
  readonly atMs: number;
  readonly replicas: number;
  readonly seconds: number;
}

/**
 * Measures the rate of work, and so estimates the time that the open rounds still take. Shards
 * count by their estimated cost, since they differ widely.
 */
export class ProgressTracker {
  private readonly samples: Reading[] = [];
  /** For each unfinished long run, the estimated cost of the part that its snapshot covers. */
  private readonly savedSeconds: Map<string, number> = new Map();
  private latest: Reading = { atMs: 0, replicas: 0, seconds: 0 };

  /**
   * Starts measuring the rate anew, because time spent without any worker says nothing about the
   * rate.
   */
  restart(nowMs: number): void {
    this.latest = { ...this.latest, atMs: nowMs };
    this.samples.splice(0, Infinity, this.latest);
  }

  /** Counts a finished shard. `name` is that of its snapshots, if it has any. */
  count({ batch, points, blockCount }: PlannedShard, name: string, nowMs: number): void {
    let [replicas, seconds] = [0, -(this.savedSeconds.get(name) ?? 0)];
    this.savedSeconds.delete(name);
    for (const point of points) {
      replicas += blockCount * point.request.replicasPerBlock;
      seconds += blockCount * blockSecondsOf(point, batch);
    }
    this.add(replicas, seconds, nowMs);
  }

  /**
   * Counts the progress of an unfinished shard, whose snapshots have gone from the share `from` of
   * its work to `to`.
   */
  countPart(shard: PlannedShard, name: string, from: number, to: number, nowMs: number): void {
    this.savedSeconds.set(name, to * shard.seconds);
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
    while (samples.length > LEAST_SAMPLES && nowMs - samples[1].atMs > WINDOW_MS) samples.shift();
  }

  read(amounts: Amounts, nowMs: number, working: boolean): Omit<Progress, 'workers'> {
    const { blocks, blocksDone, blocksFound, replicas, replicasDone, seconds } = amounts;
    const { latest } = this;
    const first = this.samples[0] ?? latest;
    const spanSeconds = (latest.atMs - first.atMs) / 1000;
    const isRateKnown = working && spanSeconds > 0 && latest.seconds > first.seconds;
    let { secondsDone } = amounts;
    for (const saved of this.savedSeconds.values()) secondsDone += saved;
    const share = blocksDone === blocks ? 1 : Math.min(1, secondsDone / seconds || 0);
    const fractionFound = blocksFound / blocks || 0;
    const secondsLeftAtLatest =
      ((1 - share) * seconds * spanSeconds) / (latest.seconds - first.seconds);
    return {
      blocks,
      blocksDone,
      replicas,
      replicasDone,
      fraction: fractionFound + (1 - fractionFound) * share,
      replicasPerSecond: isRateKnown ? (latest.replicas - first.replicas) / spanSeconds : 0,
      secondsLeft: isRateKnown
        ? Math.max(0, secondsLeftAtLatest - (nowMs - latest.atMs) / 1000)
        : undefined,
    };
  }
}
