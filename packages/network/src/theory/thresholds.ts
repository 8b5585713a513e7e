import type { Column, Cost } from '@episweep/core';
import {
  degreeOf,
  type Graph,
  largestDegree,
  neighbourDegrees,
  nodeCount,
} from '../graph/graph.js';
import { type NetworkParameters, sizeOf } from '../graph/network.js';
import { adjacency, type Operator, Perron, sumOverNeighbours } from './perron.js';

export const MEAN_FIELDS: Readonly<Record<'hmf' | 'qmf', Column>> = {
  hmf: { description: 'Threshold by heterogeneous mean-field theory', exact: 'real' },
  qmf: { description: 'Threshold by quenched mean-field theory', exact: 'real' },
};

/** The growth rate's error at the end. Thresholds have about this relative error. */
const PRECISION: number = 1e-9;

/** A symmetric matrix's eigenvalue is off by its residual squared, over a gap that is seldom smaller. */
const GAP: number = 1e-3;

const MOST_STEPS: number = 100;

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
  const perron = new Perron(nodeCount(graph));
  if (d === 0) return 1 / perron.solve(adjacency(graph), () => Math.sqrt(GAP * PRECISION));
  const operatorAt = isBiased ? biasedJacobian(graph, d) : simpleJacobian(graph, d);
  return onset(perron, operatorAt, 1 + d, hmf(graph, d, isBiased));
}

/** Pair quenched mean-field theory, without diffusion (Mata and Ferreira, 2013). */
export function pqmf(graph: Graph): number {
  // Between just two nodes, a pair's infection always dies.
  if (largestDegree(graph) < 2) return NaN;
  const operatorAt = (lambda: number): Operator => ({
    isSymmetric: true,
    apply(x, result) {
      const [gain, loss] = [lambda * (2 + lambda), lambda * lambda].map(
        (rate) => rate / (2 * lambda + 2),
      );
      sumOverNeighbours(graph, x, result);
      for (let i = 0; i < x.length; i++)
        result[i] = gain * result[i] - loss * degreeOf(graph, i) * x[i];
    },
  });
  return onset(new Perron(nodeCount(graph)), operatorAt, 1, hmf(graph, 0, false));
}

/** A·D for a diagonal D has the eigenvalues of √D·A·√D, which is symmetric. */
function simpleJacobian(graph: Graph, d: number): (lambda: number) => Operator {
  const [roots, scaled] = [0, 1].map(() => new Float64Array(nodeCount(graph)));
  return (lambda) => {
    for (let i = 0; i < roots.length; i++)
      roots[i] = Math.sqrt(lambda + d / (degreeOf(graph, i) || 1));
    return {
      isSymmetric: true,
      apply(x, result) {
        for (let i = 0; i < x.length; i++) scaled[i] = roots[i] * x[i];
        sumOverNeighbours(graph, scaled, result);
        for (let i = 0; i < x.length; i++) result[i] *= roots[i];
      },
    };
  };
}

function biasedJacobian(graph: Graph, d: number): (lambda: number) => Operator {
  const { offsets, targets } = graph;
  const outflow = neighbourDegrees(graph).map((sum) => d / (sum || 1));
  // A node's two terms lie side by side, so that each neighbour costs one miss of the cache.
  const pairs = new Float64Array(2 * outflow.length);
  return (lambda) => ({
    isSymmetric: false,
    apply(x, result) {
      for (let i = 0; i < x.length; i++) {
        pairs[2 * i] = lambda * x[i];
        pairs[2 * i + 1] = outflow[i] * x[i];
      }
      for (let node = 0, at = 0; node < x.length; node++) {
        let infection = 0;
        let inflow = 0;
        for (const end = offsets[node + 1]; at < end; at++) {
          infection += pairs[2 * targets[at]];
          inflow += pairs[2 * targets[at] + 1];
        }
        result[node] = infection + degreeOf(graph, node) * inflow;
      }
    },
  });
}

/**
 * The λ at which the largest eigenvalue reaches `loss`, by the secant method. At λ = 0 it falls short
 * by exactly 1, the rate of healing. Far from the root, a rough eigenvalue is enough.
 */
function onset(
  perron: Perron,
  operatorAt: (lambda: number) => Operator,
  loss: number,
  guess: number,
): number {
  let [low, high] = [0, Infinity];
  let previous = { lambda: 0, growth: -1 };
  for (let step = 0, lambda = guess; step < MOST_STEPS && lambda < Infinity; step++) {
    const operator = operatorAt(lambda);
    const residual = (value: number): number => {
      const allowed = Math.max(PRECISION, 1e-3 * Math.min(1, Math.abs(value - loss)));
      return operator.isSymmetric ? Math.sqrt(GAP * allowed) : GAP * allowed;
    };
    const growth = perron.solve(operator, residual) - loss;
    if (Number.isNaN(growth)) break;
    const next = lambda - (growth * (lambda - previous.lambda)) / (growth - previous.growth);
    if (Math.abs(growth) < 30 * PRECISION) return Number.isFinite(next) ? next : lambda;
    if (growth < 0) low = lambda;
    else high = lambda;
    previous = { lambda, growth };
    lambda = next > low && next < high ? next : high < Infinity ? (low + high) / 2 : 2 * low;
  }
  return NaN;
}
