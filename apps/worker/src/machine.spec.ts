import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { cgroupLimits } from './cgroups.js';
import { processLimits } from './machine.js';

const GIB = 2 ** 30;
const NONE = { cpus: Infinity, bytes: Infinity };

function limitsOf(files) {
  const root = scratch();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  return cgroupLimits(root);
}

it('finds the tightest limit among the ancestors of a version 2 cgroup', () => {
  const limits = limitsOf({
    'proc/self/cgroup': '0::/job/step',
    'sys/fs/cgroup/job/step/cpu.max': 'max 100000',
    'sys/fs/cgroup/job/step/memory.max': 'max',
    'sys/fs/cgroup/job/cpu.max': '250000 100000',
    'sys/fs/cgroup/job/memory.max': GIB,
  });
  expect(limits).toEqual({ cpus: 2.5, bytes: GIB });
});

it("reads version 1, also in a container that sees the host's path", () => {
  const limits = limitsOf({
    'proc/self/cgroup': '4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc',
    'sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': 50_000,
    'sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': 100_000,
    'sys/fs/cgroup/memory/memory.limit_in_bytes': GIB,
  });
  expect(limits).toEqual({ cpus: 0.5, bytes: GIB });
  expect(limitsOf({})).toEqual(NONE);
});

it.each([
  [NONE, {}, 64, 256],
  [{ cpus: 0.5, bytes: GIB }, {}, 1, 1],
  [NONE, { SLURM_CPUS_ON_NODE: '8', SLURM_MEM_PER_CPU: '512' }, 8, 4],
  [NONE, { SLURM_CPUS_ON_NODE: '8', SLURM_CPUS_PER_TASK: '4', SLURM_MEM_PER_NODE: '2048' }, 4, 2],
  [NONE, { SLURM_CPUS_ON_NODE: '128', SLURM_MEM_PER_NODE: '0' }, 64, 256],
])('takes the least of the machine, cgroups %j and Slurm %j', (cgroups, env, cpus, gib) => {
  expect(processLimits({ cpus: 64, bytes: 256 * GIB }, cgroups, env)).toEqual({
    cpus,
    bytes: gib * GIB,
  });
});
