// Brings back the jobs that cannot come back by themselves. The coordinator does this for the
// workers, and they for it.
import { slurm } from './commands.js';
import { detailsOf, handleOf, type Job, wasCutShort } from './queue.js';
import { readRecord } from './records.js';

/** Whether a worker has put itself on hold until the coordinator needs it again. */
export function isOnCall(dir: string, { name, state }: Job): boolean {
  return state === 'pending' && readRecord(dir, name)?.isOnCall === true;
}

/** A cancelled job stays so, and so does one that gave up, or that cannot even start episweep. */
export async function canRevive(dir: string, job: Job): Promise<boolean> {
  const record = wasCutShort(job) ? readRecord(dir, job.name) : undefined;
  if (!record || record.ending) return false;
  // If the record is from an earlier start, nothing counted this one, and nothing would end a loop.
  const details = await detailsOf(handleOf(job));
  return !details || details.restartCount === record.restartCount;
}

/** Returns whether the job was one to bring back. Another job may have been quicker to do so. */
export async function revive(dir: string, job: Job): Promise<boolean> {
  if (!(await canRevive(dir, job))) return false;
  await slurm('scontrol', ['requeue', handleOf(job)]).catch(() => undefined);
  return true;
}
