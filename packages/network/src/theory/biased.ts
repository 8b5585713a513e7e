// The quenched mean-field threshold for biased diffusion, whose Jacobian has no symmetric form. λ
// is the rate of infection, d that of swaps, kᵢ a node's degree, and A the adjacency matrix.
import { degreeOf, type Graph, neighbourDegreeSums, nodeCount } from '@episweep/space';
import { secantRoot } from '@episweep/stats';
import { GATHERED } from './adjacency.js';
import { type Operator, Perron } from './perron.js';

/** The error allowed in the growth rate. The threshold has about the same relative error. */
const PRECISION: number = 1e-9;

/** An eigenvalue is off by its residual times its condition number, which is seldom above this. */
const CONDITION_NUMBER: number = 30;

/**
 * For each λ, the Jacobian without its diagonal: Jᵢⱼ = (λ + d·kᵢ/Sⱼ)·Aᵢⱼ, where Sⱼ is the sum of the degrees of
 * node j's neighbours. The product reads ahead as `sumOverNeighbours` does.
 */
function biasedJacobian(graph: Graph, d: number): (lambda: number) => Operator {
  const { offsets, targets } = graph;
  const outflow = neighbourDegreeSums(graph).map((sum) => d / (sum || 1));
  // A node's two terms lie side by side, so that each neighbour costs one miss of the cache.
  const pairs = new Float64Array(2 * outflow.length);
  const gathered = new Float64Array(2 * GATHERED);
  const gather = (start: number): number => {
    const count = Math.min(GATHERED, targets.length - start);
    for (let i = 0; i < count; i++) {
      gathered[2 * i] = pairs[2 * targets[start + i]];
      gathered[2 * i + 1] = pairs[2 * targets[start + i] + 1];
    }
    return start + count;
  };
  return (lambda) => ({
    isSymmetric: false,
    apply(x, result) {
      for (let i = 0; i < x.length; i++) {
        pairs[2 * i] = lambda * x[i];
        pairs[2 * i + 1] = outflow[i] * x[i];
      }
      for (let node = 0, at = 0, fetched = 0; node < x.length; node++) {
        let infection = 0;
        let inflow = 0;
        for (const end = offsets[node + 1]; at < end; at++) {
          if (at === fetched) fetched = gather(at);
          infection += gathered[2 * (at & (GATHERED - 1))];
          inflow += gathered[2 * (at & (GATHERED - 1)) + 1];
        }
        result[node] = infection + degreeOf(graph, node) * inflow;
      }
    },
  });
}

/** The λ at which the growth rate is 0. That rate is the largest eigenvalue minus 1 + d, and is −1 at λ = 0. */
export function biasedThreshold(graph: Graph, d: number, guess: number): number {
  const perron = new Perron(nodeCount(graph));
  const jacobianAt = biasedJacobian(graph, d);
  const loss = 1 + d;
  // Far from the threshold, a rough eigenvalue is enough.
  const tolerance = (eigenvalue: number): number =>
    Math.max(PRECISION, 1e-3 * Math.min(1, Math.abs(eigenvalue - loss))) / CONDITION_NUMBER;
  const growthRate = (lambda: number): number => perron.solve(jacobianAt(lambda), tolerance) - loss;
  return secantRoot(growthRate, -1, guess, PRECISION);
}
