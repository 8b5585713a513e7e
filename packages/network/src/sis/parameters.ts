import type { NumberParameter } from '@episweep/model';
import type { NetworkParameters } from '@episweep/space';

export const INFECTION_RATE: NumberParameter = {
  type: 'real',
  description: 'Rate of infection along a link; that of healing is 1',
  min: 0,
  max: 10_000,
};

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
