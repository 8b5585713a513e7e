import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface Limits {
  readonly cpus: number;
  readonly bytes: number;
}

/**
 * The tightest CPU quota and memory limit over this process's control groups and their ancestors,
 * in either version of cgroups. Slurm and Kubernetes set theirs on an ancestor, and Node 20 reads no
 * CPU quota at all.
 */
export function cgroupLimits(root: string): Limits {
  const read = (...path: string[]): string => {
    try {
      return readFileSync(join(root, ...path), 'utf8');
    } catch {
      return '';
    }
  };
  // "max", -1 and a missing file all mean no limit.
  const limit = (value: number): number => (value > 0 ? value : Infinity);
  let cpus = Infinity;
  let bytes = Infinity;
  for (const [, controllers, group] of read('proc/self/cgroup').matchAll(
    /^\d+:([^:]*):(\/.*)$/gm,
  )) {
    for (let dir = group, last = ''; dir !== last; last = dir, dir = dirname(dir)) {
      const file = (name: string): string => read('sys/fs/cgroup', controllers, dir, name);
      const [quota, period] = file('cpu.max').split(' ').map(Number);
      const version1Cpus = Number(file('cpu.cfs_quota_us')) / Number(file('cpu.cfs_period_us'));
      cpus = Math.min(cpus, limit(quota / period), limit(version1Cpus));
      bytes = Math.min(
        bytes,
        limit(Number(file('memory.max'))),
        limit(Number(file('memory.limit_in_bytes'))),
      );
    }
  }
  return { cpus, bytes };
}
