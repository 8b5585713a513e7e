import type { ChoiceParameter, NumberParameter } from '@episweep/core';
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

const CERTAIN: number = 0x7fffffff;

/**
 * Alias tables for choosing a neighbour in proportion to its degree: take a uniform place `at` in
 * the node's list, and then `targets[at]` if 31 random bits are at most `aliases[2·at]`, and
 * otherwise `aliases[2·at + 1]`.
 *
 * They are filled on first use. Threads that do so at the same time write the same final values,
 * so they need no lock, which a thread that is ended in mid-work would never give back.
 */
export function biasedSteps(network: Network): Int32Array {
  const { offsets, targets, aliases } = network;
  const flag = aliases.length - 1;
  if (Atomics.load(aliases, flag) === 1) return aliases;
  const shares = new Float64Array(largestDegree(network));
  // Places with less than a fair share are stacked from the front, and the rest from the back.
  const stacks = new Int32Array(shares.length);
  for (let node = 0; node < nodeCount(network); node++) {
    const start = offsets[node];
    const degree = offsets[node + 1] - start;
    let total = 0;
    for (let i = 0; i < degree; i++) total += shares[i] = degreeOf(network, targets[start + i]);
    let poor = 0;
    let rich = degree;
    for (let i = 0; i < degree; i++) {
      shares[i] *= degree / total;
      stacks[shares[i] < 1 ? poor++ : --rich] = i;
    }
    while (poor > 0 && rich < degree) {
      const taker = stacks[--poor];
      const giver = stacks[rich];
      aliases[2 * (start + taker)] = shares[taker] * CERTAIN;
      aliases[2 * (start + taker) + 1] = targets[start + giver];
      shares[giver] -= 1 - shares[taker];
      if (shares[giver] < 1) stacks[poor++] = stacks[rich++];
    }
    for (let i = 0; i < degree; i++)
      if (i < poor || i >= rich) aliases[2 * (start + stacks[i])] = CERTAIN;
  }
  Atomics.store(aliases, flag, 1);
  return aliases;
}
