// The model network-measures: the degrees, correlations, clustering, distances and centrality of
// one network. It simulates no epidemic.
import {
  type Column,
  defineModel,
  type Measurements,
  type Rows,
  type Tally,
  Xoshiro,
} from '@episweep/model';
import {
  checkNetwork,
  componentsOf,
  degreeOf,
  nameOf,
  neighbourDegreeSums,
  type Network,
  NETWORK_PARAMETERS,
  NETWORK_STARTER,
  networkIn,
  networkSubstrate,
  nodeCount,
  roughSizeOf,
} from '@episweep/space';
import { leadingEigenvector, localisation } from './centrality.js';
import {
  DEGREE_PAIR_COLUMNS,
  DEGREE_PAIR_FIGURES,
  DEGREE_PAIRS_KEY,
  degreePairRows,
  degreePairs,
} from './degree-pairs.js';
import { byDegree, DEGREE_COLUMNS, Degrees, moments } from './degrees.js';
import { assortativity, meanDistance, triangles } from './structure.js';

/** A node's name is cut to this many UTF-16 units. */
const LONGEST_NAME: number = 200;

const realColumn = (description: string): Column => ({ description, exact: 'real' });
const integerColumn = (description: string): Column => ({ description, exact: 'integer' });

const POINT_COLUMNS = {
  node_count: integerColumn('Nodes'),
  link_count: integerColumn('Links'),
  k_mean: realColumn('Mean degree'),
  k2_mean: realColumn('Mean square degree'),
  k3_mean: realColumn('Mean cubed degree'),
  k_largest: integerColumn('Largest degree'),
  pearson: realColumn("Pearson's r of the degrees at the ends of a link"),
  clustering: realColumn(
    'Mean local clustering coefficient; a node with under two links counts as 0',
  ),
  mean_distance: realColumn('Mean length of a shortest path, over the pairs that have one'),
  mean_distance_se: realColumn('Standard error of mean_distance; 0 unless it was sampled'),
  components: integerColumn('Connected components'),
  largest_component: integerColumn('Nodes in the largest'),
  eigenvalue: realColumn('Largest eigenvalue of the adjacency matrix'),
} satisfies Record<string, Column>;

export const networkMeasures = defineModel({
  name: 'network-measures',
  summary: 'Degrees, correlations, clustering, distances and centrality of a network',
  parameters: {
    ...NETWORK_PARAMETERS,
    top: {
      type: 'integer',
      description: 'How many of the most central nodes to list',
      default: 100,
      min: 1,
      max: 100_000,
    },
  },
  analysis: { degree_pairs: DEGREE_PAIRS_KEY },
  starter: NETWORK_STARTER,
  tables: {
    points: { ...POINT_COLUMNS, ipr: realColumn('Inverse participation ratio of its eigenvector') },
    degrees: {
      ...DEGREE_COLUMNS,
      p: realColumn('Share of the nodes with that degree'),
      knn: realColumn('Mean degree of their neighbours'),
      clustering: realColumn('Their mean local clustering coefficient'),
    },
    nodes: {
      rank: integerColumn('Place by eigenvector centrality'),
      node: { description: "The node's name in the file, or its number from 0", exact: 'text' },
      k: integerColumn('Degree'),
      centrality: realColumn('Its part of the leading eigenvector, which has length 1'),
    },
    degree_pairs: DEGREE_PAIR_COLUMNS,
  },
  substrate: networkSubstrate,
  check: checkNetwork,
  figures: () => [
    {
      kind: 'curves',
      title: 'By degree',
      table: 'degrees',
      x: 'k',
      y: ['p', 'knn', 'clustering'],
      log: 'xy',
      style: 'dots',
    },
    ...DEGREE_PAIR_FIGURES,
  ],
  isDeterministic: true,
  tallyShape: (parameters) => ({
    summary: { merge: 'once', atMost: Object.keys(POINT_COLUMNS).length },
    ...byDegree(parameters, { knn: 'once', clustering: 'once' }),
    topDegrees: { merge: 'once', atMost: parameters.top },
    centrality: { merge: 'once', atMost: parameters.top },
    names: { merge: 'once', text: true, atMost: parameters.top * (LONGEST_NAME + 1) },
  }),
  cost(parameters) {
    const { nodes, ends } = roughSizeOf(parameters);
    return {
      seconds: Math.min(5, 1e-8 * nodes * ends) + 1.5e-6 * ends,
      bytes: 180 * nodes + 2 * ends,
    };
  },
  simulate: (blocks, _, context) =>
    blocks.map(({ parameters, random }) =>
      measure(networkIn(context), parameters.top, new Xoshiro(random)),
    ),
  computations: { localisation, degreePairs },
  estimate: (_, __, ___, once) => tablesOf(once),
});

function measure(network: Network, top: number, generator: Xoshiro): Measurements {
  const degrees = new Degrees(network);
  const neighbourSums = neighbourDegreeSums(network);
  const triangleCounts = triangles(network);
  const clustering = degrees.meansOf(
    (node) =>
      (2 * triangleCounts[node]) / (degreeOf(network, node) * (degreeOf(network, node) - 1)) || 0,
  );
  const { eigenvalue, centrality } = leadingEigenvector(network);
  const leastCentrality = centrality.toSorted().at(-top) ?? 0;
  const mostCentralNodes = new Int32Array(centrality.length)
    .map((_, node) => node)
    .filter((node) => centrality[node] >= leastCentrality)
    .sort((a, b) => centrality[b] - centrality[a] || a - b)
    .subarray(0, top);

  const [k, k2, k3] = moments(network);
  const [distance, distanceError] = meanDistance(network, generator);
  const components = componentsOf(network);
  const summary: Record<keyof typeof POINT_COLUMNS, number> = {
    node_count: nodeCount(network),
    link_count: network.targets.length / 2,
    k_mean: k,
    k2_mean: k2,
    k3_mean: k3,
    k_largest: degrees.k[degrees.k.length - 1],
    pearson: assortativity(network, neighbourSums),
    clustering:
      clustering.reduce((sum, value, row) => sum + value * degrees.count[row], 0) /
      nodeCount(network),
    mean_distance: distance,
    mean_distance_se: distanceError,
    components: components.count,
    largest_component: components.largestSize,
    eigenvalue,
  };
  return {
    summary: Float64Array.from(
      Object.keys(POINT_COLUMNS),
      (name) => summary[name as keyof typeof POINT_COLUMNS],
    ),
    k: degrees.k,
    count: degrees.count,
    knn: degrees.meansOf((node) => neighbourSums[node] / degreeOf(network, node)),
    clustering,
    topDegrees: Float64Array.from(mostCentralNodes, (node) => degreeOf(network, node)),
    centrality: Float64Array.from(mostCentralNodes, (node) => centrality[node]),
    names: Array.from(mostCentralNodes, (node) => nameOf(network, node).slice(0, LONGEST_NAME)),
  };
}

function tablesOf({ names: node, ...numbers }: Measurements): Record<string, Rows> {
  const { summary, k, count, knn, clustering, topDegrees, centrality, ipr, pairEnds } =
    numbers as Tally;
  return {
    points: {
      ...Object.fromEntries(Object.keys(POINT_COLUMNS).map((name, i) => [name, [summary[i]]])),
      ipr: [ipr?.[0] ?? NaN],
    },
    // The summary starts with the number of nodes.
    degrees: { k, count, p: count.map((value) => value / summary[0]), knn, clustering },
    nodes: { rank: centrality.map((_, i) => i + 1), node, k: topDegrees, centrality },
    ...(pairEnds?.length > 0 && { degree_pairs: degreePairRows({ k, count, pairEnds }) }),
  };
}
