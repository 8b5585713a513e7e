// The coordinator's watch over its workers' jobs. It brings back those that were killed, and finds
// out when no worker can come any more.
import { setTimeout as sleep } from 'node:timers/promises';
import { EpisweepError, formatCount } from '@episweep/model';
import type { Progress } from '@episweep/store';
import { slurm } from './commands.js';
import { logEnding } from './logs.js';
import { type Obstacle, obstacleOf } from './obstacles.js';
import { handleOf, isQueued, type Job, jobsOf } from './queue.js';
import { readRecord, workersWithRecords } from './records.js';
import { isOnCall, revive } from './revival.js';
import type { RunningJob } from './running-job.js';

const TICK_MS: number = 500;

/**
 * Slurm is asked soon after a worker has left, and then ever more rarely, because its controller
 * serves the whole cluster. It remembers an ended job for five minutes by default.
 */
const FIRST_GAP_MS: number = 3000;
const LONGEST_GAP_MS: number = 60_000;

/** Workers that meet their time limit together with the coordinator leave a moment before it. */
const ALONE_MS: number = 5000;

/** A hold may be part of a repair by hand, so it gets this long to be released. */
const HOLD_MS: number = 60_000;

export interface WatchedCoordinator {
  readonly needsWorkers: boolean;
  progress(): Progress | undefined;
}

/** Watches until `signal` is aborted. Rejects if the coordinator needs workers, and none can come. */
export async function watchWorkers(
  job: Pick<RunningJob, 'dir' | 'note'>,
  coordinator: WatchedCoordinator,
  log: (line: string) => void,
  signal: AbortSignal,
): Promise<never> {
  let [gapMs, askedAtMs] = [FIRST_GAP_MS, performance.now()];
  let [workersBefore, accompaniedAtMs] = [0, -Infinity];
  let blockedSinceMs: number | undefined;
  for (; ; await sleep(TICK_MS, undefined, { signal })) {
    const nowMs = performance.now();
    const progress = coordinator.progress();
    const workers = connectedWorkers(progress);
    if (workers > 0) [accompaniedAtMs, blockedSinceMs] = [nowMs, undefined];
    if (workers < workersBefore) gapMs = FIRST_GAP_MS;
    workersBefore = workers;

    const isAlone = nowMs - accompaniedAtMs > ALONE_MS;
    const phase = coordinator.needsWorkers ? (isAlone ? 'waiting' : 'computing') : 'estimating';
    job.note(progress?.longest ? { phase, slowPoint: progress.longest.point } : { phase });

    if (nowMs - askedAtMs < gapMs) continue;
    [gapMs, askedAtMs] = [Math.min(LONGEST_GAP_MS, 1.3 * gapMs), nowMs];
    const obstacle = await checkWorkers(job.dir, coordinator.needsWorkers, log);
    const isIdle = coordinator.needsWorkers && connectedWorkers(coordinator.progress()) === 0;
    if (!obstacle || !isIdle) {
      blockedSinceMs = undefined;
    } else if (blockedSinceMs === undefined) {
      // A job passes through odd states as it is requeued, so Slurm must say this twice.
      [blockedSinceMs, gapMs] = [nowMs, FIRST_GAP_MS];
    } else if (!obstacle.isHold || nowMs - blockedSinceMs >= HOLD_MS) {
      throw new EpisweepError('failure', `no worker can come: ${obstacle.message}`);
    }
  }
}

function connectedWorkers(progress: Progress | undefined): number {
  return progress?.workers.filter(({ silent }) => !silent).length ?? 0;
}

/** Brings back the workers that were killed, and those on call if they are needed. Returns why none can come, if so. */
async function checkWorkers(
  dir: string,
  isNeeded: boolean,
  log: (line: string) => void,
): Promise<Obstacle | undefined> {
  // A controller that does not answer says nothing about the jobs.
  const jobs = await jobsOf(dir, ['worker']).catch(() => undefined);
  if (!jobs) return undefined;
  let hasRevived = false;
  for (const job of jobs) {
    if (!(await revive(dir, job))) continue;
    log(`the job of worker ${job.name} has ended as ${job.state}, and is requeued`);
    hasRevived = true;
  }
  const onCall = jobs.filter((job) => isNeeded && obstacleOf([job])?.isHold && isOnCall(dir, job));
  if (onCall.length > 0)
    await slurm('scontrol', ['release', ...onCall.map(handleOf)]).catch(() => undefined);
  const beside = readRecord(dir, 0);
  if (hasRevived || (beside && !beside.ending)) return undefined;
  const queued = jobs.filter(isQueued);
  if (queued.length === 0) return { isHold: false, message: whyWorkersEnded(dir, jobs) };
  const obstacle = obstacleOf(queued);
  // The coordinator's end cancels the held jobs, so the advice to release them would come too late.
  return obstacle?.isHold
    ? { isHold: true, message: `their job was left on hold (${queued[0].reason}). Submit again.` }
    : obstacle;
}

/** `jobs` are the ended workers that Slurm still remembers. */
function whyWorkersEnded(dir: string, jobs: readonly Job[]): string {
  const names = new Set([...workersWithRecords(dir), ...jobs.map(({ name }) => name)]);
  const causes = Array.from(names, (name) => ({
    name,
    cause: readRecord(dir, name)?.ending?.cause,
  }));
  const failed = causes.find(({ cause }) => cause !== undefined);
  if (failed) {
    const others = causes.filter(({ cause }) => cause === failed.cause).length - 1;
    const who = `worker ${failed.name}${others > 0 ? ` and ${formatCount(others, 'other')}` : ''}`;
    return `all have ended. The cause for ${who}: ${failed.cause}${logEnding(dir, failed.name)}`;
  }
  const job = jobs.find(({ state }) => state !== 'cancelled') ?? jobs.at(0);
  if (job?.state === 'cancelled') return 'their jobs were cancelled. Submit again to resume.';
  const name = job?.name ?? 1;
  return (
    `all have ended${job ? `, worker ${name} as ${job.state}` : ''}, without saying why. Check that Node and ` +
    `episweep can run on the nodes of the --partition, and within the --mem.${logEnding(dir, name)}`
  );
}
