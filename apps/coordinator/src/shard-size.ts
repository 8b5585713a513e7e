// Decides how much of a planned shard a worker gets. Long shards spare the coordinator, since the
// worker merges their blocks. Short ones lose little at a stop, and let all cores end together. No
// result depends on these choices.
import {
  LONGEST_SHARD_SECONDS,
  type PlannedShard,
  RESULT_BYTES,
  SHORTEST_SHARD_SECONDS,
  USUAL_SHARD_SECONDS,
} from '@episweep/study';
import type { Calibration } from './calibration.js';

/** A shard takes up to this share of the time that its worker has been connected. */
const SHARE_OF_AGE: number = 0.1;

/** Towards the end, shards are not made shorter than this share of that time. */
const LEAST_SHARE_OF_AGE: number = 0.005;

/** A shard takes at most this share of what is left for each thread, so that shards shrink to the end. */
const SHARE_OF_REST: number = 0.25;

/**
 * The coordinator's CPU time for one shard, and for each byte of its result. Shards are made so long
 * that these take at most `BUSY_SHARE` of its time.
 */
const SECONDS_PER_SHARD: number = 400e-6;
const SECONDS_PER_BYTE: number = 15e-9;
const BUSY_SHARE: number = 0.4;

/** A part of a shard pays for the substrate again, so its points must cost at least this share of that. */
const LEAST_SHARE_OF_SUBSTRATE: number = 0.5;

/** The state of the whole campaign, as far as it bears on the size of a shard. */
export interface CampaignLoad {
  readonly calibration: Calibration;
  /** The forecast CPU time of all blocks that no worker has been given. */
  readonly queuedSeconds: number;
  readonly workers: number;
  readonly threads: number;
  readonly freeThreads: number;
}

/** What a worker can take now. */
export interface WorkerRoom {
  /** The threads that the shard may use. */
  readonly threads: number;
  readonly ageSeconds: number;
  readonly takesSpans: boolean;
}

/** A shard for the worker, on how many threads it is to run, and the shards that are left over. */
export interface Cut {
  readonly shard: PlannedShard;
  readonly pieces: number;
  readonly rest: readonly PlannedShard[];
}

export function cutShard(whole: PlannedShard, room: WorkerRoom, load: CampaignLoad): Cut {
  const { calibration } = load;
  const { batch } = whole;
  if (batch.isGuessed && !calibration.hasMeasured && batch.substrate.seconds === 0)
    return cutSingle(whole);

  const [ofPoints, ...otherPoints] = dividePoints(whole, load);
  const threads = batch.isLongRun ? 1 : room.threads;
  const blocksPerThread = calibration.blocksIn(ofPoints, targetSeconds(ofPoints, room, load));
  const wanted = batch.isLongRun ? 1 : threads * Math.max(1, Math.floor(blocksPerThread));
  const [shard, ...otherBlocks] = room.takesSpans
    ? ofPoints.cutAfter(fitToSpans(ofPoints, wanted, threads))
    : ofPoints.cutConsecutive(Math.max(1, Math.min(wanted, RESULT_BYTES / ofPoints.tallyBytes)));
  const worthwhile = (calibration.factorOf(batch) * shard.seconds) / SHORTEST_SHARD_SECONDS;
  const pieces = Math.max(1, Math.min(threads, shard.blockCount, Math.round(worthwhile)));
  return { shard, pieces, rest: [...otherBlocks, ...otherPoints] };
}

/**
 * Whether a worker should get a shard before it has a free thread, so that it need not wait for the
 * coordinator later. Near the end, that shard might be kept from a worker that has nothing to do.
 */
export function isWorthQueueing(
  { batch, blockSeconds }: PlannedShard,
  load: CampaignLoad,
): boolean {
  const { calibration } = load;
  if (batch.isLongRun || (batch.isGuessed && !calibration.hasMeasured)) return false;
  const seconds = Math.max(SHORTEST_SHARD_SECONDS, calibration.factorOf(batch) * blockSeconds);
  return seconds <= SHARE_OF_REST * secondsLeft(load);
}

/** One block of one point comes first where nothing is known, since any more might outlast a job. */
function cutSingle(whole: PlannedShard): Cut {
  const [firstBlock, ...otherBlocks] = whole.cutAfter(1);
  const [first, ...others] = whole.points;
  const otherPoints = others.length > 0 ? [firstBlock.withPoints(others)] : [];
  return {
    shard: firstBlock.withPoints([first]),
    pieces: 1,
    rest: [...otherPoints, ...otherBlocks],
  };
}

/** The time that each thread would take if all shared the queue evenly. */
function secondsLeft({ calibration, queuedSeconds, threads }: CampaignLoad): number {
  return (calibration.factor * queuedSeconds) / threads;
}

/** How long the shard should take each of its threads. */
function targetSeconds(
  shard: PlannedShard,
  { ageSeconds }: WorkerRoom,
  load: CampaignLoad,
): number {
  const left = secondsLeft(load);
  const coordinatorSeconds = SECONDS_PER_SHARD + SECONDS_PER_BYTE * shard.tallyBytes;
  const leastSeconds = Math.max(
    (load.workers * coordinatorSeconds) / BUSY_SHARE,
    LEAST_SHARE_OF_AGE * ageSeconds,
  );
  const mostSeconds = Math.max(USUAL_SHARD_SECONDS, SHARE_OF_AGE * ageSeconds);
  return Math.min(
    LONGEST_SHARD_SECONDS,
    Math.max(
      SHORTEST_SHARD_SECONDS,
      Math.min(leastSeconds, left),
      Math.min(mostSeconds, SHARE_OF_REST * left),
    ),
  );
}

/**
 * Divides the points if there are too few blocks for the free threads, or if one block of all of
 * them has turned out to take too long.
 */
function dividePoints(shard: PlannedShard, load: CampaignLoad): PlannedShard[] {
  const { calibration, freeThreads, queuedSeconds } = load;
  const { batch, blockSeconds } = shard;
  const factor = calibration.factorOf(batch);
  const substrateSeconds = factor * batch.substrate.seconds;
  const pointsSeconds = factor * blockSeconds - substrateSeconds;
  const forFreeThreads = Math.ceil(
    (freeThreads * blockSeconds) / Math.max(queuedSeconds, shard.seconds),
  );
  const forTime = substrateSeconds > 0 ? 1 : Math.floor(pointsSeconds / USUAL_SHARD_SECONDS);
  const worthwhile = Math.floor(
    pointsSeconds / Math.max(SHORTEST_SHARD_SECONDS, LEAST_SHARE_OF_SUBSTRATE * substrateSeconds),
  );
  const parts = Math.min(worthwhile, Math.max(forFreeThreads, forTime));
  if (parts <= 1) return [shard];
  const divided = shard.dividePoints(parts);
  if (!batch.isGuessed || calibration.hasMeasuredOf(batch) || divided.length < 2) return divided;
  // The other points stay together until the first have shown how long they take.
  return [divided[0], shard.withPoints(shard.points.slice(divided[0].points.length))];
}

/**
 * About `wanted` blocks. The cut falls at the end of a span if one is near, since each span that is
 * cut costs one more record. The result stays within its limit of bytes, or is no larger than that of one block.
 */
function fitToSpans(shard: PlannedShard, wanted: number, threads: number): number {
  const { spans, tallyBytes, keptBytes } = shard;
  let [blocks, bytesLeft] = [0, Math.max(RESULT_BYTES, tallyBytes)];
  for (const { block, count } of spans) {
    bytesLeft -= tallyBytes - keptBytes;
    let fitting =
      bytesLeft < 0
        ? 0
        : keptBytes * count <= bytesLeft
          ? count
          : Math.floor(bytesLeft / keptBytes);
    const bytesOf = (taken: number): number =>
      taken * keptBytes + shard.replicaBytesIn({ block, count: taken });
    while (fitting > 0 && bytesOf(fitting) > bytesLeft) fitting = Math.floor(0.75 * fitting);
    // With one block for each thread, a single block more would double the time.
    const most = wanted > threads ? 1.25 * wanted : wanted;
    if (fitting < count || blocks + count > most) {
      const isNearEnd = blocks >= Math.max(threads, wanted / 2);
      return Math.max(1, isNearEnd ? blocks : Math.min(wanted, blocks + fitting));
    }
    blocks += count;
    bytesLeft -= bytesOf(count);
    if (blocks >= wanted) break;
  }
  return blocks;
}
