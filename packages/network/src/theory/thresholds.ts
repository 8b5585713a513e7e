// The epidemic thresholds of SIS on a graph by three mean-field theories (docs/sis-network.md). An
// infected node heals at rate 1, infects each neighbour at rate λ, and swaps with a neighbour at
// rate d. k is a degree, and A the adjacency matrix.
import type { Column, Cost } from '@episweep/model';
import { type Graph, largestDegree, type NetworkParameters, roughSizeOf } from '@episweep/space';
import { newtonRoot } from '@episweep/stats';
import { moments } from '../measures/degrees.js';
import { biasedThreshold } from './biased.js';
import { type SymmetricTheory, symmetricThreshold } from './symmetric.js';

export const MEAN_FIELDS: Readonly<Record<'hmf' | 'qmf', Column>> = {
  hmf: { description: 'Threshold by heterogeneous mean-field theory', exact: 'real' },
  qmf: { description: 'Threshold by quenched mean-field theory', exact: 'real' },
};

/** A threshold's error is about this divided by the gap to the next eigenvalue. That gap is seldom below 10⁻³. */
const TOLERANCE: number = 1e-11;

export function theoryCost(parameters: NetworkParameters): Cost {
  const { nodes, ends } = roughSizeOf(parameters);
  return { seconds: 1e-3 + 1.5e-6 * ends, bytes: 180 * nodes };
}

/**
 * Heterogeneous mean-field theory, for an uncorrelated network. With biased diffusion the Jacobian has rank
 * two, which gives a closed form.
 */
export function hmf(graph: Graph, d: number, isBiased: boolean): number {
  const [k, k2, k3] = moments(graph);
  return isBiased ? (1 + d) / (k2 / k + (d * k3) / k2) : k / k2;
}

/**
 * Quenched mean-field theory: the λ at which the Jacobian −(1 + d)·δᵢⱼ + (λ + d·Pᵢⱼ)·Aᵢⱼ turns unstable.
 * Pᵢⱼ is the probability that a step from j goes to i.
 */
export function qmf(graph: Graph, d: number, isBiased: boolean): number {
  if (isBiased && d > 0) return biasedThreshold(graph, d, hmf(graph, d, true));
  // With Pᵢⱼ = 1/kⱼ, the problem is symmetric in yⱼ = (λ + d/kⱼ)·ρⱼ, where ρⱼ is node j's chance to be infected.
  const loss = (lambda: number, k: number): number => (1 + d) / (lambda + d / k);
  const balance: SymmetricTheory['balance'] = (gain, weights) => {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    // The mode's loss minus its gain, which falls with λ and is convex.
    const excessLoss = (lambda: number): { value: number; slope: number } => {
      let [value, slope] = [-gain, 0];
      for (let k = 1; k < weights.length; k++) {
        value += weights[k] * loss(lambda, k);
        slope -= (weights[k] * loss(lambda, k)) / (lambda + d / k);
      }
      return { value, slope };
    };
    const lowerBound = Math.max(0, ((1 + d) * total) / gain - d);
    return { lambda: newtonRoot(excessLoss, lowerBound), balances: true };
  };
  return symmetricThreshold(graph, { loss, balance }, TOLERANCE / (1 + d));
}

/** Pair quenched mean-field theory, without diffusion (Mata and Ferreira, 2013). */
export function pqmf(graph: Graph): number {
  const loss = (lambda: number, k: number): number =>
    (2 + 2 * lambda + lambda * lambda * k) / (lambda * (2 + lambda));
  // Loss = gain is a quadratic equation in 1/λ. If it has no root, its vertex is the nearest miss.
  const balance: SymmetricTheory['balance'] = (gain, weights) => {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    const links = weights.reduce((sum, weight, k) => sum + weight * k, 0);
    const half = gain - total;
    const discriminant = half * half - 2 * total * (links - gain);
    const lambda = (2 * total) / (half + Math.sqrt(Math.max(0, discriminant)));
    return { lambda, balances: discriminant >= 0 };
  };
  // If no node has two links, the graph is isolated pairs, on which the infection always dies.
  return largestDegree(graph) < 2 ? NaN : symmetricThreshold(graph, { loss, balance }, TOLERANCE);
}
