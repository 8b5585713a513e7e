import type { RunningJob } from '@episweep/cluster';
import { EpisweepError } from '@episweep/model';
import { CoordinatorAbsent } from '@episweep/worker';

/**
 * Runs a command as the process of a Slurm job, and notes in the job's record how it ended. After a
 * crash or a signal nothing is noted, and the job may run the command again.
 */
export async function inJob(job: RunningJob, command: () => Promise<void>): Promise<void> {
  try {
    await command();
    job.end();
  } catch (error) {
    if (error instanceof CoordinatorAbsent) job.note({ absence: error.message });
    else if (error instanceof EpisweepError) job.end(error.message);
    throw error;
  }
}
