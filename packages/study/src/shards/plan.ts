// Sorts the unfinished blocks of a round into batches, and forecasts their cost. Points that share a
// substrate, such as a network or a history of moves, go into the same batch, so that they share its
// cost. A point is one value for each parameter, and a block is a fixed number of its replicas.
import {
  type BlockIndex,
  canonical,
  type Cost,
  costOf,
  GROUPS,
  keptBytesOf,
  type Model,
  tallyBytesOf,
} from '@episweep/model';
import { blockBytesOf } from '../kept/part.js';
import { type BlockRequest, blocksToRun, distinctRequests, type Round } from '../requests.js';
import { shardsOfBatch } from './missing-blocks.js';
import type { Batch, PlannedPoint, PlannedShard } from './planned-shard.js';

const MIB: number = 1024 * 1024;

/** A shard should take a thread at least this long, so that its messages cost next to nothing. */
export const SHORTEST_SHARD_SECONDS: number = 0.05;

/** One block of all of a batch's points should take at most this long, as should a first shard. */
export const USUAL_SHARD_SECONDS: number = 2;

/** The shards of a long campaign grow to this time, which is what a stop can lose. */
export const LONGEST_SHARD_SECONDS: number = 60;

/**
 * The most bytes of tallies in a shard. They are copied a few times on their way to the journal.
 */
export const RESULT_BYTES: number = 4 * MIB;

/** A small campaign is cut into about this many shards, so that it keeps every core busy to the end. */
const SHARDS_WANTED: number = 256;

/**
 * A batch may exceed its target time until its substrate takes no more than this share of the time.
 */
const SUBSTRATE_SHARE: number = 0.05;

/**
 * The most memory for a batch's points, unless half of the substrate's memory is more. A
 * WebAssembly kernel can address only 4 GB.
 */
const POINTS_BYTES: number = 96 * MIB;

/** The most points in a batch, because their parameters must fit one gRPC message. */
const MOST_POINTS: number = 1000;

/** The cost of a block whose model gives no forecast. */
const GUESSED_COST: Cost = { seconds: 0.25, bytes: 0 };
const NO_COST: Cost = { seconds: 0, bytes: 0 };

/** No block is forecast to take less than this, whatever its model says. */
const LEAST_BLOCK_SECONDS: number = 1e-6;

/**
 * Shards that should go to the same worker: those that need one lasting substrate, or all those
 * that need none.
 */
export interface SubstrateQueue {
  readonly key: string;
  readonly seconds: number;
  shards(): Iterator<PlannedShard, void>;
}

/** A round's unfinished points by the key of their substrate, and what their missing blocks will cost. */
interface PendingPoints {
  readonly bySubstrate: Map<string, PlannedPoint[]>;
  count: number;
  seconds: number;
  journalBytes: number;
}

/** A batch with its totals for one block of each point, without the substrate. */
interface GrowingBatch extends Batch {
  readonly points: PlannedPoint[];
  seconds: number;
  bytes: number;
  tallyBytes: number;
}

/** The unfinished blocks of a round. Its time and memory grow with the points, not with the replicas. */
export class ShardPlan {
  /** Estimated CPU time of all that is missing. */
  readonly seconds: number = 0;
  /** Estimated CPU time of building each lasting substrate once. */
  readonly buildSeconds: number = 0;
  /** Estimated memory of the largest shard. */
  readonly largestBytes: number = 0;
  /** What the unfinished points will take in the journal, once it is compacted. */
  readonly journalBytes: number = 0;
  /** Roughly how many shards of one thread there will be. The scheduler fits them to its workers. */
  readonly shardCount: number = 0;
  private readonly growing: GrowingBatch[] = [];

  constructor(
    private readonly model: Model,
    round: Round,
    private readonly finished?: BlockIndex,
    pending: PendingPoints = runToEnd(findPendingPoints(model, round, finished)),
  ) {
    this.journalBytes = pending.journalBytes;
    const shardSeconds = Math.max(SHORTEST_SHARD_SECONDS, pending.seconds / SHARDS_WANTED);
    // Without a forecast, very many points may each take next to no time. Their batches are then
    // large, and the scheduler tries a few points of each before it sends the rest.
    const guessedSeconds = model.cost ? 0 : (GUESSED_COST.seconds * pending.count) / SHARDS_WANTED;
    const batchSeconds = Math.max(guessedSeconds, Math.min(USUAL_SHARD_SECONDS, shardSeconds));
    for (const [key, points] of pending.bySubstrate) {
      const substrate = key ? model.substrate?.cost(points[0].request.parameters) : undefined;
      if (substrate && model.substrate?.build) {
        // Each worker builds this substrate once, so it adds nothing to a shard's time.
        this.buildSeconds += substrate.seconds;
        this.formBatches(points, batchSeconds, { ...substrate, seconds: 0 }, key);
      } else {
        this.formBatches(points, batchSeconds, substrate ?? NO_COST, undefined);
      }
    }
    // The longest blocks first, so that the end of the round does not wait for one of them.
    this.growing.sort((a, b) => b.seconds + b.substrate.seconds - a.seconds - a.substrate.seconds);

    for (const batch of this.growing) {
      const blocksPerShard = Math.floor(
        Math.min(LONGEST_SHARD_SECONDS, shardSeconds) / (batch.seconds + batch.substrate.seconds),
      );
      this.seconds += secondsOf(batch);
      this.shardCount += Math.ceil(mostBlocks(batch) / (batch.isLongRun ? 1 : blocksPerShard || 1));
      this.largestBytes = Math.max(this.largestBytes, batch.bytes + batch.substrate.bytes);
    }
  }

  /** The same as the constructor, in steps between which the caller can pause. */
  static *inSteps(model: Model, round: Round, finished: BlockIndex): Generator<void, ShardPlan> {
    return new ShardPlan(model, round, finished, yield* findPendingPoints(model, round, finished));
  }

  get batches(): readonly Batch[] {
    return this.growing;
  }

  substrateQueues(): SubstrateQueue[] {
    const byKey = new Map<string, Batch[]>();
    for (const batch of this.batches) {
      const key = batch.lastingKey ?? '';
      const batches = byKey.get(key);
      if (batches) batches.push(batch);
      else byKey.set(key, [batch]);
    }
    return Array.from(byKey, ([key, batches]) => ({
      key,
      seconds: batches.reduce((sum, batch) => sum + secondsOf(batch), 0),
      shards: () => this.shards(batches),
    }));
  }

  /** All missing blocks in as few shards as can be. They are made one batch at a time, when asked for. */
  *shards(batches: readonly Batch[] = this.batches): Generator<PlannedShard, void> {
    for (const batch of batches) yield* shardsOfBatch(batch, this.finished);
  }

  private formBatches(
    points: readonly PlannedPoint[],
    targetSeconds: number,
    substrate: Cost,
    lastingKey: string | undefined,
  ): void {
    const { model } = this;
    const mostSeconds = Math.max(targetSeconds, substrate.seconds / SUBSTRATE_SHARE);
    const mostBytes = Math.max(POINTS_BYTES, substrate.bytes / 2);
    const isGuessed = Boolean(model.module) || !model.cost;
    let batch: GrowingBatch | undefined;
    for (const point of points) {
      const isLongRun = model.isLongRun?.(point.request.parameters) ?? false;
      const resultBytes = point.tallyBytes + replicaBytesOf(point.request);
      if (
        !batch ||
        isLongRun ||
        batch.isLongRun ||
        batch.points.length === MOST_POINTS ||
        batch.seconds + point.seconds > mostSeconds ||
        batch.bytes + point.bytes > mostBytes ||
        batch.tallyBytes + resultBytes > RESULT_BYTES
      ) {
        const totals = { seconds: 0, bytes: 0, tallyBytes: 0 };
        batch = { points: [], substrate, lastingKey, isLongRun, isGuessed, ...totals };
        this.growing.push(batch);
      }
      batch.points.push(point);
      batch.seconds += point.seconds;
      batch.bytes += point.bytes;
      batch.tallyBytes += resultBytes;
    }
  }
}

/** What the single replicas that `keep` asks for add to a block. */
function replicaBytesOf({ kept }: BlockRequest): number {
  return kept.reduce((sum, part) => sum + blockBytesOf(part), 0);
}

function mostBlocks({ points }: Batch): number {
  return points.reduce((most, { missingBlocks }) => Math.max(most, missingBlocks), 0);
}

function secondsOf(batch: Batch): number {
  return batch.points.reduce(
    (sum, { missingBlocks, seconds }) => sum + missingBlocks * seconds,
    mostBlocks(batch) * batch.substrate.seconds,
  );
}

function* findPendingPoints(
  model: Model,
  round: Round,
  finished: BlockIndex | undefined,
): Generator<void, PendingPoints> {
  const pending: PendingPoints = { bySubstrate: new Map(), count: 0, seconds: 0, journalBytes: 0 };
  for (const request of distinctRequests(round)) {
    yield;
    const { blocks, parameters } = request;
    const missingBlocks = finished ? blocksToRun(request, finished) : blocks;
    if (missingBlocks === 0) continue;
    const cost = costOf(model, parameters) ?? GUESSED_COST;
    const seconds = cost.seconds > LEAST_BLOCK_SECONDS ? cost.seconds : LEAST_BLOCK_SECONDS;
    const tallyBytes = tallyBytesOf(model, parameters);
    // With fewer blocks, none are merged.
    const keptBytes = blocks > GROUPS ? keptBytesOf(model, parameters) : 0;
    const substrate = model.substrate?.key(parameters);
    const key = substrate ? canonical(substrate) : '';
    const bytes = cost.bytes + replicaBytesOf(request);
    const point = { request, missingBlocks, seconds, bytes, tallyBytes, keptBytes };
    const sharing = pending.bySubstrate.get(key);
    if (sharing) sharing.push(point);
    else pending.bySubstrate.set(key, [point]);
    pending.count++;
    pending.seconds += missingBlocks * seconds;
    pending.journalBytes +=
      Math.min(GROUPS, blocks) * (tallyBytes - keptBytes) + blocks * keptBytes;
    for (const part of request.kept) pending.journalBytes += part.blocks * blockBytesOf(part);
  }
  return pending;
}

function runToEnd<Result>(steps: Generator<void, Result>): Result {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}
