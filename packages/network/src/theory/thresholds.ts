import type { Column, Cost } from '@episweep/core';
import { degreeOf, type Graph, largestDegree, nodeCount } from '../graph/graph.js';
import { type NetworkParameters, sizeOf } from '../graph/network.js';
import { biasedOnset } from './biased.js';
import { type Balance, onset } from './onset.js';

export const MEAN_FIELDS: Readonly<Record<'hmf' | 'qmf', Column>> = {
  hmf: { description: 'Threshold by heterogeneous mean-field theory', exact: 'real' },
  qmf: { description: 'Threshold by quenched mean-field theory', exact: 'real' },
};

/** A threshold is off by about this over the gap to the next mode, which is seldom below 10⁻³. */
const TOLERANCE: number = 1e-11;

export function theoryCost(parameters: NetworkParameters): Cost {
  const { nodes, ends } = sizeOf(parameters);
  return { seconds: 1e-3 + 1.5e-6 * ends, bytes: 180 * nodes };
}

/** ⟨k⟩, ⟨k²⟩ and ⟨k³⟩. */
export function moments(graph: Graph): [number, number, number] {
  const sums: [number, number, number] = [0, 0, 0];
  for (let node = 0; node < nodeCount(graph); node++) {
    const k = degreeOf(graph, node);
    sums[0] += k;
    sums[1] += k * k;
    sums[2] += k * k * k;
  }
  return sums.map((sum) => sum / nodeCount(graph)) as typeof sums;
}

/** For an uncorrelated network. With biased steps the Jacobian has rank two, which gives a closed form. */
export function hmf(graph: Graph, d: number, isBiased: boolean): number {
  const [k, k2, k3] = moments(graph);
  return isBiased ? (1 + d) / (k2 / k + (d * k3) / k2) : k / k2;
}

/** Where the Jacobian −(1 + d)·δᵢⱼ + (λ + d·Pᵢⱼ)·Aᵢⱼ turns unstable. Pᵢⱼ is the chance of a step from j to i. */
export function qmf(graph: Graph, d: number, isBiased: boolean): number {
  if (isBiased && d > 0) return biasedOnset(graph, d, hmf(graph, d, true));
  // With Pᵢⱼ = 1/kⱼ, the mode times λ + d/k makes the problem symmetric.
  const loss = (lambda: number, k: number): number => (1 + d) / (lambda + d / k);
  const root: Balance['root'] = (gain, weights) => {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    // The sum is convex in λ, so Newton's steps from below never overshoot.
    for (let lambda = Math.max(0, ((1 + d) * total) / gain - d); ;) {
      let [excess, slope] = [-gain, 0];
      for (let k = 1; k < weights.length; k++) {
        excess += weights[k] * loss(lambda, k);
        slope += (weights[k] * loss(lambda, k)) / (lambda + d / k);
      }
      if (!(excess / slope > 1e-14 * lambda)) return { lambda, balances: true };
      lambda += excess / slope;
    }
  };
  return onset(graph, { loss, root }, TOLERANCE / (1 + d));
}

/** Pair quenched mean-field theory, without diffusion (Mata and Ferreira, 2013). */
export function pqmf(graph: Graph): number {
  const loss = (lambda: number, k: number): number =>
    (2 + 2 * lambda + lambda * lambda * k) / (lambda * (2 + lambda));
  // The balance is a quadratic in 1/λ. Its vertex is where a mode comes nearest to it.
  const root: Balance['root'] = (gain, weights) => {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    const links = weights.reduce((sum, weight, k) => sum + weight * k, 0);
    const half = gain - total;
    const discriminant = half * half - 2 * total * (links - gain);
    const lambda = (2 * total) / (half + Math.sqrt(Math.max(0, discriminant)));
    return { lambda, balances: discriminant >= 0 };
  };
  // Between just two nodes, a pair's infection always dies.
  return largestDegree(graph) < 2 ? NaN : onset(graph, { loss, root }, TOLERANCE);
}
