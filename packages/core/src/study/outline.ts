import { type Campaign, methodFor, sweptNames } from '../campaign/campaign.js';
import type { Figure } from '../figure.js';

/** All that a report needs to know of a model. A folder keeps it, so reporting runs none of the model's code. */
export interface Outline {
  readonly summary: string;
  readonly parameters: readonly string[];
  /** Those that the campaign itself varies. */
  readonly swept: readonly string[];
  readonly control?: string;
  /** The columns of `critical` that are the answer, beside the control parameter. */
  readonly headline: readonly string[];
  /** Those that predict it. */
  readonly theories: readonly string[];
  readonly figures: readonly Figure[];
}

export function outlineOf(campaign: Campaign): Outline {
  const { model, spec, points } = campaign;
  return {
    summary: model.summary,
    parameters: Object.keys(model.parameters),
    swept: sweptNames(points),
    control: model.transition?.control,
    headline: methodFor(campaign)?.headline ?? [],
    theories: Object.keys(model.transition?.cellColumns ?? {}),
    figures: model.figures?.(spec.analysis) ?? [],
  };
}
