import type { Model } from '../model.js';
import {
  type Campaign,
  type CampaignSpec,
  methodFor,
  MIN_CONTROL_VALUES,
  realisationParameter,
} from './campaign.js';
import { type Entry, fieldsOf, refuse } from './entry.js';
import { readValue } from './value.js';

export type ScalingSpec = {
  readonly of: string;
  readonly over: string;
  /** A power law, or a power law's approach to a limit. */
  readonly form: 'power' | 'limit';
};

export const FEWEST_VALUES: Readonly<Record<ScalingSpec['form'], number>> = { power: 2, limit: 3 };

export function readScaling(entry: Entry, model: Model): ScalingSpec {
  const fields = fieldsOf(entry, 'scaling', ['of', 'over', 'form']);
  const choose = (key: string, choices: string[], fallback?: string): string => {
    const value = fields.get(key)?.value;
    if (value) return String(readValue(value, key, { type: 'choice', description: '', choices }));
    return fallback ?? refuse(entry, `scaling needs "${key}": one of ${choices.join(', ')}`);
  };
  const { parameters, transition, tables } = model;
  const of = choose('of', [
    ...(transition ? [transition.control] : []),
    ...Object.keys({ ...tables.points, ...transition?.cellColumns }),
  ]);
  const numbers = Object.keys(parameters).filter(
    (name) => name !== of && ['integer', 'real'].includes(parameters[name].type),
  );
  const form = choose('form', Object.keys(FEWEST_VALUES), 'power') as ScalingSpec['form'];
  return { of, over: choose('over', numbers), form };
}

/** Why the campaign's points cannot give this fit, if they cannot. */
export function findScalingFlaw(campaign: Campaign, scaling: ScalingSpec): string | undefined {
  const { of, over, form } = scaling;
  const control = campaign.model.transition?.control ?? '';
  const countOf = (name: string): number =>
    new Set(campaign.points.map((point) => point[name])).size;
  if (campaign.points.every((point) => !(over in point)))
    return `no point is given a value of ${over}, so scaling cannot be over it`;
  if (countOf(over) < FEWEST_VALUES[form])
    return `scaling over ${over} needs ${FEWEST_VALUES[form]} or more values of it, and there ${countOf(over) === 1 ? 'is 1' : `are ${countOf(over)}`}`;
  if (
    !campaign.spec.search &&
    scalingSource(campaign, scaling) === 'critical' &&
    countOf(control) < MIN_CONTROL_VALUES
  )
    return `scaling of the critical ${of} needs a search, or ${MIN_CONTROL_VALUES} or more values of ${control}`;
  return undefined;
}

export function scalingOf({ analysis }: CampaignSpec): ScalingSpec | undefined {
  return analysis.scaling as ScalingSpec | undefined;
}

/** The table that is fitted. A search has no points in common between its cells. */
export function scalingSource(
  { model, spec }: Campaign,
  { of }: ScalingSpec,
): 'critical' | 'points' {
  return spec.search || !(of in model.tables.points) ? 'critical' : 'points';
}

/** The parameters that tell one fit from another. */
export function scalingGroupNames(campaign: Campaign, scaling: ScalingSpec): string[] {
  const { model, spec } = campaign;
  const varying = [scaling.over];
  if (scalingSource(campaign, scaling) === 'critical')
    varying.push(model.transition?.control ?? '');
  if (spec.search) varying.push(...(methodFor(campaign)?.chooses ?? []));
  varying.push(realisationParameter(model) ?? '');
  return Object.keys(model.parameters).filter((name) => !varying.includes(name));
}
