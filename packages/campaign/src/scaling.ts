// Reads `analysis.scaling`, which asks for a power law fitted to the column `of` against the
// parameter `over`.
import { type Entry, fieldsOf, type Model, readValue, refuse } from '@episweep/model';
import type { CampaignSpec } from './campaign.js';

export type ScalingSpec = {
  readonly of: string;
  readonly over: string;
  /** A power law, or a power law's approach to a limit. */
  readonly form: 'power' | 'limit';
};

/** How many values of `over` each form of the law needs. */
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
    ...Object.keys({ ...tables.points, ...transition?.theory?.columns }),
  ]);
  const numbers = Object.keys(parameters).filter(
    (name) => name !== of && ['integer', 'real'].includes(parameters[name].type),
  );
  const form = choose('form', Object.keys(FEWEST_VALUES), 'power') as ScalingSpec['form'];
  return { of, over: choose('over', numbers), form };
}

export function scalingOf({ analysis }: CampaignSpec): ScalingSpec | undefined {
  return analysis.scaling as ScalingSpec | undefined;
}
