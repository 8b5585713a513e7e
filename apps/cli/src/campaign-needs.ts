// Forecasts the memory and time that a campaign's Slurm jobs need, from its first round, or from
// the largest that it can reach where that is known.
import type { Campaign } from '@episweep/campaign';
import type { CampaignNeeds } from '@episweep/cluster';
import { costOf, keptBytesOf, type Model, tallyBytesOf } from '@episweep/model';
import { type BlockRequest, RESULT_BYTES, ShardPlan, StudyLoop } from '@episweep/study';
import { PROCESS_BYTES, THREAD_BYTES } from '@episweep/worker/machine';

const MIB: number = 1024 * 1024;

/** A coordinator without points or workers, with the results that may wait for a slow disk. */
const COORDINATOR_BYTES: number = 256 * MIB;

/** The snapshots of long runs that may wait for the disk. */
const SNAPSHOTS_BYTES: number = 192 * MIB;

const CONNECTION_BYTES: number = 0.25 * MIB;
const POINT_BYTES: number = 2500;

/** The journal's index has an entry for each record, and a point has only so many records. */
const RECORD_BYTES: number = 50;
const MOST_RECORDS: number = 300;

/** A search keeps the resampled estimates of a cell's last few points, and the index of all. */
const CELL_BYTES: number = 3 * MIB;

/** A thread holds a tally, its resamples, their estimates, and rows that wait to be written. */
const COPIES_PER_THREAD: number = 16;

/** A result that arrives is held in its chunks, and then whole. */
const COPIES_IN_FLIGHT: number = 2;

/** A worker sends for a moment and then computes for seconds, so only some send at once. */
const MOST_IN_FLIGHT: number = 100;

/** Each of a point's resamples goes once through its tally, at about this rate. */
const MOST_RESAMPLES: number = 128;
const ESTIMATED_BYTES_PER_SECOND: number = 100 * MIB;

/** A further core pays if it gets this much work. It idles until then, so there are only a few. */
const SECONDS_PER_THREAD: number = 300;
const MOST_THREADS: number = 4;

/** Workers wait for the estimates of a search, so there the coordinator gets a core for each so many of theirs. */
const WORKER_CORES_PER_THREAD: number = 250;

export function needsOf(campaign: Campaign): CampaignNeeds {
  const { model, inputs } = campaign;
  const loop = new StudyLoop(campaign);
  const { kind, partCount, keptAmounts } = loop;
  const round = loop.largestRound() ?? loop.round;
  const { largestBytes, journalBytes, shardCount } = new ShardPlan(model, round);
  let [longestSeconds, blockBytes, mergedBytes, estimatedBytes, indexBytes] = [0, 0, 0, 0, 0];
  for (const request of round) {
    const bytes = tallyBytesOf(model, request.parameters);
    const merged = bytes + (request.blocks - 1) * keptBytesOf(model, request.parameters);
    longestSeconds = Math.max(longestSeconds, unbrokenSecondsOf(model, request));
    blockBytes = Math.max(blockBytes, bytes);
    mergedBytes = Math.max(mergedBytes, merged);
    estimatedBytes += Math.min(request.blocks, MOST_RESAMPLES) * merged;
    indexBytes += POINT_BYTES + Math.min(request.blocks, MOST_RECORDS) * RECORD_BYTES;
  }
  const resultBytes = Math.max(
    blockBytes,
    Math.min(RESULT_BYTES, journalBytes / (shardCount || 1)),
  );
  // A shard also holds its input files, but maybe only the smallest of them.
  const inputBytes = inputs.length > 0 ? Math.min(...inputs.map(({ bytes }) => bytes)) : 0;
  const keptBytes = keptAmounts.tableBytes(round);
  const threadsThatPay = estimatedBytes / ESTIMATED_BYTES_PER_SECOND / SECONDS_PER_THREAD;
  return {
    workerBytes: (threads) => PROCESS_BYTES + threads * THREAD_BYTES + largestBytes + inputBytes,
    longestSeconds,
    coordinatorThreads(workerCores) {
      const threads = kind.partNoun ? workerCores / WORKER_CORES_PER_THREAD : 0;
      return (
        Math.min(MOST_THREADS, round.length, Math.ceil(Math.max(threads, threadsThatPay))) || 1
      );
    },
    coordinatorBytes: (workers, threads) =>
      COORDINATOR_BYTES +
      (model.isLongRun ? SNAPSHOTS_BYTES : 0) +
      (kind.hasRoughPoints ? partCount * CELL_BYTES : 0) +
      indexBytes +
      keptBytes +
      workers * CONNECTION_BYTES +
      Math.min(workers, MOST_IN_FLIGHT) * COPIES_IN_FLIGHT * resultBytes +
      threads * (THREAD_BYTES + COPIES_PER_THREAD * mergedBytes),
  };
}

/** How long a new worker takes until it has something of this point to save. */
function unbrokenSecondsOf(model: Model, { parameters, isComputation }: BlockRequest): number {
  const { substrate } = model;
  const substrateSeconds = substrate?.key(parameters) ? substrate.cost(parameters).seconds : 0;
  const savesSnapshots = !isComputation && model.isLongRun?.(parameters);
  return substrateSeconds + (savesSnapshots ? 0 : (costOf(model, parameters)?.seconds ?? 0));
}
