// The epidemic threshold of sis-network: the rate of infection λ at which the susceptibility peaks.
// The predictions of mean-field theory are given beside it.
import { IS_TRANSITION, susceptibilityPeak } from '@episweep/experiments';
import type { Theory, Transition } from '@episweep/model';
import { networkIn } from '@episweep/space';
import { starThreshold } from '../star/rates.js';
import { hmf, MEAN_FIELDS, qmf, theoryCost } from '../theory/thresholds.js';
import type { SisParameters } from './parameters.js';
import { roughCurve } from './rough-curve.js';

const meanFieldThresholds: Theory = {
  columns: MEAN_FIELDS,
  cost: (cell) => theoryCost(cell as SisParameters),
  compute(cell, context) {
    const { process, diffusion, d } = cell as SisParameters;
    const leafDegree = Number(cell.leaf_degree ?? 1);
    if (leafDegree > 1) {
      const qmf = starThreshold(Number(cell.nodes) - 1, leafDegree, cell as SisParameters);
      return { hmf: Float64Array.of(NaN), qmf: Float64Array.of(qmf) };
    }
    // In the contact process each node passes on λ in all, however it moves, so both theories give 1.
    const threshold = (theory: typeof hmf): Float64Array =>
      Float64Array.of(
        process === 'contact' ? 1 : theory(networkIn(context), d, diffusion === 'biased'),
      );
    return { hmf: threshold(hmf), qmf: threshold(qmf) };
  },
};

export const THRESHOLD: Transition = {
  control: 'lambda',
  methods: [
    susceptibilityPeak(['hmf', 'qmf', 'susceptibility', 'transition'], () => true, roughCurve),
  ],
  theory: meanFieldThresholds,
  flag: IS_TRANSITION,
};
