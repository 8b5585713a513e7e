// The leading eigenvector of a network's adjacency matrix, and how far it is localised.
import type { Computation, Values } from '@episweep/model';
import { type Graph, networkIn, type NetworkParameters, nodeCount } from '@episweep/space';
import { adjacency } from '../theory/adjacency.js';
import { Perron } from '../theory/perron.js';
import { theoryCost } from '../theory/thresholds.js';

/** The residual allowed in the largest eigenvalue. */
const TOLERANCE: number = 1e-9;

/** The largest eigenvalue, or NaN if it is not found, and its eigenvector of length 1. */
export function leadingEigenvector(graph: Graph): { eigenvalue: number; centrality: Float64Array } {
  const perron = new Perron(nodeCount(graph));
  const eigenvalue = perron.solve(adjacency(graph), () => TOLERANCE);
  return { eigenvalue, centrality: perron.vector.map(Math.abs) };
}

/** The point without the length of its list of central nodes, on which no other measure depends. */
export const withoutTop = (point: Values): Values => ({ ...point, top: 0 });

/** The inverse participation ratio Σvᵢ⁴. It is 1/n for a vector that is spread evenly over n nodes. */
export const localisation: Computation<Values, unknown> = {
  key: withoutTop,
  shape: () => ({ ipr: { merge: 'once', atMost: 1 } }),
  cost: (point) => theoryCost(point as NetworkParameters),
  compute(_, context) {
    const { eigenvalue, centrality } = leadingEigenvector(networkIn(context));
    const ipr = centrality.reduce((sum, value) => sum + value * value * value * value, 0);
    return { ipr: Float64Array.of(eigenvalue > 0 ? ipr : NaN) };
  },
};
