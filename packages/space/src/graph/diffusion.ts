// Diffusion on a network: an infected node swaps states with a neighbour, so that the infection
// moves along the link. This file has its parameters, and the tables that choose the neighbour when
// the choice is biased towards large degrees.
import { AliasTable, type ChoiceParameter, type NumberParameter } from '@episweep/model';
import { degreeOf, largestDegree, nodeCount } from './graph.js';
import type { Network } from './network.js';

export const DIFFUSION_RATE: NumberParameter = {
  type: 'real',
  description: 'Rate at which an infected node swaps with a neighbour',
  default: 0,
  min: 0,
  max: 10_000,
};

export const DIFFUSION: ChoiceParameter = {
  type: 'choice',
  description: 'Whether a neighbour is chosen uniformly, or in proportion to its degree (biased)',
  default: 'simple',
  choices: ['simple', 'biased'],
};

/** The largest value of 31 random bits. As a threshold, it always keeps the link that was chosen. */
const CERTAIN: number = 0x7fffffff;

/**
 * Walker's alias tables, which choose a neighbour in proportion to its degree. Pick one of the
 * node's links uniformly, with the index `link`. If 31 random bits are at most `tables[2·link]`,
 * the neighbour is `targets[link]`. Otherwise it is `tables[2·link + 1]`.
 *
 * The tables are filled on first use. Threads that do so at the same time write the same values, so they
 * need no lock. A lock would be unsafe, since a thread that is stopped while it holds one never frees it.
 */
export function biasedAliasTables(network: Network): Int32Array {
  const { offsets, targets, aliases: tables } = network;
  const filledFlagIndex = tables.length - 1;
  if (Atomics.load(tables, filledFlagIndex) === 1) return tables;

  const builder = new AliasTable(largestDegree(network));
  // The builder turns the weights into the chances of keeping each link, in the same array.
  const weights = builder.shares;
  const keepChances = builder.shares;
  for (let node = 0; node < nodeCount(network); node++) {
    const start = offsets[node];
    const degree = offsets[node + 1] - start;
    let total = 0;
    for (let i = 0; i < degree; i++) total += weights[i] = degreeOf(network, targets[start + i]);
    for (let i = 0; i < degree; i++) weights[i] *= degree / total;
    builder.buildInLinearTime(degree);
    for (let i = 0; i < degree; i++) {
      tables[2 * (start + i)] = keepChances[i] * CERTAIN;
      tables[2 * (start + i) + 1] = targets[start + builder.aliases[i]];
    }
  }
  Atomics.store(tables, filledFlagIndex, 1);
  return tables;
}
