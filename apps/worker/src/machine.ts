// Works out how many threads and how much memory a worker may use on this machine.
import { availableParallelism, totalmem } from 'node:os';
import { addressLimitBytes, describeAddressLimit, EpisweepError } from '@episweep/model';
import { mostThreads, shardAddressBytes } from './address-space.js';
import { cgroupLimits, type Limits } from './cgroups.js';

const MIB: number = 1024 * 1024;

/**
 * The memory that Node takes with gRPC and Arrow loaded, and that each thread takes before it
 * simulates.
 */
export const PROCESS_BYTES: number = 100 * MIB;
export const THREAD_BYTES: number = 20 * MIB;

/** What this process may use: the least that affinity, cgroups and Slurm allow. */
export function processLimits(
  machine: Limits = { cpus: availableParallelism(), bytes: totalmem() },
  cgroups: Limits = cgroupLimits('/'),
  env: NodeJS.ProcessEnv = process.env,
): Limits {
  const slurm = (name: string): number | undefined =>
    Number(env[name]) > 0 ? Number(env[name]) : undefined;
  const allocated = slurm('SLURM_CPUS_ON_NODE');
  const slurmCpus = slurm('SLURM_CPUS_PER_TASK') ?? allocated ?? Infinity;
  const slurmMib =
    slurm('SLURM_MEM_PER_NODE') ??
    (slurm('SLURM_MEM_PER_CPU') ?? Infinity) * (allocated ?? slurmCpus);
  return {
    cpus: Math.min(machine.cpus, Math.ceil(cgroups.cpus), slurmCpus),
    bytes: Math.min(machine.bytes, cgroups.bytes, slurmMib * MIB),
  };
}

export function availableThreads(): number {
  return Math.min(processLimits().cpus, mostThreads());
}

/** The memory left for shards in a worker with this many threads. */
export function availableMemoryBytes(threads: number): number {
  const bytes = processLimits().bytes - PROCESS_BYTES - threads * THREAD_BYTES;
  return Math.max(0, Math.min(bytes, shardAddressBytes(threads)));
}

export function checkMemory(shardBytes: number, memoryBytes: number): void {
  if (shardBytes <= memoryBytes) return;
  const within = addressLimitBytes() < Infinity ? `, within ${describeAddressLimit()}` : '';
  throw new EpisweepError(
    'input',
    `a shard of this campaign needs about ${Math.ceil(shardBytes / MIB)} MiB of memory, and this ` +
      `worker has ${Math.floor(memoryBytes / MIB)} MiB to give${within}. Use a smaller system, fewer threads or more memory${process.env.SLURM_JOB_ID && !within ? ' (--mem)' : ''}.`,
  );
}
