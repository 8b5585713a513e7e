import { type Campaign, studySpec } from '@episweep/campaign';
import { gridStudy } from './grid/grid.js';
import { searchStudy } from './search/search.js';
import type { StudyKind } from './study.js';

/** The grid has no key, so it comes last. */
export const STUDY_KINDS: readonly StudyKind[] = [searchStudy, gridStudy];

/** The kind of study that a campaign asks for. */
export function kindOf({ spec }: Pick<Campaign, 'spec'>): StudyKind {
  return STUDY_KINDS.find(({ key }) => !key || studySpec(spec, key) !== undefined) ?? gridStudy;
}
