// Cuts the blocks of a round into shards, which are the units of work that workers are given.
// Points that share a substrate, such as a network or a history of moves, go into the same shards,
// so that they share its cost. A point is one value for each parameter, and a block is a fixed
// number of its replicas.
import {
  type BlockIndex,
  canonical,
  type Cost,
  costOf,
  type Model,
  tallyBytesOf,
} from '@episweep/model';
import { type BlockRequest, distinctRequests, type Round } from './requests.js';

const MIB: number = 1024 * 1024;

/**
 * A shard should take about this long: enough to make its messages negligible, and so little that a
 * lost shard costs little.
 */
const LONGEST_TARGET_SECONDS: number = 2;

/**
 * A small campaign is cut into shorter shards, down to this time, so that it still keeps every core
 * busy to the end.
 */
const SHORTEST_TARGET_SECONDS: number = 0.05;
const SHARDS_WANTED: number = 256;

/**
 * A shard may exceed its target time until its substrate takes no more than this share of the time.
 */
const SUBSTRATE_SHARE: number = 0.05;

/**
 * The most memory for a shard's points, unless half of the substrate's memory is more. A
 * WebAssembly kernel can address only 4 GB.
 */
const POINTS_BYTES: number = 96 * MIB;

/**
 * The most bytes of tallies in a shard. They are copied a few times on their way to the journal.
 */
const RESULT_BYTES: number = 4 * MIB;

/** The most points in a shard, because their parameters must fit one gRPC message. */
const MOST_POINTS: number = 1000;

/** The cost of a block whose model gives no forecast. */
const GUESSED_COST: Cost = { seconds: 0.25, bytes: 0 };
const NO_COST: Cost = { seconds: 0, bytes: 0 };

export interface PlannedShard extends Cost {
  readonly requests: readonly BlockRequest[];
  readonly firstBlock: number;
  readonly blockCount: number;
  /**
   * The substrate that a worker builds once and keeps, if there is one: its key, and its part of
   * `bytes`.
   */
  readonly lasting?: { readonly key: string; readonly bytes: number };
}

/**
 * Shards that should go to the same worker: those that need one lasting substrate, or all those
 * that need none.
 */
export interface SubstrateQueue {
  readonly key: string;
  readonly seconds: number;
  shards(): Iterator<PlannedShard, void>;
}

/** The same blocks as two shards, each with half of the points. */
export function halveShard(shard: PlannedShard): PlannedShard[] {
  const { requests } = shard;
  const middle = requests.length >> 1;
  return [requests.slice(0, middle), requests.slice(middle)].map((half) => ({
    ...shard,
    requests: half,
    seconds: (shard.seconds * half.length) / requests.length,
  }));
}

/** A point that still lacks blocks, with the cost of one block. */
interface PendingPoint extends Cost {
  readonly request: BlockRequest;
  readonly tallyBytes: number;
  readonly missingBlocks: number;
}

/** A round's unfinished points by the key of their substrate, and what their missing blocks will cost. */
interface PendingPoints {
  readonly bySubstrate: Map<string, PendingPoint[]>;
  seconds: number;
  journalBytes: number;
}

/** Points whose blocks go into the same shards. The totals are for one block of each point. */
interface PointBatch {
  readonly points: PendingPoint[];
  readonly substrate: Cost;
  readonly lasting: PlannedShard['lasting'];
  seconds: number;
  bytes: number;
  tallyBytes: number;
}

/**
 * Cuts the unfinished blocks of a round into shards. Its time and memory grow with the points and
 * not with the replicas: shards are made one at a time, when asked for.
 */
export class ShardPlan {
  /** Estimated CPU time of all that is missing. */
  readonly seconds: number = 0;
  /** Estimated CPU time of building each lasting substrate once. */
  readonly buildSeconds: number = 0;
  /** Estimated memory of the largest shard. */
  readonly largestBytes: number = 0;
  readonly journalBytes: number = 0;
  /** The number of shards. It is exact only if no block is finished yet. */
  readonly shardCount: number = 0;
  private readonly targetSeconds: number;
  private readonly batches: PointBatch[] = [];

  constructor(
    private readonly model: Model,
    round: Round,
    private readonly finished?: BlockIndex,
    pending: PendingPoints = runToEnd(findPendingPoints(model, round, finished)),
  ) {
    const { bySubstrate, seconds: pointsSeconds } = pending;
    this.journalBytes = pending.journalBytes;
    this.targetSeconds = Math.min(
      LONGEST_TARGET_SECONDS,
      Math.max(SHORTEST_TARGET_SECONDS, pointsSeconds / SHARDS_WANTED),
    );
    for (const [key, points] of bySubstrate) {
      const substrate = key ? model.substrate?.cost(points[0].request.parameters) : undefined;
      if (substrate && model.substrate?.build) {
        // Each worker builds this substrate once, so it adds nothing to a shard's time.
        this.buildSeconds += substrate.seconds;
        this.formBatches(points, { ...substrate, seconds: 0 }, { key, bytes: substrate.bytes });
      } else {
        this.formBatches(points, substrate ?? NO_COST, undefined);
      }
    }
    // The longest shards first, so that the end of the round does not wait for one of them.
    this.batches.sort((a, b) => b.seconds + b.substrate.seconds - a.seconds - a.substrate.seconds);

    this.seconds = pointsSeconds;
    for (const batch of this.batches) {
      const blocks = batch.points.reduce(
        (most, { missingBlocks }) => Math.max(most, missingBlocks),
        0,
      );
      this.seconds += blocks * batch.substrate.seconds;
      this.shardCount += Math.ceil(blocks / this.blocksPerShard(batch));
      this.largestBytes = Math.max(this.largestBytes, batch.bytes + batch.substrate.bytes);
    }
  }

  /** The same as the constructor, in steps between which the caller can pause. */
  static *inSteps(model: Model, round: Round, finished: BlockIndex): Generator<void, ShardPlan> {
    return new ShardPlan(model, round, finished, yield* findPendingPoints(model, round, finished));
  }

  substrateQueues(): SubstrateQueue[] {
    const byKey = new Map<string, PointBatch[]>();
    for (const batch of this.batches) {
      const key = batch.lasting?.key ?? '';
      const batches = byKey.get(key);
      if (batches) batches.push(batch);
      else byKey.set(key, [batch]);
    }
    return Array.from(byKey, ([key, batches]) => ({
      key,
      seconds: batches
        .flatMap(({ points }) => points)
        .reduce((sum, point) => sum + point.missingBlocks * point.seconds, 0),
      shards: () => this.shards(batches),
    }));
  }

  *shards(batches: readonly PointBatch[] = this.batches): Generator<PlannedShard, void> {
    for (const batch of batches) {
      const end = batch.points.reduce((most, { request }) => Math.max(most, request.blocks), 0);
      const longest = this.blocksPerShard(batch);
      for (let firstBlock = 0, blockCount: number; firstBlock < end; firstBlock += blockCount) {
        const points = batch.points.filter((point) => this.needs(point, firstBlock));
        const needsSamePoints = (block: number): boolean =>
          batch.points.every((point) => this.needs(point, block) === this.needs(point, firstBlock));
        blockCount = 1;
        if (points.length === 0) continue;
        while (blockCount < longest && needsSamePoints(firstBlock + blockCount)) blockCount++;
        yield {
          requests: points.map(({ request }) => request),
          firstBlock,
          blockCount,
          seconds:
            blockCount *
            points.reduce((sum, point) => sum + point.seconds, batch.substrate.seconds),
          bytes: points.reduce((sum, point) => sum + point.bytes, batch.substrate.bytes),
          lasting: batch.lasting,
        };
      }
    }
  }

  private needs({ request }: PendingPoint, block: number): boolean {
    return block < request.blocks && !this.finished?.has(request.key, block);
  }

  private formBatches(
    points: readonly PendingPoint[],
    substrate: Cost,
    lasting: PointBatch['lasting'],
  ): void {
    const mostSeconds = Math.max(this.targetSeconds, substrate.seconds / SUBSTRATE_SHARE);
    const mostBytes = Math.max(POINTS_BYTES, substrate.bytes / 2);
    let batch: PointBatch | undefined;
    for (const point of points) {
      if (
        !batch ||
        this.model.stretches ||
        batch.points.length === MOST_POINTS ||
        batch.seconds + point.seconds > mostSeconds ||
        batch.bytes + point.bytes > mostBytes ||
        batch.tallyBytes + point.tallyBytes > RESULT_BYTES
      ) {
        batch = { points: [], substrate, lasting, seconds: 0, bytes: 0, tallyBytes: 0 };
        this.batches.push(batch);
      }
      batch.points.push(point);
      batch.seconds += point.seconds;
      batch.bytes += point.bytes;
      batch.tallyBytes += point.tallyBytes;
    }
  }

  private blocksPerShard({ seconds, substrate, tallyBytes }: PointBatch): number {
    // A long run saves its state under the name of its block, so its shard holds only that block.
    if (this.model.stretches) return 1;
    const byTime = this.targetSeconds / (seconds + substrate.seconds);
    return Math.max(1, Math.floor(Math.min(byTime, RESULT_BYTES / tallyBytes)));
  }
}

function* findPendingPoints(
  model: Model,
  round: Round,
  finished: BlockIndex | undefined,
): Generator<void, PendingPoints> {
  const pending: PendingPoints = { bySubstrate: new Map(), seconds: 0, journalBytes: 0 };
  for (const request of distinctRequests(round)) {
    yield;
    const missingBlocks = request.blocks - (finished?.count(request.key, request.blocks) ?? 0);
    if (missingBlocks === 0) continue;
    const { seconds, bytes } = costOf(model, request.parameters) ?? GUESSED_COST;
    const tallyBytes = tallyBytesOf(model, request.parameters);
    const substrate = model.substrate?.key(request.parameters);
    const key = substrate ? canonical(substrate) : '';
    const point = { request, missingBlocks, seconds, bytes, tallyBytes };
    const sharing = pending.bySubstrate.get(key);
    if (sharing) sharing.push(point);
    else pending.bySubstrate.set(key, [point]);
    pending.seconds += missingBlocks * seconds;
    pending.journalBytes += missingBlocks * tallyBytes;
  }
  return pending;
}

function runToEnd<Result>(steps: Generator<void, Result>): Result {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}
