// The model si-network (from Martinez's lectures): SI on a network, from one random node, with the
// rate of infection β along each link. The mean-field equations of the nodes are solved beside the
// simulation.
import { type Block, defineModel, Exponentials, type Tally, Xoshiro } from '@episweep/model';
import {
  checkNetwork,
  type Graph,
  neighbourDegreeSums,
  NETWORK_PARAMETERS,
  NETWORK_STARTER,
  networkIn,
  type NetworkParameters,
  networkSubstrate,
  nodeCount,
  roughSizeOf,
} from '@episweep/space';
import { RungeKutta } from '@episweep/stats';
import { sumOverNeighbours } from '../theory/adjacency.js';

type SiParameters = NetworkParameters & { readonly beta: number; readonly duration: number };

/** The time course is recorded at this many equal steps. */
const RECORDS: number = 100;

/** The equations' step, in units of their fastest time of growth. It leaves an error near 10⁻⁶. */
const STEP: number = 0.1;

export const siNetwork = defineModel({
  name: 'si-network',
  summary: 'SI from one random node of a network, simulated and by the node equations',
  parameters: {
    ...NETWORK_PARAMETERS,
    duration: {
      type: 'real',
      description: 'Length of the time course',
      default: 10,
      min: 1e-9,
      max: 1e9,
    },
    beta: { type: 'real', description: 'Rate of infection along a link', min: 0, max: 10_000 },
  },
  starter: { ...NETWORK_STARTER, sample: [0, 1, 2], beta: [0.2] },
  defaultReplicas: 256,
  tables: {
    points: { infected: 'Mean share of infected nodes at the end' },
    series: {
      t: { description: 'Time', exact: 'real' },
      infected: 'Mean share of infected nodes',
      equations: {
        description: 'The same by the node equations, from 1/N on every node',
        exact: 'real',
      },
    },
  },
  substrate: networkSubstrate,
  check: checkNetwork,
  figures: () => [
    {
      kind: 'curves',
      title: 'Time course',
      table: 'series',
      x: 't',
      y: ['infected'],
      beside: ['equations'],
    },
  ],
  replicasPerBlock,
  tallyShape: () => ({ infected: RECORDS + 1 }),
  keptShape: () => ({
    outcomes: { infected: 'Share of infected nodes at the end' },
    course: { rows: RECORDS + 1, columns: { infected: 'Share of infected nodes' } },
    areIndependent: true,
  }),
  cost(parameters) {
    const { nodes, ends } = roughSizeOf(parameters);
    return {
      seconds: 1e-4 + 20e-9 * ends * replicasPerBlock(parameters),
      bytes: 50 * nodes + 2 * ends,
    };
  },
  simulate: (blocks, _, context) => blocks.map((block) => simulate(networkIn(context), block)),
  computations: {
    equations: {
      key: (parameters) => parameters,
      shape: () => ({ equations: { merge: 'once', atMost: RECORDS + 1 } }),
      compute: (parameters, context) => ({
        equations: solveNodeEquations(networkIn(context), recordIntervalOf(parameters)),
      }),
    },
  },
  estimate: ({ infected }, { duration }, _, { equations }) => ({
    points: { infected: [infected[RECORDS]] },
    series: {
      t: infected.map((_, i) => Number(((i * duration) / RECORDS).toPrecision(12))),
      infected,
      equations: equations.length > 0 ? equations : infected.map(() => NaN),
    },
  }),
});

/** On a large network, one replica is enough work for a block. */
function replicasPerBlock(parameters: SiParameters): number {
  return roughSizeOf(parameters).nodes > 100_000 ? 1 : 16;
}

/** The time between two records, in units of 1/β. */
function recordIntervalOf({ beta, duration }: SiParameters): number {
  return (beta * duration) / RECORDS;
}

function simulate(graph: Graph, { parameters, random, kept }: Block<SiParameters>): Tally {
  const { offsets, targets } = graph;
  const nodes = nodeCount(graph);
  const recordInterval = recordIntervalOf(parameters);
  const generator = new Xoshiro(random);
  const exponentials = new Exponentials(generator);
  const isInfected = new Uint8Array(nodes);
  // The far ends of the links out of the infected. Some have been infected since.
  const exposed = new Int32Array(targets.length / 2 + 1);
  const infected = new Float64Array(RECORDS + 1);
  for (let replica = 0, replicas = replicasPerBlock(parameters); replica < replicas; replica++) {
    isInfected.fill(0);
    const course = kept?.course(replica);
    let node = generator.below(nodes);
    for (let record = 0, time = 0, count = 0, links = 0; ;) {
      if (isInfected[node] === 0) {
        isInfected[node] = 1;
        count++;
        for (let at = offsets[node]; at < offsets[node + 1]; at++) {
          exposed[links] = targets[at];
          links += 1 - isInfected[targets[at]];
        }
      }
      time += exponentials.next() / links;
      for (; record <= RECORDS && record * recordInterval < time; record++) {
        infected[record] += count / nodes;
        if (course) course[record] = count / nodes;
      }
      if (record > RECORDS) {
        kept?.outcomes(replica)?.fill(count / nodes);
        break;
      }
      const link = generator.below(links);
      node = exposed[link];
      exposed[link] = exposed[--links];
    }
  }
  return { infected };
}

/**
 * Solves ẋᵢ = (1 − xᵢ)·Σⱼ Aᵢⱼ·xⱼ, where xᵢ is the chance that node i is infected, A is the
 * adjacency matrix, and the time is in units of 1/β. It takes Runge–Kutta steps in uᵢ = −ln(1 −
 * xᵢ), because in that form a hub that is already infected does not make the equations stiff.
 */
function solveNodeEquations(graph: Graph, recordInterval: number): Float64Array {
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
  const course = new Float64Array(RECORDS + 1).fill(1 / nodes);
  const h = recordInterval / steps;
  for (let record = 1, isOver = false; record <= RECORDS; record++) {
    for (let step = 0; step < steps && !isOver; step++) {
      solver.step(u, h);
      isOver = x.every((share, i) => share === 1 || slope[i] === 0);
    }
    course[record] = u.reduce((sum, value) => sum - Math.expm1(-value), 0) / nodes;
  }
  return course;
}
