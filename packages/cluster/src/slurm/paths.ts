// Where a submission keeps its scripts, job ids, logs and records.
import { join } from 'node:path';

export type Role = 'coordinator' | 'worker';

/**
 * The coordinator, or a worker by its index in the job array. Worker 0 is no part of the array: it
 * runs inside the coordinator's job, where that has a whole node.
 */
export type JobName = 'coordinator' | number;

/** `dir` is the result folder. */
export function slurmPath(dir: string, name: string = ''): string {
  return join(dir, 'slurm', name);
}

export function scriptPath(dir: string, role: Role): string {
  return slurmPath(dir, `${role}.sh`);
}

export function jobIdPath(dir: string, role: Role): string {
  return slurmPath(dir, `${role}.id`);
}

export function recordsPath(dir: string): string {
  return slurmPath(dir, 'records');
}

export function recordPath(dir: string, name: JobName): string {
  return join(recordsPath(dir), `${fileNameOf(name)}.json`);
}

export function logPath(dir: string, name: JobName): string {
  const isShared = name !== 'coordinator' && sharesOneLog(dir);
  return slurmPath(dir, `${isShared ? 'worker' : fileNameOf(name)}.log`);
}

/**
 * The log's path as an sbatch file name pattern. The folder's name is escaped, so that sbatch
 * substitutes nothing in it. `dir` must be absolute.
 */
export function logPattern(dir: string, role: Role): string {
  const folder = slurmPath(dir);
  if (sharesOneLog(dir)) return `${folder.replaceAll('\\', '\\\\')}/${role}.log`;
  return `${folder.replaceAll('%', '%%')}/${role}${role === 'worker' ? '-%a' : ''}.log`;
}

/** Any backslash switches sbatch's patterns off, so there the workers share one log. */
function sharesOneLog(dir: string): boolean {
  return dir.includes('\\');
}

function fileNameOf(name: JobName): string {
  return name === 'coordinator' ? name : `worker-${name}`;
}
