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

/** Long enough to make a shard's messages negligible, short enough that losing one is no loss. */
const LONGEST_TARGET_SECONDS: number = 2;

/** A small campaign is cut finer, down to this, so that it still fills every core to the end. */
const SHORTEST_TARGET_SECONDS: number = 0.05;
const SHARDS_WANTED: number = 256;

/** Points keep joining a substrate until it is no more than this share of the shard's time. */
const SUBSTRATE_SHARE: number = 0.05;

/** Working memory for a shard's points, unless half of the substrate is more. A kernel can address 4 GB. */
const POINTS_BYTES: number = 96 * MIB;

/** Tallies are copied a few times on their way to the journal. */
const RESULT_BYTES: number = 4 * MIB;

/** Their parameters must fit one gRPC message. */
const MOST_POINTS: number = 1000;

const GUESS: Cost = { seconds: 0.25, bytes: 0 };
const FREE: Cost = { seconds: 0, bytes: 0 };

export interface PlannedShard extends Cost {
  readonly requests: readonly BlockRequest[];
  readonly firstBlock: number;
  readonly blockCount: number;
  /** Names its lasting substrate, if it has one, and gives that substrate's part of `bytes`. */
  readonly lasting?: { readonly key: string; readonly bytes: number };
}

/** Shards that had best go to the same worker: those on one lasting substrate, or all the rest. */
export interface SubstrateQueue {
  readonly key: string;
  readonly seconds: number;
  shards(): Iterator<PlannedShard, void>;
}

/** The same blocks as two shards, each with half of the points. */
export function halve(shard: PlannedShard): PlannedShard[] {
  const { requests } = shard;
  const middle = requests.length >> 1;
  return [requests.slice(0, middle), requests.slice(middle)].map((half) => ({
    ...shard,
    requests: half,
    seconds: (shard.seconds * half.length) / requests.length,
  }));
}

interface Rider extends Cost {
  readonly request: BlockRequest;
  readonly tallyBytes: number;
  readonly missing: number;
}

/** Points that travel together. The totals are those of one block of each. */
interface Convoy {
  readonly riders: Rider[];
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
  /** The same for building each lasting substrate once. */
  readonly buildSeconds: number = 0;
  /** Estimated memory of the largest shard. */
  readonly largestBytes: number = 0;
  readonly journalBytes: number = 0;
  /** Exact when nothing is finished yet. */
  readonly shardCount: number = 0;
  private readonly targetSeconds: number;
  private readonly convoys: Convoy[] = [];

  constructor(
    private readonly model: Model,
    round: Round,
    private readonly finished?: BlockIndex,
  ) {
    const bySubstrate = new Map<string, Rider[]>();
    let ridersSeconds = 0;
    for (const request of distinctRequests(round)) {
      const missing = request.blocks - (finished?.count(request.key, request.blocks) ?? 0);
      if (missing === 0) continue;
      const { seconds, bytes } = costOf(model, request.parameters) ?? GUESS;
      const tallyBytes = tallyBytesOf(model, request.parameters);
      const substrate = model.substrate?.key(request.parameters);
      const key = substrate ? canonical(substrate) : '';
      if (!bySubstrate.has(key)) bySubstrate.set(key, []);
      bySubstrate.get(key)?.push({ request, missing, seconds, bytes, tallyBytes });
      ridersSeconds += missing * seconds;
      this.journalBytes += missing * tallyBytes;
    }
    this.targetSeconds = Math.min(
      LONGEST_TARGET_SECONDS,
      Math.max(SHORTEST_TARGET_SECONDS, ridersSeconds / SHARDS_WANTED),
    );
    for (const [key, riders] of bySubstrate) {
      const substrate = key ? model.substrate?.cost(riders[0].request.parameters) : undefined;
      if (substrate && model.substrate?.build) {
        // Built once by each worker, so it adds nothing to a shard's time.
        this.buildSeconds += substrate.seconds;
        this.formConvoys(riders, { ...substrate, seconds: 0 }, { key, bytes: substrate.bytes });
      } else {
        this.formConvoys(riders, substrate ?? FREE, undefined);
      }
    }
    // The longest shards first, so that the end of the round does not wait for one of them.
    this.convoys.sort((a, b) => b.seconds + b.substrate.seconds - a.seconds - a.substrate.seconds);

    this.seconds = ridersSeconds;
    for (const convoy of this.convoys) {
      const blocks = convoy.riders.reduce((most, { missing }) => Math.max(most, missing), 0);
      this.seconds += blocks * convoy.substrate.seconds;
      this.shardCount += Math.ceil(blocks / this.blocksPerShard(convoy));
      this.largestBytes = Math.max(this.largestBytes, convoy.bytes + convoy.substrate.bytes);
    }
  }

  substrateQueues(): SubstrateQueue[] {
    const byKey = new Map<string, Convoy[]>();
    for (const convoy of this.convoys) {
      const key = convoy.lasting?.key ?? '';
      if (!byKey.get(key)?.push(convoy)) byKey.set(key, [convoy]);
    }
    return Array.from(byKey, ([key, convoys]) => ({
      key,
      seconds: convoys
        .flatMap(({ riders }) => riders)
        .reduce((sum, r) => sum + r.missing * r.seconds, 0),
      shards: () => this.shards(convoys),
    }));
  }

  *shards(convoys: readonly Convoy[] = this.convoys): Generator<PlannedShard, void> {
    for (const convoy of convoys) {
      const end = convoy.riders.reduce((most, { request }) => Math.max(most, request.blocks), 0);
      const longest = this.blocksPerShard(convoy);
      for (let firstBlock = 0, blockCount: number; firstBlock < end; firstBlock += blockCount) {
        const riders = convoy.riders.filter((rider) => this.needs(rider, firstBlock));
        const sameRiders = (block: number): boolean =>
          convoy.riders.every(
            (rider) => this.needs(rider, block) === this.needs(rider, firstBlock),
          );
        blockCount = 1;
        if (riders.length === 0) continue;
        while (blockCount < longest && sameRiders(firstBlock + blockCount)) blockCount++;
        yield {
          requests: riders.map(({ request }) => request),
          firstBlock,
          blockCount,
          seconds:
            blockCount * riders.reduce((sum, r) => sum + r.seconds, convoy.substrate.seconds),
          bytes: riders.reduce((sum, r) => sum + r.bytes, convoy.substrate.bytes),
          lasting: convoy.lasting,
        };
      }
    }
  }

  private needs({ request }: Rider, block: number): boolean {
    return block < request.blocks && !this.finished?.has(request.key, block);
  }

  private formConvoys(riders: readonly Rider[], substrate: Cost, lasting: Convoy['lasting']): void {
    const mostSeconds = Math.max(this.targetSeconds, substrate.seconds / SUBSTRATE_SHARE);
    const mostBytes = Math.max(POINTS_BYTES, substrate.bytes / 2);
    let convoy: Convoy | undefined;
    for (const rider of riders) {
      if (
        !convoy ||
        this.model.stretches ||
        convoy.riders.length === MOST_POINTS ||
        convoy.seconds + rider.seconds > mostSeconds ||
        convoy.bytes + rider.bytes > mostBytes ||
        convoy.tallyBytes + rider.tallyBytes > RESULT_BYTES
      ) {
        convoy = { riders: [], substrate, lasting, seconds: 0, bytes: 0, tallyBytes: 0 };
        this.convoys.push(convoy);
      }
      convoy.riders.push(rider);
      convoy.seconds += rider.seconds;
      convoy.bytes += rider.bytes;
      convoy.tallyBytes += rider.tallyBytes;
    }
  }

  private blocksPerShard({ seconds, substrate, tallyBytes }: Convoy): number {
    // A long run saves its state, which is filed under its block.
    if (this.model.stretches) return 1;
    const byTime = this.targetSeconds / (seconds + substrate.seconds);
    return Math.max(1, Math.floor(Math.min(byTime, RESULT_BYTES / tallyBytes)));
  }
}
