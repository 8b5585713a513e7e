import { type Campaign, type Outline, sweptNames, tabulatedParameters } from '@episweep/campaign';
import { analysesOf } from '../analyses/kinds.js';
import { kindOf } from '../kinds.js';
import { realisationNote } from './realisations.js';

/** Gathers all that the report needs to know of a campaign's model. */
export function outlineOf(campaign: Campaign): Outline {
  const { model, spec, points } = campaign;
  const method = kindOf(campaign).method?.(campaign);
  const analyses = [...analysesOf(campaign, kindOf(campaign)).values()];
  const caveat = method?.caveat;
  return {
    summary: model.summary,
    parameters: tabulatedParameters(campaign),
    swept: sweptNames(points),
    control: model.transition?.control,
    headline:
      (method ?? model.transition?.methods.find((other) => 'onGrid' in other))?.headline ?? [],
    theories: Object.keys(model.transition?.theory?.columns ?? {}),
    figures: [
      ...analyses.flatMap(({ figures }) => figures ?? []),
      ...(model.figures?.(spec.analysis) ?? []),
    ],
    methodVersion: method?.version,
    keepsByDefault: campaign.keepsByDefault,
    remarks: campaign.remarks,
    ownTables: Object.keys(model.tables),
    answerTitle: caveat?.title,
    notes: [caveat?.text, realisationNote(campaign), ...(model.notes ?? [])].filter(
      (note) => note !== undefined,
    ),
  };
}
