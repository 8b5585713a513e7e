// The mean-field equations of SI for each node of a network (Martinez).
import { type Graph, neighbourDegreeSums, nodeCount } from '@episweep/space';
import { RungeKutta } from '@episweep/stats';
import { sumOverNeighbours } from '../theory/adjacency.js';

/** The time course is recorded at this many equal steps. */
export const RECORDS: number = 100;
export const ROWS: number = RECORDS + 1;

/** The equations' step, in units of their fastest time of growth. It leaves an error near 10⁻⁶. */
const STEP: number = 0.1;

/**
 * Solves ẋᵢ = (1 − xᵢ)·Σⱼ Aᵢⱼ·xⱼ, where xᵢ is the chance that node i is infected, A is the
 * adjacency matrix, and the time is in units of 1/β. It takes Runge–Kutta steps in uᵢ = −ln(1 −
 * xᵢ), because in that form a hub that is already infected does not make the equations stiff.
 * It returns the mean of x at each record, and all records of one `followed` node after another.
 */
export function solveNodeEquations(
  graph: Graph,
  recordInterval: number,
  followed: Int32Array,
): { mean: Float64Array; byNode: Float64Array } {
  const nodes = nodeCount(graph);
  const fastestGrowth = Math.sqrt(
    neighbourDegreeSums(graph).reduce((most, sum) => Math.max(most, sum), 0),
  );
  const steps = Math.ceil((recordInterval * fastestGrowth) / STEP);
  const u = new Float64Array(nodes).fill(-Math.log1p(-1 / nodes));
  // duᵢ/dt = Σⱼ Aᵢⱼ·xⱼ. Each trial value of u is turned into x in place.
  const solver = new RungeKutta(nodes, (trial, slope) => {
    for (let i = 0; i < trial.length; i++) trial[i] = -Math.expm1(-trial[i]);
    sumOverNeighbours(graph, trial, slope);
  });
  const { trial: x, slope } = solver;
  const mean = new Float64Array(ROWS).fill(1 / nodes);
  const byNode = new Float64Array(followed.length * ROWS).fill(1 / nodes);
  const h = recordInterval / steps;
  for (let record = 1, isOver = false; record <= RECORDS; record++) {
    for (let step = 0; step < steps && !isOver; step++) {
      solver.step(u, h);
      isOver = x.every((share, i) => share === 1 || slope[i] === 0);
    }
    mean[record] = u.reduce((sum, value) => sum - Math.expm1(-value), 0) / nodes;
    followed.forEach((node, i) => (byNode[i * ROWS + record] = -Math.expm1(-u[node])));
  }
  return { mean, byNode };
}
