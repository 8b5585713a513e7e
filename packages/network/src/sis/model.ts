// The model sis-network (Silva, 2016): SIS on a network. An infected node heals at rate 1, infects
// each neighbour at rate lambda, and swaps places with a neighbour at rate d. An epidemic that dies
// goes on from one of its own earlier states (the quasi-stationary method), and each replica is one
// long run.
import {
  estimateStationary,
  RunSamples,
  STATIONARY_COLUMNS,
  STATIONARY_FIGURES,
  stationaryKeptShape,
  stationaryTallyShape,
  stationaryWarnings,
  STRETCHES,
} from '@episweep/experiments';
import { defineModel, Xoshiro } from '@episweep/model';
import {
  checkNetwork,
  DIFFUSION,
  DIFFUSION_RATE,
  NETWORK_PARAMETERS,
  NETWORK_STARTER,
  networkIn,
  networkSubstrate,
  nodeCount,
  roughSizeOf,
} from '@episweep/space';
import { LEAF_DEGREE } from '../star/rates.js';
import { StarRun } from '../star/run.js';
import {
  DENSITIES_KEY,
  DENSITY_COLUMNS,
  DENSITY_FIGURE,
  densityTable,
  densityWarnings,
  meanFieldDensities,
} from '../theory/densities.js';
import { contagionCost } from './cost.js';
import { INFECTION_RATE } from './parameters.js';
import { QuasiStationaryRun } from './quasi-stationary.js';
import { THRESHOLD } from './threshold.js';

const MAX_TIME: number = 1e10;

export const sisNetwork = defineModel({
  name: 'sis-network',
  version: 2,
  summary: 'SIS with diffusion on a network, by the quasi-stationary method',
  parameters: {
    ...NETWORK_PARAMETERS,
    leaf_degree: { ...LEAF_DEGREE, optional: true, when: { name: 'network', is: ['star'] } },
    process: {
      type: 'choice',
      description: 'Whether a node infects at rate lambda along each link, or in all (contact)',
      default: 'sis',
      choices: ['sis', 'contact'],
    },
    diffusion: DIFFUSION,
    d: DIFFUSION_RATE,
    relax: {
      type: 'real',
      description: 'Time before the averages start',
      default: 1000,
      min: 0,
      max: MAX_TIME,
    },
    average: {
      type: 'real',
      description: 'Time over which they are taken',
      default: 100_000,
      min: STRETCHES,
      max: MAX_TIME,
    },
    lambda: INFECTION_RATE,
  },
  analysis: { densities: DENSITIES_KEY },
  starter: { ...NETWORK_STARTER, sample: [0, 1, 2], lambda: [0.08, 0.085, 0.09, 0.095, 0.1] },
  defaultReplicas: 1,
  stretches: STRETCHES,
  tables: {
    points: {
      ...STATIONARY_COLUMNS,
      lifespan: 'Inverse of the rate of extinction; null if one infected node was never seen',
    },
    densities: DENSITY_COLUMNS,
  },
  transition: THRESHOLD,
  substrate: networkSubstrate,

  check: (parameters, { densities }) =>
    densities && parameters.leaf_degree > 1
      ? { key: 'leaf_degree', cause: 'densities is for whole networks, so leave out leaf_degree' }
      : checkNetwork(parameters),
  figures: () => [DENSITY_FIGURE, ...STATIONARY_FIGURES],
  replicasPerBlock: () => 1,
  tallyShape: stationaryTallyShape,
  keptShape: ({ average }) => stationaryKeptShape(average),
  cost: (parameters) => contagionCost(parameters, parameters.relax + parameters.average),
  simulate: (blocks, _, context) =>
    blocks.map(({ parameters, random, kept }) => {
      const network = networkIn(context);
      const samples = new RunSamples(kept, parameters);
      const run = [parameters, new Xoshiro(random), context.checkpoint, samples] as const;
      const sums = (
        'leaf_degree' in parameters ? new StarRun(...run) : new QuasiStationaryRun(network, ...run)
      ).finish();
      return samples.finish({ ...sums, nodes: sums.time.map((time) => time * nodeCount(network)) });
    }),
  computations: { meanFieldDensities },
  estimate(mean, _, __, once) {
    const points = estimateStationary(mean);
    return { points, ...densityTable(points, once) };
  },
  warnings: (estimates, parameters, _, tables) => [
    ...stationaryWarnings(estimates, roughSizeOf(parameters).nodes, parameters.average),
    ...densityWarnings(tables),
  ],
});
