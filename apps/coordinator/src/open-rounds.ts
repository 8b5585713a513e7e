// Keeps count of the rounds that are being computed. Each part of a study, such as the search of one
// cell, has a round of its own, and goes on as soon as that one is done.
import type { BlockIndex, Model } from '@episweep/model';
import {
  type Batch,
  type BlockRequest,
  blocksToRun,
  type PlannedPoint,
  type PlannedShard,
  type Round,
  ShardPlan,
} from '@episweep/study';
import type { Failure } from './setbacks.js';

/** How much there is of some work, and how much of that is done. */
export interface Amounts {
  blocks: number;
  blocksDone: number;
  /** The blocks that were in the journal when their round was opened. */
  blocksFound: number;
  replicas: number;
  replicasDone: number;
  /** The forecast CPU time of the blocks that were missing then. */
  seconds: number;
  secondsDone: number;
}

interface OpenRound extends Amounts {
  /** The requests that are not settled yet. */
  requestsLeft: number;
  readonly close: () => void;
}

interface RoundRequest {
  readonly request: BlockRequest;
  readonly round: OpenRound;
}

/** A point whose blocks are queued or running. */
interface OpenPoint extends RoundRequest {
  blocksLeft: number;
  /** Other requests for the same blocks. They are planned when this one is settled. */
  followers?: RoundRequest[];
}

export class OpenRounds {
  private readonly rounds: Set<OpenRound> = new Set();
  private readonly points: Map<string, OpenPoint> = new Map();
  private readonly endedPoints: Set<string> = new Set();
  private unplanned: RoundRequest[] = [];
  private lastClosed: OpenRound | undefined;

  constructor(
    private readonly model: Model,
    private readonly finished: BlockIndex,
  ) {}

  get hasUnplanned(): boolean {
    return this.unplanned.length > 0;
  }

  /** The sums over all open rounds, or those of the last round if none is open. */
  get amounts(): Amounts {
    const sums = noAmounts();
    for (const round of this.rounds.size === 0 && this.lastClosed ? [this.lastClosed] : this.rounds)
      for (const name of Object.keys(sums) as (keyof Amounts)[]) sums[name] += round[name];
    return sums;
  }

  /** `close` is called once every block of the round is in the journal, or given up. */
  open(requests: Round, close: () => void): void {
    if (requests.length === 0) return close();
    const round = { ...noAmounts(), requestsLeft: requests.length, close };
    this.rounds.add(round);
    for (const request of requests) this.unplanned.push({ request, round });
  }

  /**
   * Plans all rounds that have been opened since the last call. They are planned together, so that
   * their points can share substrates and shards. The caller may pause at each step.
   */
  *plan(): Generator<void, ShardPlan> {
    const fresh: BlockRequest[] = [];
    const asked = this.unplanned;
    this.unplanned = [];
    for (const { request, round } of asked) {
      yield;
      const { key, blocks, replicasPerBlock } = request;
      const leader = this.points.get(key);
      if (leader) {
        (leader.followers ??= []).push({ request, round });
        continue;
      }
      const done = blocks - blocksToRun(request, this.finished);
      round.blocks += blocks;
      round.replicas += blocks * replicasPerBlock;
      round.blocksFound += done;
      round.blocksDone += done;
      round.replicasDone += done * replicasPerBlock;
      if (done === blocks || this.endedPoints.has(key)) {
        this.settle(round);
      } else {
        this.points.set(key, { request, round, blocksLeft: blocks - done });
        fresh.push(request);
      }
    }
    const plan = yield* ShardPlan.inSteps(this.model, fresh, this.finished);
    for (const batch of plan.batches)
      for (const point of batch.points) {
        const round = this.points.get(point.request.key)?.round;
        if (round) round.seconds += point.missingBlocks * blockSecondsOf(point, batch);
      }
    return plan;
  }

  /** A shard's blocks are in the journal. */
  recorded({ batch, points, blockCount }: PlannedShard): void {
    for (const point of points) {
      const { key, replicasPerBlock } = point.request;
      const round = this.points.get(key)?.round;
      if (!round) continue;
      round.blocksDone += blockCount;
      round.replicasDone += blockCount * replicasPerBlock;
      round.secondsDone += blockCount * blockSecondsOf(point, batch);
      this.count(key, blockCount);
    }
  }

  gaveUp({ request: { key }, endsPoint }: Failure): void {
    if (endsPoint) this.endedPoints.add(key);
    this.count(key, endsPoint ? Infinity : 1);
  }

  private count(key: string, blocks: number): void {
    const point = this.points.get(key);
    if (!point) return;
    point.blocksLeft -= blocks;
    if (point.blocksLeft > 0) return;
    this.points.delete(key);
    for (const follower of point.followers ?? []) this.unplanned.push(follower);
    this.settle(point.round);
  }

  private settle(round: OpenRound): void {
    if (--round.requestsLeft > 0) return;
    this.rounds.delete(round);
    this.lastClosed = round;
    round.close();
  }
}

/** The forecast time of one block of a point, with its share of the substrate's. */
export function blockSecondsOf({ seconds }: PlannedPoint, { substrate, points }: Batch): number {
  return seconds + substrate.seconds / points.length;
}

function noAmounts(): Amounts {
  return {
    blocks: 0,
    blocksDone: 0,
    blocksFound: 0,
    replicas: 0,
    replicasDone: 0,
    seconds: 0,
    secondsDone: 0,
  };
}
