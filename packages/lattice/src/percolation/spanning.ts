import {
  type Column,
  crossing,
  methodOf,
  type NumberParameter,
  type Transition,
} from '@episweep/core';

export const SPANNING: Column = {
  description: 'Share of replicas with a cluster that touches the first and the last row',
};

export function halfSpanning(
  control: string,
  way: 'rising' | 'falling',
  headline: readonly string[],
): Transition {
  return {
    control,
    methods: [methodOf('half-spanning', crossing('spanning', 0.5, way), headline)],
  };
}

/** Sites in a block: a fraction of a second's work. */
const BLOCK_SITES: number = 1 << 24;

export function replicasPerBlock({ size }: { size: number }): number {
  let replicas = 256;
  while (replicas > 1 && replicas * size * size > BLOCK_SITES) replicas /= 2;
  return replicas;
}

export const GENERATIONS: NumberParameter = {
  type: 'integer',
  description: 'Generations of the time course in series, each of size^2 picks; 0 for none',
  default: 0,
  min: 0,
  max: 100_000,
};

export const GENERATION: Column = { description: 'Time, in generations', exact: 'integer' };
