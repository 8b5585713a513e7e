// `episweep cancel`: stops a campaign's Slurm jobs.
import { cancelJobs, inspectSubmission } from '@episweep/cluster';
import { EpisweepError } from '@episweep/model';
import { inspectFolder } from '@episweep/store';
import { printLines, warn } from '../terminal/output.js';

export async function cancel(dir: string): Promise<void> {
  const { holder } = await inspectFolder(dir);
  const ids = [...new Set((await inspectSubmission(dir)).jobs.map(({ id }) => id))];
  if (ids.length === 0) {
    if (!holder) return printLines([`No job of ${dir} is in the queue.`]);
    throw new EpisweepError(
      'failure',
      `${dir} has no job in the queue, but is in use by process ${holder.pid} on ${holder.host}. Stop that with Ctrl-C or kill.`,
    );
  }
  if (!(await cancelJobs(dir))) warn('Slurm is still ending some of the jobs');
  await printLines([
    `Cancelled job${ids.length > 1 ? 's' : ''} ${ids.join(' and ')}. Finished work is kept: submit again to resume.`,
  ]);
}
