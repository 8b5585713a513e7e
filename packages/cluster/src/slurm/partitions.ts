// Asks Slurm for the defaults, limits and nodes of its partitions.
import { fieldsOf, slurm } from './commands.js';
import { parseMib, parseTimeLimit } from './quantities.js';

/** So many nodes that are alike. */
export interface NodeKind {
  readonly count: number;
  readonly cpus: number;
  readonly cpusPerCore: number;
  readonly mib: number;
}

export interface Partition {
  readonly name: string;
  /** Whether the jobs that name no partition are sure to go to this one. */
  readonly isDefault: boolean;
  readonly defaultSeconds: number;
  readonly mostSeconds: number;
  /** At most one of these two is set. Without either, a job may use all of a node's memory. */
  readonly defaultMib?: number;
  readonly defaultMibPerCpu?: number;
  readonly mostMib: number;
  /** Whether each job gets whole nodes, or several jobs may get the same cores. */
  readonly sharing: 'exclusive' | 'usual' | 'oversubscribed';
  /** Whether the jobs on a node must also fit its memory together. */
  readonly allotsMemory: boolean;
  readonly nodes: readonly NodeKind[];
}

/** Empty if Slurm does not tell. That leaves it to sbatch to refuse what cannot run. */
export async function readPartitions(): Promise<Partition[]> {
  try {
    return parsePartitions({
      config: await slurm('scontrol', ['show', 'config']),
      partitions: await slurm('scontrol', ['--all', '--oneliner', 'show', 'partition']),
      nodes: await slurm('sinfo', ['--all', '--noheader', '--exact', '--format=%R %D %c %Z %m']),
    });
  } catch {
    return [];
  }
}

function parsePartitions(output: Record<'config' | 'partitions' | 'nodes', string>): Partition[] {
  const config = fieldsOf(output.config);
  // A site's plugin may choose the partition, for example by the time that a job asks for.
  const mayBeRouted = /^[^(]/.test(config.JobSubmitPlugins ?? '');
  const nodeLines = output.nodes.split('\n').map((line) => line.trim().split(/\s+/));
  return output.partitions.split('\n').flatMap((line) => {
    const fields = fieldsOf(line);
    const { PartitionName: name, OverSubscribe: sharing = '' } = fields;
    if (name === undefined) return [];
    const mostSeconds = parseTimeLimit(fields.MaxTime) ?? Infinity;
    const hasDefault = parseMib(fields.DefMemPerCPU) ?? parseMib(fields.DefMemPerNode);
    const defaults = hasDefault === undefined ? config : fields;
    const isExclusive = sharing === 'EXCLUSIVE' || config.SelectType === 'select/linear';
    return {
      name,
      isDefault: fields.Default === 'YES' && !mayBeRouted,
      defaultSeconds: parseTimeLimit(fields.DefaultTime) ?? mostSeconds,
      mostSeconds,
      defaultMib: parseMib(defaults.DefMemPerNode),
      defaultMibPerCpu: parseMib(defaults.DefMemPerCPU) || undefined,
      mostMib: (parseMib(fields.MaxMemPerNode) ?? parseMib(config.MaxMemPerNode)) || Infinity,
      sharing: sharing.startsWith('FORCE') ? 'oversubscribed' : isExclusive ? 'exclusive' : 'usual',
      allotsMemory: /MEMORY/i.test(config.SelectTypeParameters ?? ''),
      nodes: nodeLines
        .filter(([partition]) => partition === name)
        .map(([, ...numbers]) => numbers.map((text) => Number.parseInt(text)))
        .map(([count, cpus, cpusPerCore, mib]) => ({ count, cpus, cpusPerCore, mib }))
        .filter(({ count }) => count > 0),
    };
  });
}
