// The model si-network (from Martinez's lectures): SI on a network, from one random node, with the
// rate of infection β along each link. The mean-field equations of the nodes are solved beside the
// simulation.
import {
  type Block,
  defineModel,
  Exponentials,
  type Measurements,
  type Rows,
  type Tally,
  Xoshiro,
} from '@episweep/model';
import {
  checkNetwork,
  degreeOf,
  type Graph,
  nameOf,
  type Network,
  NETWORK_PARAMETERS,
  NETWORK_STARTER,
  networkIn,
  type NetworkParameters,
  networkSubstrate,
  nodeCount,
  roughSizeOf,
} from '@episweep/space';
import { RECORDS, ROWS, solveNodeEquations } from './si-equations.js';

type SiParameters = NetworkParameters & {
  readonly beta: number;
  readonly duration: number;
  readonly top?: number;
};

/** A node's name is cut to this many UTF-16 units. */
const LONGEST_NAME: number = 200;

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
    top: {
      type: 'integer',
      description:
        'How many of the nodes with the most links get their own course, in the table nodes',
      optional: true,
      observes: true,
      onRequest: true,
      min: 0,
      max: 10_000,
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
    nodes: {
      node: { description: "The node's name in the file, or its number from 0", exact: 'text' },
      k: { description: 'Degree', exact: 'integer' },
      t: { description: 'Time', exact: 'real' },
      infected: 'Share of the replicas in which the node is infected',
      equations: { description: 'Its chance by the node equations', exact: 'real' },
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
    {
      kind: 'curves',
      title: 'Course of each node',
      table: 'nodes',
      x: 't',
      y: ['infected'],
      by: 'node',
      together: true,
      beside: ['equations'],
      caption: 'The wide, pale lines are the node equations.',
    },
  ],
  replicasPerBlock,
  tallyShape: ({ top }) => ({ infected: ROWS, ...(top > 0 && { byNode: { atMost: top * ROWS } }) }),
  keptShape: () => ({
    outcomes: { infected: 'Share of infected nodes at the end' },
    course: { rows: ROWS, columns: { infected: 'Share of infected nodes' } },
    areIndependent: true,
  }),
  cost(parameters) {
    const { nodes, ends } = roughSizeOf(parameters);
    const { top = 0 } = parameters;
    return {
      seconds: 1e-4 + 20e-9 * ends * replicasPerBlock(parameters),
      bytes: 50 * nodes + 2 * ends + 8 * top * ROWS,
    };
  },
  simulate: (blocks, _, context) => blocks.map((block) => simulate(networkIn(context), block)),
  computations: {
    equations: {
      key: (parameters) => parameters,
      shape: ({ top }) => ({
        equations: { merge: 'once', atMost: ROWS },
        ...(top > 0 && {
          nodeEquations: { merge: 'once', atMost: top * ROWS },
          degrees: { merge: 'once', atMost: top },
          names: { merge: 'once', text: true, atMost: top * (LONGEST_NAME + 1) },
        }),
      }),
      compute: (parameters, context) => computeEquations(networkIn(context), parameters),
    },
  },
  estimate({ infected, byNode }, { duration, top }, _, once) {
    const t = infected.map((_, i) => Number(((i * duration) / RECORDS).toPrecision(12)));
    // The equations may not be solved yet.
    const isSolved = once.equations.length > 0;
    return {
      points: { infected: [infected[RECORDS]] },
      series: { t, infected, equations: isSolved ? once.equations : infected.map(() => NaN) },
      ...(top > 0 && isSolved && { nodes: nodeRows(t, byNode, once) }),
    };
  },
});

function nodeRows(t: Float64Array, infected: Float64Array, once: Measurements): Rows {
  const [names, degrees] = [once.names as string[], once.degrees as Float64Array];
  return {
    node: Array.from(infected, (_, row) => names[Math.floor(row / ROWS)]),
    k: infected.map((_, row) => degrees[Math.floor(row / ROWS)]),
    t: infected.map((_, row) => t[row % ROWS]),
    infected,
    equations: once.nodeEquations,
  };
}

/** The `top` nodes with the most links, in falling order of degree, and else in their own order. */
function followedNodes(graph: Graph, top: number = 0): Int32Array {
  if (top === 0) return new Int32Array(0);
  const degrees = new Int32Array(nodeCount(graph)).map((_, node) => degreeOf(graph, node));
  const leastDegree = degrees.toSorted().at(-top) ?? 0;
  return degrees
    .map((_, node) => node)
    .filter((node) => degrees[node] >= leastDegree)
    .sort((a, b) => degrees[b] - degrees[a] || a - b)
    .subarray(0, top);
}

function computeEquations(network: Network, parameters: SiParameters): Measurements {
  const followed = followedNodes(network, parameters.top);
  const { mean, byNode } = solveNodeEquations(network, recordIntervalOf(parameters), followed);
  if (followed.length === 0) return { equations: mean };
  return {
    equations: mean,
    nodeEquations: byNode,
    degrees: Float64Array.from(followed, (node) => degreeOf(network, node)),
    names: Array.from(followed, (node) => nameOf(network, node).slice(0, LONGEST_NAME)),
  };
}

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
  // For an infected node, 1 more than the first record that counts it. Otherwise 0.
  const infectedFrom = new Uint8Array(nodes);
  // The far ends of the links out of the infected. Some have been infected since.
  const exposed = new Int32Array(targets.length / 2 + 1);
  const infected = new Float64Array(ROWS);
  const followed = followedNodes(graph, parameters.top);
  const byNode = new Float64Array(followed.length * ROWS);
  for (let replica = 0, replicas = replicasPerBlock(parameters); replica < replicas; replica++) {
    infectedFrom.fill(0);
    const course = kept?.course(replica);
    let node = generator.below(nodes);
    for (let record = 0, time = 0, count = 0, links = 0; ;) {
      if (infectedFrom[node] === 0) {
        infectedFrom[node] = 1 + record;
        count++;
        for (let at = offsets[node]; at < offsets[node + 1]; at++) {
          exposed[links] = targets[at];
          // Only 0 turns negative, and so has its top bit set.
          links += (infectedFrom[targets[at]] - 1) >>> 31;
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
    for (let i = 0; i < followed.length; i++)
      if (infectedFrom[followed[i]] > 0) byNode[i * ROWS + infectedFrom[followed[i]] - 1]++;
  }
  for (let row = 0; row < byNode.length; row++) if (row % ROWS > 0) byNode[row] += byNode[row - 1];
  return followed.length > 0 ? { infected, byNode } : { infected };
}
