// `episweep work`: joins a coordinator, and simulates until its campaign ends.
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { readAccessFile, RunningJob } from '@episweep/cluster';
import { THREAD_FILE } from '@episweep/library/installation';
import { catalogueWith } from '@episweep/library/user-models';
import { EpisweepError } from '@episweep/model';
import { inspectFolder } from '@episweep/store';
import { type CoordinatorLocation, work as runWorker } from '@episweep/worker';
import { availableThreads } from '@episweep/worker/machine';
import { startThreads } from '@episweep/worker/threads';
import { inJob } from '../in-job.js';
import { interruptibly } from '../interruption.js';
import { modelForWorker } from '../model-for-worker.js';
import { stamped, tell, warn } from '../terminal/output.js';

const READABLE_BY_OTHERS: number = 0o004;

/**
 * For this long, a finished campaign in the folder is ignored. The worker may have been started
 * together with a new coordinator, which has not yet recorded its campaign.
 */
const GRACE_MS: number = 5000;

export interface WorkOptions {
  readonly access: string;
  readonly threads?: number;
  readonly model?: string;
  /** How long to wait for a coordinator, in seconds. */
  readonly patience: number;
  /** Set by the batch script of `episweep submit`. */
  readonly inJob?: boolean;
}

export async function work(options: WorkOptions): Promise<void> {
  if (!options.inJob) return workUntilEnd(options);
  const job = new RunningJob(dirname(options.access), 'worker');
  await inJob(job, () => workUntilEnd(options, job));
}

async function workUntilEnd(options: WorkOptions, job?: RunningJob): Promise<void> {
  const { access: path, threads: threadCount = availableThreads(), model, patience } = options;
  const stat = statSync(path, { throwIfNoEntry: false });
  if (stat?.isFile() && process.platform !== 'win32' && stat.mode & READABLE_BY_OTHERS) {
    warn(`anybody can read ${path}, and so join the campaign. Mend it with chmod 600.`);
  }
  const patienceMs = 1000 * patience;
  let trustEndingFromMs = performance.now() + Math.min(GRACE_MS, patienceMs / 2);

  async function locate(): Promise<CoordinatorLocation> {
    const access = readAccessFile(path);
    if (access) {
      trustEndingFromMs = 0;
      return { access, catalogue: catalogueWith(modelForWorker(model, access.model, path)) };
    }
    // A coordinator removes the access file when its campaign ends. On Slurm it also ends the
    // workers' jobs, so there the tables can only be those of an earlier run.
    const state = job ? undefined : await inspectFolder(dirname(path)).catch(() => undefined);
    const hasEnded = state?.ended && !state.holder && performance.now() >= trustEndingFromMs;
    return hasEnded
      ? { complete: state.complete }
      : { missing: `there is no coordinator: ${path} does not exist` };
  }

  const log = (line: string): void => tell(stamped(line));
  const joined = (): void => job?.note({ hasJoined: true });
  const madeProgress = (): void => job?.note({ hasDelivered: true });
  const threads = startThreads(THREAD_FILE, threadCount, warn);
  const complete = await interruptibly(
    'Stopped. The shards in hand go to other workers.',
    (signal) =>
      runWorker({ threads, locate, patienceMs, log, joined, madeProgress, signal }).finally(() =>
        threads.destroy(),
      ),
  );
  job?.note({ wasSentAway: !complete });
  if (!complete)
    throw new EpisweepError(
      'failure',
      'the campaign ended with points that failed; the coordinator says why',
    );
  log('the campaign is complete');
}
