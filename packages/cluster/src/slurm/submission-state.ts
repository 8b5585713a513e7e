// The state of a folder's last submission. `status`, `submit` and `cancel` all go by it, and so
// agree with each other.
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startedCampaignPath } from '@episweep/store';
import { slurm } from './commands.js';
import { logEnding } from './logs.js';
import { type Obstacle, obstacleOf } from './obstacles.js';
import { logPath, recordPath, type Role } from './paths.js';
import { isQueued, type Job, jobsOf } from './queue.js';
import { readRecord } from './records.js';
import { canRevive, isOnCall } from './revival.js';

/** Slurm gives a job 30 s by default between asking it to stop and killing it. */
const CANCEL_PATIENCE_MS: number = 45_000;

export interface SubmissionState {
  /** The jobs that are in the queue, running or not. */
  readonly jobs: readonly Job[];
  /**
   * The coordinator's job, if it is in the queue and has not finished. Then the folder cannot be
   * submitted again. Any jobs without it are leftovers.
   */
  readonly coordinator?: Job;
  /** Whether the coordinator's job was killed, and a running worker is about to requeue it. */
  readonly awaitsRevival: boolean;
  readonly obstacles: Readonly<Partial<Record<Role, Obstacle>>>;
  /** Why the submission failed, unless the folder has been used since. It may have several lines. */
  readonly cause?: string;
}

export async function inspectSubmission(dir: string): Promise<SubmissionState> {
  const state = await inspectOnce(dir);
  // A worker may have requeued the coordinator between two of the questions to Slurm.
  return state.cause && state.jobs.length > 0 ? inspectOnce(dir) : state;
}

async function inspectOnce(dir: string): Promise<SubmissionState> {
  const all = await jobsOf(dir);
  const jobs = all.filter(isQueued);
  const workers = jobs.filter(({ role }) => role === 'worker');
  const job = all.find(({ role }) => role === 'coordinator');
  const { ending } = readRecord(dir, 'coordinator') ?? {};
  if (job && isQueued(job) && (!ending || job.state === 'pending')) {
    const isResting = workers.length > 0 && isOnCall(dir, workers[0]);
    const worker = isResting ? undefined : obstacleOf(workers);
    const obstacles = { coordinator: obstacleOf([job]), worker };
    return { jobs, coordinator: job, awaitsRevival: false, obstacles };
  }
  const awaitsRevival =
    job !== undefined &&
    workers.some(({ state }) => state === 'running') &&
    (await canRevive(dir, job));
  const isOver = !awaitsRevival && !isOutdated(dir);
  const cause = isOver ? (ending ? ending.cause : describeSilentEnd(dir, job)) : undefined;
  return { jobs, awaitsRevival, obstacles: {}, cause };
}

/** Whether a campaign was started in the folder after the coordinator's job last wrote anything. */
function isOutdated(dir: string): boolean {
  const timeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const lastWordMs = Math.max(
    timeOf(logPath(dir, 'coordinator')),
    timeOf(recordPath(dir, 'coordinator')),
  );
  return lastWordMs === 0 || lastWordMs < timeOf(startedCampaignPath(dir));
}

function describeSilentEnd(dir: string, job: Job | undefined): string | undefined {
  if (job?.state === 'cancelled') return undefined;
  const state = job ? `, as ${job.state}` : '';
  return `the coordinator's job ended before the campaign did${state}.${logEnding(dir, 'coordinator')}`;
}

/**
 * Cancels the folder's jobs, and waits until they have left the queue, so that a new submission can
 * follow at once. Returns false if Slurm is still ending some of them.
 */
export async function cancelJobs(dir: string): Promise<boolean> {
  const deadlineMs = performance.now() + CANCEL_PATIENCE_MS;
  for (; performance.now() < deadlineMs; await sleep(1000)) {
    const jobs = (await jobsOf(dir)).filter(isQueued);
    if (jobs.length === 0) return true;
    // This is done in each round, since a job may have been requeueing itself at that very moment.
    await slurm('scancel', ['--quiet', ...new Set(jobs.map(({ id }) => id))]);
  }
  return false;
}
