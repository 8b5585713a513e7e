// The columns, figures and parameters that sir-percolation and siv-percolation have in common.
import type {
  Column,
  Figure,
  NumberParameter,
  RoughCurve,
  SearchTask,
  TransitionDefinition,
} from '@episweep/model';
import { clustersFigure, fieldsFigure } from './snapshots.js';

export const SPANNING: string =
  'Share of replicas with a cluster that touches the first and the last row';

/** An epidemic's critical point: where a larger `control` takes `spanning` down through one half. */
export function halfSpanning(
  control: string,
  headline: readonly string[],
  roughCurve: (task: SearchTask) => RoughCurve,
): TransitionDefinition {
  return {
    control,
    crossing: 'spanning',
    level: 0.5,
    way: 'falling',
    method: 'half-spanning',
    headline,
    roughCurve,
  };
}

/**
 * `names` has the model's columns for its final cluster, and for its recovered or vaccinated sites.
 */
export function epidemicFigures(names: { cluster: string; removed: string }): Figure[] {
  const y = ['susceptible', 'infected', names.removed];
  return [
    { kind: 'curves', title: 'Spanning', table: 'points', y: ['spanning', names.cluster] },
    { kind: 'curves', title: 'Time course', table: 'series', x: 't', y, together: true },
    fieldsFigure(names.removed),
    clustersFigure(`not ${names.cluster}`, names.cluster),
  ];
}

export const GENERATIONS: NumberParameter = {
  type: 'integer',
  description: 'Generations of the time course in series, each of size^2 picks; 0 for none',
  default: 0,
  observes: true,
  min: 0,
  max: 100_000,
};

export const GENERATION: Column = { description: 'Time, in generations', exact: 'integer' };
