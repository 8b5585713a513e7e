// Runs Slurm's commands, and finds a result folder's jobs in the queue.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { promisify } from 'node:util';
import { EpisweepError, messageOf, systemCodeOf } from '@episweep/model';
import { jobIdPath, type Role, scriptPath } from './scripts.js';

const ROLES: readonly Role[] = ['coordinator', 'worker'];

/** The coordinator's job, or one task of the workers' array. */
export interface QueuedJob {
  readonly role: Role;
  /** For a worker, the array's id. */
  readonly id: string;
  /** As Slurm names it, in lower case. */
  readonly state: string;
}

/** Runs one of Slurm's commands, without a shell, and returns what it prints. */
export async function slurm(command: string, args: readonly string[]): Promise<string> {
  // Some variables are removed. SQUEUE_* and SCANCEL_* would change what squeue lists and what
  // scancel picks. Within an allocation, sbatch would pass the allocation's size on to the new
  // jobs, and a worker would take that for its own.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(SQUEUE_|SCANCEL_|SLURM_(CPUS_PER_TASK|MEM_PER_))/.test(name),
    ),
  );
  try {
    return (await promisify(execFile)(command, args, { env, maxBuffer: Infinity })).stdout;
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') {
      throw new EpisweepError(
        'failure',
        `${command} was not found. Run this on a login node of a Slurm cluster.`,
      );
    }
    const errorOutput = (error as { stderr?: string }).stderr?.trim() || messageOf(error);
    throw new EpisweepError('failure', `${command} failed:\n${errorOutput}`, { cause: error });
  }
}

/** The jobs of the folder's last submission that are still in the queue. */
export async function jobsOf(dir: string): Promise<QueuedJob[]> {
  const jobs: QueuedJob[] = [];
  for (const role of ROLES) {
    if (!existsSync(jobIdPath(dir, role))) continue;
    const id = /^\d+/.exec(readFileSync(jobIdPath(dir, role), 'utf8'))?.[0];
    if (!id) continue;
    const squeueOutput = await slurm('squeue', [
      '--noheader',
      '--array',
      `--jobs=${id}`,
      '--format=%T %o',
    ]).catch((error: unknown) => {
      // A job that Slurm has forgotten, or a folder that was copied to a machine without Slurm.
      if (/Invalid job id|was not found/.test(messageOf(error))) return '';
      throw error;
    });
    // Ids are reused, and folders are copied between clusters, so a job counts only if it runs this
    // folder's script.
    const script = scriptPath(realpathSync(dir), role);
    for (const [, state, command] of squeueOutput.matchAll(/^(\S+) (.*)$/gm)) {
      if (command.trimEnd() === script) jobs.push({ role, id, state: state.toLowerCase() });
    }
  }
  return jobs;
}

/**
 * Describes jobs in one line, such as `coordinator 12: running; workers 13: 40 running, 10
 * pending`.
 */
export function describeJobs(jobs: readonly QueuedJob[]): string {
  return ROLES.map((role) => {
    const jobsInRole = jobs.filter((job) => job.role === role);
    if (jobsInRole.length === 0) return `no ${role} in the queue`;
    if (role === 'coordinator') return `coordinator ${jobsInRole[0].id}: ${jobsInRole[0].state}`;
    const states = [...new Set(jobsInRole.map(({ state }) => state))].sort().reverse();
    const counts = states.map(
      (state) => `${jobsInRole.filter((job) => job.state === state).length} ${state}`,
    );
    return `workers ${jobsInRole[0].id}: ${counts.join(', ')}`;
  }).join('; ');
}
