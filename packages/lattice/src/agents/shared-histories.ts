// Movement does not depend on health, so many epidemics can share one history of moves. This sets them up.
import { type Block, type Random } from '@episweep/model';
import { BinomialTable } from '@episweep/stats';
import {
  type AgentsKernel,
  generatorFrom,
  emptyKernel,
  type Epidemics,
  type History,
} from './kernel.js';
import { type AgentParameters, REPLICAS_PER_BLOCK } from './parameters.js';

/**
 * Each epidemic starts from its own origin. With fewer sites than this for each, origins share so
 * much of their surroundings that more of them add little.
 */
const SITES_PER_ORIGIN: number = 64;

/** How many epidemics of one point run on one history: a power of two, and at most half a block. */
export function originsPerHistory(size: number): number {
  let origins = REPLICAS_PER_BLOCK / 2;
  while (origins > 1 && origins * SITES_PER_ORIGIN > size * size) origins /= 2;
  return origins;
}

/** One movement history in the kernel, with the epidemics that share it. */
export interface SharedHistory {
  readonly kernel: AgentsKernel;
  readonly history: History;
  readonly agents: number;
  /** For each point, its epidemics. */
  readonly epidemics: readonly Epidemics[];
  /** The numbers that each point's epidemics have among the replicas of the block. */
  readonly replicas: readonly number[];
}

/**
 * The movement histories of one block, each with the epidemics of every value of c.
 *
 * The number of agents on a lattice shifts all of its epidemics together, which would undo much of
 * the gain from sharing. So histories come in pairs, one as far above the median number as the
 * other is below. Each alone still has the exact distribution, and the shifts cancel.
 */
export function* sharedHistories(
  blocks: readonly Block<AgentParameters>[],
  movementRandom: Random,
): Generator<SharedHistory, void> {
  const { size, dilution, mobility } = blocks[0].parameters;
  const origins = originsPerHistory(size);
  const otherAgents = new BinomialTable(1 - dilution).of(size * size - 1);
  for (let done = 0; done < REPLICAS_PER_BLOCK;) {
    const u = movementRandom();
    for (const quantile of [u, 1 - u]) {
      const kernel = emptyKernel();
      const agents = 1 + otherAgents.quantile(quantile);
      // Each history has its own generator, because how long it runs depends on the points that share it.
      const history = kernel.newHistory(
        size,
        agents,
        mobility,
        generatorFrom(kernel, movementRandom),
      );
      const epidemics = blocks.map(({ parameters: { c }, random }) =>
        kernel.newEpidemics(history, origins, c, generatorFrom(kernel, random)),
      );
      const replicas = Array.from({ length: origins }, () => done++);
      yield { kernel, history, agents, epidemics, replicas };
    }
  }
}
