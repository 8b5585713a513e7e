// Chooses the cores and memory of the coordinator's job from the plan, where the user has not.
import { formatCount } from '@episweep/model';
import type { Allocation } from './allocation.js';
import type { CampaignNeeds } from './fit.js';
import { MIB } from './quantities.js';
import type { ScriptSettings } from './scripts.js';

/** The job asks for this much more memory than is forecast, and never for less than the floor. */
const MEMORY_MARGIN: number = 1.5;
const LEAST_MIB: number = 1024;

export interface CoordinatorSize extends Pick<ScriptSettings, 'spare'> {
  readonly allocation: Allocation;
  /** The sbatch options to add. */
  readonly words: readonly string[];
  readonly warnings: readonly string[];
}

/** `asked` is what the user's options alone would give, and `hasCpus` whether they set the cores. */
export function sizeCoordinator(
  needs: CampaignNeeds,
  workerCount: number,
  { asked, hasCpus, worker }: { asked: Allocation; hasCpus: boolean; worker: Allocation },
): CoordinatorSize {
  const { memoryOption, isWholeNode } = asked;
  const nodes = asked.partitions.flatMap((partition) => partition.nodes);
  const nodeCpus = Math.min(...nodes.map(({ cpus }) => cpus));
  const threads = hasCpus
    ? asked.threads
    : Math.max(
        1,
        Math.min(needs.coordinatorThreads(workerCount * worker.threads), Math.floor(nodeCpus / 2)),
      );
  const neededMib = Math.ceil(needs.coordinatorBytes(workerCount, threads) / MIB);
  const wantedMib = Math.max(LEAST_MIB, Math.ceil(MEMORY_MARGIN * neededMib));
  const mostMib = memoryOption ? asked.mib : asked.mostMib;

  // The rest of a whole node goes to a worker, which is no larger than the others.
  const spare = {
    cpus: Math.max(1, Math.min(worker.threads, nodeCpus - 1)),
    mib: Math.min(worker.mib, mostMib - wantedMib),
  };
  const hasWorker =
    isWholeNode && nodes.length > 0 && needs.workerBytes(spare.cpus) <= spare.mib * MIB;
  const mib = memoryOption ? mostMib : Math.min(mostMib, wantedMib + (hasWorker ? spare.mib : 0));

  const warnings: string[] = [];
  if (neededMib > mostMib) {
    warnings.push(
      `the coordinator may need ${formatCount(neededMib)} MiB of memory, and gets ${formatCount(mostMib)} MiB. ` +
        `Use --coordinator-option to change its ${memoryOption ?? '--partition'}.`,
    );
  }
  if (isWholeNode) {
    warnings.push(
      `the coordinator gets a whole node${hasWorker ? ', so a further worker runs beside it' : ''}. ` +
        'To spare that node, name a shared partition with --coordinator-option=--partition=NAME.',
    );
  }
  return {
    allocation: { ...asked, threads, mib },
    spare: hasWorker ? spare : undefined,
    words: [
      ...(!hasCpus && threads > 1 ? [`--cpus-per-task=${threads}`] : []),
      ...(memoryOption ? [] : [`--mem=${mib}M`]),
    ],
    warnings,
  };
}
