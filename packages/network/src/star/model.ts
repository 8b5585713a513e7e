// The model sis-star (Silva, 2016): the quasi-stationary state of SIS with diffusion on the modified
// star, by its master equation. λ is the rate of infection, and d that of moves.
import { defineModel } from '@episweep/model';
import { DIFFUSION, DIFFUSION_RATE, MAX_NODES } from '@episweep/space';
import { INFECTION_RATE } from '../sis/parameters.js';
import { quasiStationaryState } from './master-equation.js';
import { LEAF_DEGREE, starRates, starThreshold } from './rates.js';

export const sisStar = defineModel({
  name: 'sis-star',
  version: 2,
  summary: 'How long SIS with diffusion lives on a star whose leaves lead out of it',
  parameters: {
    leaves: { type: 'integer', description: 'Degree of the centre', min: 1, max: MAX_NODES },
    leaf_degree: { ...LEAF_DEGREE, default: 3 },
    diffusion: DIFFUSION,
    d: DIFFUSION_RATE,
    lambda: INFECTION_RATE,
  },
  starter: { leaves: [100, 1000], d: [0, 2.5, 10], lambda: [0.05] },
  tables: {
    points: {
      lifespan: {
        description:
          'Mean time to extinction from the quasi-stationary state, by the master equation',
        exact: 'real',
      },
      lifespan_bcps: { description: 'The same, by the approximation in cycles', exact: 'real' },
      threshold: { description: 'Threshold by quenched mean-field theory', exact: 'real' },
      density: { description: 'Mean share of infected nodes', exact: 'real' },
      susceptibility: {
        description: 'Variance of the number of infected nodes, over its mean',
        exact: 'real',
      },
    },
  },
  figures: () => [
    {
      kind: 'curves',
      title: 'Lifespan of the star',
      table: 'points',
      y: ['lifespan', 'threshold'],
      beside: ['lifespan_bcps'],
      log: 'y',
    },
    {
      kind: 'curves',
      title: 'Quasi-stationary state',
      table: 'points',
      y: ['susceptibility', 'density'],
      log: 'xy',
    },
  ],
  isDeterministic: true,
  // The moments are the mean and the variance of the number of infected nodes.
  tallyShape: () => ({ lifespan: 1, moments: 2 }),
  cost: ({ leaves }) => ({ seconds: 1e-4 + 1e-6 * leaves, bytes: 96 * leaves }),
  simulate: (blocks) =>
    blocks.map(({ parameters: point }) => {
      const rates = starRates(point.leaves, point.leaf_degree, point);
      const { lifespan, mean, variance } = quasiStationaryState(rates);
      return { lifespan: Float64Array.of(lifespan), moments: Float64Array.of(mean, variance) };
    }),
  // Version 1 had no moments.
  estimate({ lifespan, moments: [mean, variance] = Float64Array.of(NaN, NaN) }, point) {
    const { leaves, leaf_degree: leafDegree, lambda, d } = point;
    const { swapsWithCentre } = starRates(leaves, leafDegree, point);
    const cycles = ((leaves * lambda + d) * (lambda + swapsWithCentre)) / ((1 + d) * (1 + d));
    return {
      points: {
        lifespan,
        lifespan_bcps: (2 / (1 + d)) * Math.exp(cycles),
        threshold: starThreshold(leaves, leafDegree, point),
        density: mean / (leaves + 1),
        susceptibility: variance / mean,
      },
    };
  },
  warnings: ({ lifespan: value }) =>
    Number.isFinite(value) ? [] : ['the lifespan is null: it is above 1e308, or did not converge'],
});
