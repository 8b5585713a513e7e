// The quenched mean-field threshold for biased diffusion, whose Jacobian has no symmetric form.
import { degreeOf, type Graph, neighbourDegrees, nodeCount } from '../graph/graph.js';
import { GATHERED, type Operator, Perron } from './perron.js';

/** The growth rate's error at the end. Thresholds have about this relative error. */
const PRECISION: number = 1e-9;

/** An eigenvalue is off by its residual times its condition number, which is seldom larger. */
const CONDITION: number = 30;

const MOST_STEPS: number = 100;

function biasedJacobian(graph: Graph, d: number): (lambda: number) => Operator {
  const { offsets, targets } = graph;
  const outflow = neighbourDegrees(graph).map((sum) => d / (sum || 1));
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

/**
 * The λ at which the largest eigenvalue reaches 1 + d, by the secant method. At λ = 0 it falls short
 * by exactly 1, the rate of healing. Far from the root, a rough eigenvalue is enough.
 */
export function biasedOnset(graph: Graph, d: number, guess: number): number {
  const perron = new Perron(nodeCount(graph));
  const operatorAt = biasedJacobian(graph, d);
  const loss = 1 + d;
  let [low, high] = [0, Infinity];
  let previous = { lambda: 0, growth: -1 };
  for (let step = 0, lambda = guess; step < MOST_STEPS && lambda < Infinity; step++) {
    const residual = (value: number): number =>
      Math.max(PRECISION, 1e-3 * Math.min(1, Math.abs(value - loss))) / CONDITION;
    const growth = perron.solve(operatorAt(lambda), residual) - loss;
    if (Number.isNaN(growth)) break;
    const next = lambda - (growth * (lambda - previous.lambda)) / (growth - previous.growth);
    // The secant's next error is about the product of its last two.
    if (Math.abs(growth) * Math.max(1e-3, Math.abs(previous.growth)) < PRECISION)
      return Number.isFinite(next) ? next : lambda;
    if (growth < 0) low = lambda;
    else high = lambda;
    previous = { lambda, growth };
    lambda = next > low && next < high ? next : high < Infinity ? (low + high) / 2 : 2 * low;
  }
  return NaN;
}
