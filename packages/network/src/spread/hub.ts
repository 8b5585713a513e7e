// The model hub-infection (Silva, 2016): SIS with diffusion, in which one hub never heals. It
// measures when nodes of each degree are first infected.
import { type Block, defineModel, type Rows, type Tally, Xoshiro } from '@episweep/model';
import {
  BreadthFirstSearch,
  checkNetwork,
  degreeOf,
  DIFFUSION,
  DIFFUSION_RATE,
  MAX_NODES,
  type Network,
  NETWORK_PARAMETERS,
  NETWORK_STARTER,
  networkIn,
  type NetworkParameters,
  networkSubstrate,
  nodeCount,
} from '@episweep/space';
import { byDegree, DEGREE_COLUMNS, Degrees, moments } from '../measures/degrees.js';
import { Contagion } from '../sis/contagion.js';
import { contagionCost } from '../sis/cost.js';
import { INFECTION_RATE, type Rules } from '../sis/parameters.js';

type HubParameters = NetworkParameters &
  Omit<Rules, 'process'> & { readonly hub_degree: number; readonly duration: number };

const REACHED: string =
  "Share of the other nodes in the hub's component that were infected in time";

export const hubInfection = defineModel({
  name: 'hub-infection',
  version: 2,
  summary: 'How long a hub that never heals takes to infect nodes of each degree',
  parameters: {
    ...NETWORK_PARAMETERS,
    hub_degree: {
      type: 'integer',
      description: 'The hub is the first node whose degree is nearest to this',
      default: 100,
      min: 1,
      max: MAX_NODES,
    },
    duration: {
      type: 'real',
      description: 'Time after which a replica gives up',
      default: 100_000,
      min: 1,
      max: 1e9,
    },
    diffusion: DIFFUSION,
    d: DIFFUSION_RATE,
    lambda: INFECTION_RATE,
  },
  starter: { ...NETWORK_STARTER, sample: [0, 1, 2], d: [0, 2.5], lambda: [0.1] },
  defaultReplicas: 32,
  tables: {
    points: {
      k_hub: { description: "The hub's degree", exact: 'integer' },
      reached: REACHED,
    },
    degrees: {
      ...DEGREE_COLUMNS,
      time: 'Mean time to the first infection; null unless every such node was reached',
      theory: {
        description: 'Upper bound from a single shortest route, for simple diffusion',
        exact: 'real',
      },
    },
  },
  substrate: networkSubstrate,
  check: checkNetwork,
  figures: () => [
    {
      kind: 'curves',
      title: 'Time to the first infection',
      table: 'degrees',
      x: 'k',
      y: ['time'],
      beside: ['theory'],
      log: 'xy',
    },
  ],
  replicasPerBlock: () => 1,
  tallyShape: (parameters) => ({
    hub: { merge: 'once', atMost: 1 },
    ...byDegree(parameters, { reachable: 'once', reached: 'sum', times: 'sum', theory: 'once' }),
  }),
  keptShape: () => ({ outcomes: { reached: REACHED }, areIndependent: true }),
  cost: (parameters) => contagionCost(parameters, Math.min(parameters.duration, 1000)),
  simulate: (blocks, _, context) => blocks.map((block) => simulate(networkIn(context), block)),
  estimate: (mean, _, __, once) => estimate(mean, once as Tally),
  warnings: ({ reached }) =>
    reached < 1
      ? [
          'some nodes were not infected in time, so their degrees have a null time; raise duration or lambda',
        ]
      : [],
});

function simulate(network: Network, { parameters, random, kept }: Block<HubParameters>): Tally {
  const { hub_degree: wantedDegree, duration, lambda, d, diffusion } = parameters;
  let source = 0;
  for (let node = 1; node < nodeCount(network); node++)
    if (
      Math.abs(degreeOf(network, node) - wantedDegree) <
      Math.abs(degreeOf(network, source) - wantedDegree)
    )
      source = node;
  const degrees = new Degrees(network);
  const [reachable, reached, times] = [degrees.zeros(), degrees.zeros(), degrees.zeros()];
  const breadthFirst = new BreadthFirstSearch(network);
  const others = breadthFirst.search(source) - 1;
  let unreached = others;
  for (let i = 1; i <= unreached; i++) reachable[degrees.rowOf(breadthFirst.reached[i])]++;

  const seen = new Uint8Array(nodeCount(network));
  seen[source] = 1;
  const contagion = new Contagion(network, parameters, new Xoshiro(random), {
    source,
    reached(node, time) {
      if (seen[node]) return;
      seen[node] = 1;
      reached[degrees.rowOf(node)]++;
      times[degrees.rowOf(node)] += time;
      unreached--;
    },
  });
  contagion.infected.add(source);
  // Run one unit of time after another, so as to stop soon after the last node is reached.
  for (let until = 1; unreached > 0 && until <= duration;) if (contagion.advance(until)) until++;
  kept?.outcomes(0)?.fill((others - unreached) / others);

  const hub = degreeOf(network, source);
  const [k, k2] = moments(network);
  // Equation 5.35 of Silva (2016): the time to pass along one shortest path. k and k2 are the
  // mean degree and the mean square degree.
  const exponent = Math.log((lambda + 1 + d) / (lambda + d / k)) / Math.log(k2 / k - 1);
  const theory = degrees.k.map((degree) =>
    diffusion === 'biased' && d > 0
      ? NaN
      : Math.exp(exponent * Math.log((nodeCount(network) * k) / (hub * degree))) / lambda,
  );
  return {
    hub: Float64Array.of(hub),
    k: degrees.k,
    count: degrees.count,
    reachable,
    reached,
    times,
    theory,
  };
}

function estimate(
  { reached, times }: Tally,
  { hub, k, count, reachable, theory }: Tally,
): Record<string, Rows> {
  const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
  return {
    points: { k_hub: hub, reached: [total(reached) / total(reachable)] },
    degrees: {
      k,
      count,
      time: times.map((time, row) => (reached[row] === reachable[row] ? time / reached[row] : NaN)),
      theory,
    },
  };
}
