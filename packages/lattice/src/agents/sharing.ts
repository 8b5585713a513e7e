import { type Block, type Random, Xoshiro } from '@episweep/core';
import { Binomial } from '../binomial.js';
import { type Agents, copyIn, emptyKernel, type Epidemics, type History } from './kernel.js';
import { type AgentParameters, REPLICAS_PER_BLOCK } from './parameters.js';

/** Origins closer than this share so much of their surroundings that more of them add little. */
const SITES_PER_ORIGIN: number = 64;

/** Epidemics of one point on one history: a power of two, and at most half a block. */
export function originsPerHistory(size: number): number {
  let origins = REPLICAS_PER_BLOCK / 2;
  while (origins > 1 && origins * SITES_PER_ORIGIN > size * size) origins /= 2;
  return origins;
}

export interface Crowd {
  readonly kernel: Agents;
  readonly history: History;
  readonly agents: number;
  readonly riders: readonly Epidemics[];
}

/**
 * The movement histories of one block, each with its riders: the epidemics of each value of c.
 *
 * The number of agents on a lattice shifts all of its epidemics together, which would undo much of
 * the gain from sharing. So histories come in pairs, one as far above the median number as the
 * other is below. Each alone still has the exact distribution, and the shifts cancel.
 */
export function* sharedHistories(
  blocks: readonly Block<AgentParameters>[],
  substrate: Random,
): Generator<Crowd, void> {
  const { size, dilution, mobility } = blocks[0].parameters;
  const origins = originsPerHistory(size);
  const generators = blocks.map(({ random }) => new Xoshiro(random));
  const others = new Binomial(1 - dilution).of(size * size - 1);
  for (let replicas = 0; replicas < REPLICAS_PER_BLOCK; replicas += 2 * origins) {
    const u = substrate();
    for (const quantile of [u, 1 - u]) {
      const kernel = emptyKernel();
      const agents = 1 + others.quantile(quantile);
      // A generator for each history, because how far one is played depends on who rides on it.
      const history = kernel.newHistory(
        size,
        agents,
        mobility,
        copyIn(kernel, new Xoshiro(substrate)),
      );
      const copies = generators.map((generator) => copyIn(kernel, generator));
      const riders = blocks.map(({ parameters: { c } }, i) =>
        kernel.newEpidemics(history, origins, c, copies[i]),
      );
      yield { kernel, history, agents, riders };
      generators.forEach(({ state }, i) =>
        state.set(state.map((_, word) => kernel.stateOf(copies[i], word))),
      );
    }
  }
}
