// Finds a result folder's jobs in Slurm's queue.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { messageOf } from '@episweep/model';
import { fieldsOf, slurm } from './commands.js';
import { jobIdPath, type JobName, type Role, scriptPath } from './paths.js';
import { parseTimeLimit } from './quantities.js';

const ROLES: readonly Role[] = ['coordinator', 'worker'];

/** The states of a job that failed, or that Slurm ended unasked. */
const CUT_SHORT: readonly string[] = [
  'boot_fail',
  'failed',
  'node_fail',
  'out_of_memory',
  'preempted',
  'timeout',
];

const ENDED: readonly string[] = [...CUT_SHORT, 'cancelled', 'completed', 'deadline', 'revoked'];

/** The coordinator's job, or one task of the workers' array. */
export interface Job {
  readonly role: Role;
  readonly name: JobName;
  /** For a worker, the array's id. */
  readonly id: string;
  /** As Slurm names it, in lower case. */
  readonly state: string;
  /** Why the job waits, such as `Priority`. Empty if Slurm gives no reason. */
  readonly reason: string;
  /** Whether the job may start in another partition, or with less time, than `reason` is about. */
  readonly hasAlternatives: boolean;
}

/** What only `scontrol` tells about a job. */
export interface JobDetails {
  /** How often the job has been requeued. This rises before the job's processes are signalled. */
  readonly restartCount: number;
  readonly limitSeconds?: number;
  readonly hasShorterMinimum: boolean;
  readonly isPastLimit: boolean;
  readonly isPreempted: boolean;
}

export function isQueued({ state }: Job): boolean {
  return !ENDED.includes(state);
}

export function wasCutShort({ state }: Job): boolean {
  return CUT_SHORT.includes(state);
}

/** How Slurm's commands name one job: `12`, or `13_4` for a task of an array. */
export function handleOf({ id, name }: Pick<Job, 'id' | 'name'>): string {
  return name === 'coordinator' ? id : `${id}_${name}`;
}

/** The id of a job of the folder's last submission. */
export function jobIdOf(dir: string, role: Role): string | undefined {
  const path = jobIdPath(dir, role);
  return existsSync(path) ? /^\d+/.exec(readFileSync(path, 'utf8'))?.[0] : undefined;
}

/**
 * The jobs of the folder's last submission. Slurm also lists those that ended in the last few
 * minutes.
 */
export async function jobsOf(dir: string, roles: readonly Role[] = ROLES): Promise<Job[]> {
  const jobs: Job[] = [];
  for (const role of roles) {
    const id = jobIdOf(dir, role);
    if (!id) continue;
    const squeueOutput = await slurm('squeue', [
      '--noheader',
      '--array',
      '--states=all',
      `--jobs=${id}`,
      '--format=%K|%T|%r|%P|%o',
    ]).catch((error: unknown) => {
      // A job that Slurm has forgotten, or a folder that was copied to a machine without Slurm.
      if (/Invalid job id|was not found/.test(messageOf(error))) return '';
      throw error;
    });
    // Ids are reused, and folders are copied between clusters, so a job counts only if it runs this
    // folder's script.
    const script = scriptPath(realpathSync(dir), role);
    let hasShorterMinimum: boolean | undefined;
    for (const line of squeueOutput.split('\n')) {
      const [index, state, reason, partitions, ...command] = line.split('|');
      if (command.join('|').trimEnd() !== script) continue;
      const name = role === 'coordinator' ? role : Number.parseInt(index);
      const fitsWithLessTime =
        /^Partition(TimeLimit|Config)$/.test(reason) &&
        (hasShorterMinimum ??=
          (await detailsOf(handleOf({ id, name })))?.hasShorterMinimum ?? true);
      jobs.push({
        role,
        name,
        id,
        state: state.toLowerCase(),
        reason: reason === 'None' ? '' : reason,
        hasAlternatives: fitsWithLessTime || partitions.includes(','),
      });
    }
  }
  return jobs;
}

/** Undefined if Slurm does not answer, or has forgotten the job. */
export async function detailsOf(handle: string): Promise<JobDetails | undefined> {
  const text = await slurm('scontrol', ['--oneliner', 'show', 'job', handle]).catch(() => '');
  const { Restarts, TimeLimit, TimeMin, Reason, PreemptTime = '', StartTime = '' } = fieldsOf(text);
  if (Restarts === undefined) return undefined;
  return {
    restartCount: Number(Restarts),
    limitSeconds: parseTimeLimit(TimeLimit),
    hasShorterMinimum: parseTimeLimit(TimeMin) !== undefined,
    isPastLimit: Reason === 'TimeLimit',
    isPreempted: /^\d/.test(PreemptTime) && PreemptTime >= StartTime,
  };
}

/**
 * Describes queued jobs in one line, such as `coordinator 12: running; workers 13: 40 running, 10
 * pending (Priority)`.
 */
export function describeJobs(jobs: readonly Job[]): string {
  return ROLES.map((role) => {
    const jobsInRole = jobs.filter((job) => job.role === role);
    if (jobsInRole.length === 0) return `no ${role} in the queue`;
    const labels = jobsInRole.map(({ state, reason }) =>
      state === 'pending' && reason ? `${state} (${reason})` : state,
    );
    if (role === 'coordinator') return `coordinator ${jobsInRole[0].id}: ${labels[0]}`;
    const counts = [...new Set(labels)]
      .sort()
      .reverse()
      .map((label) => `${labels.filter((other) => other === label).length} ${label}`);
    return `workers ${jobsInRole[0].id}: ${counts.join(', ')}`;
  }).join('; ');
}
