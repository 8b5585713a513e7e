// The model network-walk (Silva, 2016): a random walker on a network. It steps to a neighbour that
// is chosen uniformly, or in proportion to its degree (biased). The model measures the time spent
// on nodes of each degree.
import { type Block, defineModel, type Tally, Xoshiro } from '@episweep/model';
import {
  biasedAliasTables,
  checkNetwork,
  degreeOf,
  DIFFUSION,
  neighbourDegreeSums,
  type Network,
  NETWORK_PARAMETERS,
  NETWORK_STARTER,
  networkIn,
  type NetworkParameters,
  networkSubstrate,
  nodeCount,
  roughSizeOf,
} from '@episweep/space';
import { byDegree, DEGREE_COLUMNS, Degrees, moments } from '../measures/degrees.js';

type WalkParameters = NetworkParameters & { readonly diffusion: string; readonly steps: number };

const K_VISITED: string = "Mean degree of the walker's node";

export const networkWalk = defineModel({
  name: 'network-walk',
  summary: 'Where a random walker on a network spends its time',
  parameters: {
    ...NETWORK_PARAMETERS,
    diffusion: DIFFUSION,
    steps: {
      type: 'integer',
      description: 'Steps of each replica',
      default: 1_000_000,
      min: 1,
      max: 1_000_000_000,
    },
  },
  starter: { ...NETWORK_STARTER, sample: [0, 1, 2], diffusion: ['simple', 'biased'] },
  defaultReplicas: 16,
  tables: {
    points: { k_visited: K_VISITED },
    degrees: {
      ...DEGREE_COLUMNS,
      occupation: 'Share of the steps spent on one node of that degree',
      theory: {
        description: 'The same on an uncorrelated network: k/(N<k>), or k^2/(N<k^2>) if biased',
        exact: 'real',
      },
    },
  },
  substrate: networkSubstrate,
  check: (parameters: NetworkParameters) =>
    checkNetwork(parameters) ??
    (parameters.degree === 0
      ? { key: 'degree', cause: 'a walker needs links, so degree must be above 0' }
      : undefined),
  figures: () => [
    {
      kind: 'curves',
      title: 'Occupation by degree',
      table: 'degrees',
      x: 'k',
      y: ['occupation'],
      beside: ['theory'],
      log: 'xy',
    },
  ],
  replicasPerBlock: () => 1,
  tallyShape: (parameters) => byDegree(parameters, { visits: 'sum', theory: 'once' }),
  keptShape: () => ({ outcomes: { k_visited: K_VISITED }, areIndependent: true }),
  cost(parameters) {
    const { nodes, ends } = roughSizeOf(parameters);
    return { seconds: 40e-9 * parameters.steps + 10e-9 * ends, bytes: 8 * nodes };
  },
  simulate: (blocks, _, context) => blocks.map((block) => walk(networkIn(context), block)),
  estimate({ visits }, _, __, once) {
    const { k, count, theory } = once as Tally;
    return {
      points: { k_visited: visits.reduce((sum, share, row) => sum + share * k[row], 0) },
      degrees: { k, count, occupation: visits.map((share, row) => share / count[row]), theory },
    };
  },
});

function walk(
  network: Network,
  { parameters: { diffusion, steps }, random, kept }: Block<WalkParameters>,
): Tally {
  const { offsets, targets } = network;
  if (targets.length === 0) throw new Error('the network has no link to walk along');
  const generator = new Xoshiro(random);
  const aliases = diffusion === 'biased' ? biasedAliasTables(network) : undefined;
  const degrees = new Degrees(network);
  const visits = degrees.zeros();
  for (
    let step = 0, node = stationaryNode(network, aliases !== undefined, generator);
    step < steps;
    step++
  ) {
    const at = offsets[node] + generator.below(degreeOf(network, node));
    // A biased step keeps the link if 31 random bits are within its threshold, and else takes the
    // link's alias.
    node = aliases && generator.int32() >>> 1 > aliases[2 * at] ? aliases[2 * at + 1] : targets[at];
    visits[degrees.rowOf(node)]++;
  }
  kept
    ?.outcomes(0)
    ?.fill(visits.reduce((sum, count, row) => sum + count * degrees.k[row], 0) / steps);
  const [k, k2] = moments(network);
  const theory = degrees.k.map(
    (degree) => (aliases ? (degree * degree) / k2 : degree / k) / nodeCount(network),
  );
  return {
    k: degrees.k,
    count: degrees.count,
    visits: visits.map((count) => count / steps),
    theory,
  };
}

/** A node from the walk's exact stationary distribution, so that no steps need be thrown away. */
function stationaryNode(network: Network, isBiased: boolean, generator: Xoshiro): number {
  if (!isBiased) return network.targets[generator.below(network.targets.length)];
  const weights = neighbourDegreeSums(network).map((sum, node) => sum * degreeOf(network, node));
  let rest = generator.uniform() * weights.reduce((sum, weight) => sum + weight, 0);
  const node = weights.findIndex((weight) => (rest -= weight) < 0);
  return node < 0 ? network.targets[0] : node;
}
