// The list of all kinds of study.
import { type Campaign, studySpec } from '@episweep/campaign';
import { fitStudy } from './fit/fit.js';
import { gridStudy } from './grid/grid.js';
import { precisionStudy } from './precision/precision.js';
import { searchStudy } from './search/search.js';
import type { StudyKind } from './study.js';

/**
 * A campaign asks for a kind by a key, such as `search`. The grid has no key and takes all other
 * campaigns, so it comes last.
 */
export const STUDY_KINDS: readonly StudyKind[] = [searchStudy, precisionStudy, fitStudy, gridStudy];

/** The kind of study that a campaign asks for. */
export function kindOf({ spec }: Pick<Campaign, 'spec'>): StudyKind {
  return STUDY_KINDS.find(({ key }) => !key || studySpec(spec, key) !== undefined) ?? gridStudy;
}
