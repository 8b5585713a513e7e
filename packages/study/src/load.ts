// Reads campaign files, with the keys that the kinds of study add to them, such as `search`.
import {
  type Campaign,
  campaignFileSchema,
  DESIGN_KEY,
  type LoadOptions,
  readCampaignFile,
  type StudyKey,
} from '@episweep/campaign';
import type { Catalogue } from '@episweep/model';
import { findAnalysisConflict } from './analyses/kinds.js';
import { checkKeep } from './kept/check.js';
import { kindOf, STUDY_KINDS } from './kinds.js';

const studyKeys = (): StudyKey[] => STUDY_KINDS.flatMap(({ key }) => key ?? []);

/** Reads and checks a campaign file. Throws an `input` error that names the place and the cause. */
export function loadCampaign(path: string, options: LoadOptions): Campaign {
  return readCampaignFile(path, options, {
    keys: studyKeys(),
    findConflict: (campaign) =>
      kindOf(campaign).findConflict?.(campaign) ??
      findAnalysisConflict(campaign, kindOf(campaign)) ??
      checkKeep(campaign, (message) => options.warn(`${path}: ${message}`)),
  });
}

/** A JSON Schema of campaign files. */
export function campaignSchema(catalogue: Catalogue): object {
  return campaignFileSchema(catalogue, [...studyKeys(), DESIGN_KEY]);
}
