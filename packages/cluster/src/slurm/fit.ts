// Compares what a campaign needs with what its jobs ask for, before they are queued.
import { EpisweepError, formatCount, formatDuration } from '@episweep/model';
import type { Allocation } from './allocation.js';
import type { Role } from './paths.js';
import { MIB } from './quantities.js';
import { EARLIEST_WARNING_SECONDS } from './scripts.js';

/**
 * A forecast of time is rough, and the nodes may be fast. So only work that is forecast to take
 * this many times the limit is refused, and the rest gets a warning.
 */
const FORECAST_MARGIN: number = 5;

/** The memory that is advised leaves some room above the forecast. */
const MEMORY_HEADROOM: number = 1.25;

/** What a campaign needs of its jobs, by its plan. */
export interface CampaignNeeds {
  /** The memory below which a worker with so many threads refuses the largest shard. */
  workerBytes(threads: number): number;
  /** The longest piece of work that a stop would lose whole. Zero if the model gives no cost. */
  readonly longestSeconds: number;
  /** The cores on which the coordinator's estimates would pay, if the workers have so many in all. */
  coordinatorThreads(workerCores: number): number;
  coordinatorBytes(workers: number, threads: number): number;
}

/**
 * Throws if the jobs could not carry out the campaign. Returns warnings if that is in doubt.
 * `hasOwnWorker` says whether a worker runs inside the coordinator's job.
 */
export function checkFit(
  needs: CampaignNeeds,
  jobs: Readonly<Record<Role, Allocation>>,
  hasOwnWorker: boolean,
): string[] {
  checkLimits('the workers ask', jobs.worker, '');
  checkLimits('the coordinator asks', jobs.coordinator, ' with --coordinator-option');
  checkMemory(needs, jobs.worker);
  if (!hasOwnWorker) checkRoomForBoth(jobs);
  // The coordinator's restart also ends every shard in hand.
  const shorter = jobs.coordinator.seconds < jobs.worker.seconds ? jobs.coordinator : jobs.worker;
  return checkTime(needs, shorter);
}

function refuse(message: string): never {
  throw new EpisweepError('input', `${message} Nothing was submitted.`);
}

function nameOf({ partitions }: Allocation): string {
  return `the partition ${partitions.map(({ name }) => name).join(' or ')}`;
}

function checkLimits(whoAsks: string, job: Allocation, how: string): void {
  const { leastSeconds, mostSeconds, mib, memoryOption, partitions } = job;
  const never = (asked: string, allowed: string, option: string): never =>
    refuse(
      `${whoAsks} for ${asked}, and ${nameOf(job)} allows ${allowed}, so the job can never start. Change ${option} or --partition${how}.`,
    );
  if (leastSeconds > mostSeconds) {
    const asked = leastSeconds < Infinity ? formatDuration(leastSeconds) : 'unlimited time';
    never(asked, formatDuration(mostSeconds), '--time');
  }
  // Memory beyond a node's own is left to sbatch, which refuses it.
  const allowedMib = Math.max(...partitions.map(({ mostMib }) => mostMib));
  if (memoryOption === '--mem' && partitions.length > 0 && mib > allowedMib && !isAllOfNode(job))
    never(`${formatCount(mib)} MiB`, `${formatCount(allowedMib)} MiB`, memoryOption);
}

function isAllOfNode({ mib, partitions }: Allocation): boolean {
  return partitions.some(({ nodes }) => nodes.some((node) => node.mib === mib));
}

function checkMemory(needs: CampaignNeeds, worker: Allocation): void {
  const { threads, mib, mostMib, memoryOption } = worker;
  const neededMib = Math.ceil(needs.workerBytes(threads) / MIB);
  if (neededMib <= mib) return;
  const source = memoryOption ?? `the default of ${nameOf(worker)}`;
  refuse(
    `a worker with ${formatCount(threads, 'thread')} needs about ${formatCount(neededMib)} MiB of memory for this campaign, and ` +
      (neededMib > mostMib
        ? `${nameOf(worker)} has at most ${formatCount(mostMib)} MiB for a job. Choose another --partition, or a smaller system.`
        : `${source} gives it ${formatCount(mib)} MiB. Ask for --mem=${Math.min(mostMib, Math.ceil(MEMORY_HEADROOM * neededMib))}M, or more.`),
  );
}

/** On a single node, the workers could wait without end for the coordinator's place. */
function checkRoomForBoth({ coordinator, worker }: Readonly<Record<Role, Allocation>>): void {
  const partitions = new Set([...coordinator.partitions, ...worker.partitions]);
  const isKnown = coordinator.partitions.length > 0 && worker.partitions.length > 0;
  if (!isKnown || partitions.size > 1) return;
  const [{ nodes, sharing, allotsMemory }] = partitions;
  if (nodes.length !== 1 || nodes[0].count > 1 || sharing === 'oversubscribed') return;
  const [{ cpus, mib }] = nodes;
  const advice =
    worker.isWholeNode || coordinator.isWholeNode
      ? 'Leave out --exclusive, or choose another --partition.'
      : worker.threads + coordinator.threads > cpus
        ? `It has ${formatCount(cpus, 'CPU')}, of which the coordinator takes ${coordinator.threads}: lower --cpus-per-task.`
        : allotsMemory && worker.mib + coordinator.mib > mib
          ? `It has ${formatCount(mib)} MiB, of which the coordinator takes ${formatCount(coordinator.mib)}: set a --mem that fits beside it.`
          : undefined;
  if (advice)
    refuse(
      `${nameOf(worker)} has one node, on which a worker can never start beside the coordinator. ${advice}`,
    );
}

function checkTime({ longestSeconds }: CampaignNeeds, job: Allocation): string[] {
  const { seconds, mostSeconds } = job;
  if (longestSeconds <= seconds - EARLIEST_WARNING_SECONDS) return [];
  const stop = `a job stops up to ${EARLIEST_WARNING_SECONDS} s before its time limit of ${formatDuration(seconds)}`;
  if (seconds <= EARLIEST_WARNING_SECONDS && longestSeconds <= seconds)
    return [`${stop}, so it may get nothing done. Raise --time.`];
  const minutes = Math.ceil((2 * longestSeconds + EARLIEST_WARNING_SECONDS) / 60);
  const problem =
    `the longest piece of work that cannot be saved midway is forecast to take ${formatDuration(longestSeconds)}, and ${stop}. ` +
    `Ask for about --time=${minutes}${60 * minutes > mostSeconds ? ', in a --partition that allows it' : ''}.`;
  // Where the limit cannot be raised, a refusal would leave no way past a wrong forecast.
  if (longestSeconds > FORECAST_MARGIN * seconds && seconds < mostSeconds) refuse(problem);
  return [problem];
}
