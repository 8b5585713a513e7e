// Diffusion on a network: its parameters, and the tables that choose a neighbour when it is biased.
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
 * Alias tables for choosing a neighbour in proportion to its degree. Pick one of the node's links
 * uniformly, with the index `link`. If 31 random bits are at most `aliases[2·link]`, the neighbour is
 * `targets[link]`. Otherwise it is `aliases[2·link + 1]`.
 *
 * The tables are filled on first use. Threads that do so at the same time write the same values, so they
 * need no lock. A lock would be unsafe, since a thread that is stopped while it holds one never frees it.
 */
export function biasedSteps(network: Network): Int32Array {
  const { offsets, targets, aliases } = network;
  const filledFlag = aliases.length - 1;
  if (Atomics.load(aliases, filledFlag) === 1) return aliases;
  const table = new AliasTable(largestDegree(network));
  const { shares, aliases: columnAliases } = table;
  for (let node = 0; node < nodeCount(network); node++) {
    const start = offsets[node];
    const degree = offsets[node + 1] - start;
    let total = 0;
    for (let i = 0; i < degree; i++) total += shares[i] = degreeOf(network, targets[start + i]);
    for (let i = 0; i < degree; i++) shares[i] *= degree / total;
    table.buildInLinearTime(degree);
    for (let i = 0; i < degree; i++) {
      aliases[2 * (start + i)] = shares[i] * CERTAIN;
      aliases[2 * (start + i) + 1] = targets[start + columnAliases[i]];
    }
  }
  Atomics.store(aliases, filledFlag, 1);
  return aliases;
}
