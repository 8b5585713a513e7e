// `episweep cancel`: stops a campaign's Slurm jobs.
import { setTimeout as sleep } from 'node:timers/promises';
import { jobsOf, slurm } from '@episweep/cluster';
import { EpisweepError } from '@episweep/model';
import { inspectFolder } from '@episweep/store';
import { printLines, warn } from '../terminal/output.js';

/** Slurm gives a job 30 s by default between asking it to stop and killing it. */
const PATIENCE_MS: number = 45_000;

export async function cancel(dir: string): Promise<void> {
  const { holder } = await inspectFolder(dir);
  const ids = [...new Set((await jobsOf(dir)).map(({ id }) => id))];
  if (ids.length === 0) {
    if (!holder) return printLines([`No job of ${dir} is in the queue.`]);
    throw new EpisweepError(
      'failure',
      `${dir} has no job in the queue, but is in use by process ${holder.pid} on ${holder.host}. Stop that with Ctrl-C or kill.`,
    );
  }
  await slurm('scancel', ids);
  // Wait until the jobs have left the queue, so that a new submission can follow at once.
  const deadlineMs = performance.now() + PATIENCE_MS;
  do await sleep(1000);
  while ((await jobsOf(dir)).length > 0 && performance.now() < deadlineMs);
  if (performance.now() >= deadlineMs) warn('Slurm is still ending some of the jobs');
  await printLines([
    `Cancelled job${ids.length > 1 ? 's' : ''} ${ids.join(' and ')}. Finished work is kept: submit again to resume.`,
  ]);
}
