// Which table a scaling fit is made from, and whether the campaign can give it. A scaling fit is a
// power law of the column `of` against the parameter `over`.
import {
  type Campaign,
  type Conflict,
  FEWEST_VALUES,
  realisationParameter,
  scalingOf,
  type ScalingSpec,
} from '@episweep/campaign';
import { FEWEST_GRID_VALUES } from '@episweep/model';
import type { StudyKind } from '../study.js';

/**
 * The table that holds the data of a scaling fit. A study that chooses the control parameter's
 * values itself has no points in common between its cells, so its fit always uses `critical`.
 */
export function scalingSource(
  campaign: Campaign,
  kind: StudyKind,
  { of }: ScalingSpec,
): 'critical' | 'points' {
  const { tables, transition } = campaign.model;
  const setsControl = kind.chooses?.(campaign).includes(transition?.control ?? '');
  return setsControl || !(of in tables.points) ? 'critical' : 'points';
}

/** The parameters that tell one fit from another. */
export function scalingGroupNames(
  campaign: Campaign,
  kind: StudyKind,
  scaling: ScalingSpec,
): string[] {
  const { model } = campaign;
  const varying = [
    scaling.over,
    scalingSource(campaign, kind, scaling) === 'critical' && model.transition?.control,
    ...(kind.chooses?.(campaign) ?? []),
    realisationParameter(model),
  ];
  return Object.keys(model.parameters).filter((name) => !varying.includes(name));
}

/** Why the campaign's points cannot give the fit that it asks for, if they cannot. */
export function findScalingConflict(campaign: Campaign, kind: StudyKind): Conflict | undefined {
  const scaling = scalingOf(campaign.spec);
  if (!scaling) return undefined;
  const { of, over, form } = scaling;
  const { model, points } = campaign;
  const count = new Set(points.map((point) => point[over])).size;
  const conflict = (cause: string): Conflict => ({ key: 'scaling', cause });
  if (points.every((point) => !(over in point)))
    return conflict(`no point is given a value of ${over}, so scaling cannot be over it`);
  if (count < FEWEST_VALUES[form])
    return conflict(
      `scaling over ${over} needs ${FEWEST_VALUES[form]} or more values of it, and there ${count === 1 ? 'is 1' : `are ${count}`}`,
    );
  if (scalingSource(campaign, kind, scaling) === 'critical' && !kind.method?.(campaign))
    return conflict(
      `scaling of the critical ${of} needs a search, or ${FEWEST_GRID_VALUES} or more values of ${model.transition?.control}`,
    );
  return undefined;
}
