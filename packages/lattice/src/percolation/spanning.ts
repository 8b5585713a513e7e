import type { Column, Figure, NumberParameter, TransitionDefinition } from '@episweep/model';

export const SPANNING: Column = {
  description: 'Share of replicas with a cluster that touches the first and the last row',
};

/** An epidemic's critical point: where a larger `control` takes `spanning` down through one half. */
export function halfSpanning(control: string, headline: readonly string[]): TransitionDefinition {
  return {
    control,
    crossing: 'spanning',
    level: 0.5,
    way: 'falling',
    method: 'half-spanning',
    headline,
  };
}

/** `cluster` and `removed` are an epidemic's words for its final cluster, and for R or V. */
export function epidemicFigures(names?: { cluster: string; removed: string }): Figure[] {
  const spanning: Figure = {
    kind: 'curves',
    title: 'Spanning',
    table: 'points',
    y: ['spanning', ...(names ? [names.cluster] : [])],
  };
  if (!names) return [spanning];
  const y = ['susceptible', 'infected', names.removed];
  return [
    spanning,
    { kind: 'curves', title: 'Time course', table: 'series', x: 't', y, together: true },
  ];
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
