// The parameters that the SIS models on networks have in common.
import type { NumberParameter } from '@episweep/model';
import type { NetworkParameters } from '@episweep/space';

export const INFECTION_RATE: NumberParameter = {
  type: 'real',
  description: 'Rate of infection along a link; that of healing is 1',
  min: 0,
  max: 10_000,
};

/**
 * The dynamics: `lambda` is the rate of infection along a link, and `d` that of swaps with a
 * neighbour. Healing has rate 1.
 */
export type Rules = {
  readonly process?: string;
  readonly diffusion: string;
  readonly d: number;
  readonly lambda: number;
};

export type SisParameters = NetworkParameters &
  Required<Rules> & {
    readonly relax: number;
    readonly average: number;
  };
