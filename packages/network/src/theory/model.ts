// The model sis-theory: the epidemic thresholds of one network, by heterogeneous (hmf), quenched
// (qmf) and pair quenched (pqmf) mean-field theory.
import { defineModel } from '@episweep/model';
import {
  checkNetwork,
  DIFFUSION,
  DIFFUSION_RATE,
  NETWORK_PARAMETERS,
  NETWORK_STARTER,
  networkIn,
  networkSubstrate,
} from '@episweep/space';
import { hmf, MEAN_FIELDS, pqmf, qmf, theoryCost } from './thresholds.js';

export const sisTheory = defineModel({
  name: 'sis-theory',
  summary: 'Mean-field thresholds of SIS with diffusion, on a network',
  parameters: { ...NETWORK_PARAMETERS, diffusion: DIFFUSION, d: DIFFUSION_RATE },
  starter: { ...NETWORK_STARTER, d: [0, 2.5, 10, 30] },
  tables: {
    points: {
      ...MEAN_FIELDS,
      pqmf: {
        description: 'Threshold by pair quenched mean-field theory, for d = 0',
        exact: 'real',
      },
    },
  },
  substrate: networkSubstrate,
  check: checkNetwork,
  figures: () => [
    {
      kind: 'curves',
      title: 'Mean-field thresholds',
      table: 'points',
      y: ['qmf', 'hmf', 'pqmf'],
      beside: ['hmf'],
    },
  ],
  isDeterministic: true,
  cost: theoryCost,
  simulate: (blocks, _, context) =>
    blocks.map(({ parameters: { d, diffusion } }) => {
      const graph = networkIn(context);
      return {
        hmf: Float64Array.of(hmf(graph, d, diffusion === 'biased')),
        qmf: Float64Array.of(qmf(graph, d, diffusion === 'biased')),
        pqmf: Float64Array.of(d === 0 ? pqmf(graph) : NaN),
      };
    }),
  warnings: ({ hmf: rough, qmf: value }) =>
    Number.isFinite(value)
      ? []
      : [
          `qmf is null: ${Number.isFinite(rough) ? 'its eigenvalue did not converge' : 'the network has no links'}`,
        ],
});
