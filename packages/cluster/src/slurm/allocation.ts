// Works out the time, cores and memory that Slurm will give a job. Where that is uncertain, it takes
// the most that the job may get, so that no check refuses a job that could have run.
import type { SbatchOption } from './options.js';
import type { NodeKind, Partition } from './partitions.js';
import { parseMib, parseTimeLimit } from './quantities.js';

const UNKNOWN_NODE: NodeKind = { count: Infinity, cpus: Infinity, cpusPerCore: 2, mib: Infinity };

export interface Allocation {
  /** The partitions that the job may go to. Empty if they are not known. */
  readonly partitions: readonly Partition[];
  readonly seconds: number;
  /** The least time with which the job may start. */
  readonly leastSeconds: number;
  /** The longest limit that could be asked for. */
  readonly mostSeconds: number;
  readonly threads: number;
  readonly mib: number;
  /** The most memory that could be asked for. */
  readonly mostMib: number;
  /** The option that set the memory, if the user gave one. */
  readonly memoryOption?: string;
  readonly isWholeNode: boolean;
}

/** Of two options for the same thing, the later counts. */
export function allocationOf(
  options: readonly SbatchOption[],
  allPartitions: readonly Partition[],
): Allocation {
  const find = (pattern: RegExp): SbatchOption | undefined =>
    options.findLast(({ name }) => pattern.test(name));
  const names = find(/^--partition$/)?.value?.split(',');
  const partitions = allPartitions.filter(({ name, isDefault }) =>
    names ? names.includes(name) : isDefault,
  );
  const most = (amountOf: (partition: Partition) => number): number =>
    partitions.length > 0 ? Math.max(...partitions.map(amountOf)) : Infinity;

  // A QOS or a reservation may lift a partition's limit.
  const mostSeconds = find(/^--(qos|reservation)$/) ? Infinity : most((each) => each.mostSeconds);
  const seconds = parseTimeLimit(find(/^--time$/)?.value) ?? most((each) => each.defaultSeconds);

  const exclusive = find(/^--exclusive$/);
  const isWholeNode =
    (exclusive !== undefined && !/^(user|mcs|topo)$/.test(exclusive.value ?? '')) ||
    (partitions.length > 0 && partitions.every(({ sharing }) => sharing === 'exclusive'));
  const cpusPerTask = Number(find(/^--cpus-per-task$/)?.value) || undefined;
  const leastCpus = Math.max(cpusPerTask ?? 1, Number(find(/^--mincpus$/)?.value) || 1);
  const memory = find(/^--mem(-per-[cg]pu)?$/);
  // GPUs bring cores and memory by rules of the site's own.
  const hasGpus = find(/^--(gres|gpus.*|cpus-per-gpu|mem-per-gpu)$/) !== undefined;

  const mibOn = (node: NodeKind, partition?: Partition): number => {
    const cpus = isWholeNode
      ? node.cpus
      : Math.ceil(leastCpus / node.cpusPerCore) * node.cpusPerCore;
    const [perNode, perCpu] = memory
      ? [memory.name === '--mem', memory.name === '--mem-per-cpu'].map((isGiven) =>
          isGiven ? parseMib(memory.value) : undefined,
        )
      : hasGpus
        ? []
        : [partition?.defaultMib, partition?.defaultMibPerCpu];
    // Zero asks for all of a node's memory.
    return perNode || (perCpu && !hasGpus ? perCpu * cpus : node.mib);
  };
  const nodesOf = ({ nodes }: Partition): readonly NodeKind[] =>
    nodes.length > 0 ? nodes : [UNKNOWN_NODE];
  const fewestCpus = Math.min(...partitions.flatMap(nodesOf).map(({ cpus }) => cpus));
  return {
    partitions,
    seconds,
    leastSeconds: parseTimeLimit(find(/^--time-min$/)?.value) ?? seconds,
    mostSeconds,
    threads: cpusPerTask ?? (isWholeNode && fewestCpus < Infinity ? fewestCpus : leastCpus),
    mib:
      partitions.length > 0
        ? most((each) => Math.max(...nodesOf(each).map((node) => mibOn(node, each))))
        : mibOn(UNKNOWN_NODE),
    mostMib: most((each) =>
      Math.min(each.mostMib, Math.max(...nodesOf(each).map(({ mib }) => mib))),
    ),
    memoryOption: memory?.name,
    isWholeNode,
  };
}
