import type { Campaign } from '@episweep/campaign';
import { EpisweepError } from '@episweep/model';
import { kindOf, loadCampaign, StudyLoop } from '@episweep/study';
import { catalogue } from './catalogue.js';
import type { Logger } from './open-study.js';
import { loadUserModel } from './user-models.js';
import { readWorkbook } from './workbooks.js';

/** Reads and checks a campaign. If `text` is given, it is used in place of the file's content. */
export function readCampaign(
  path: string,
  settings: readonly string[] | undefined,
  { tell: note, warn }: Logger,
  text?: string,
): Campaign {
  const campaign = loadCampaign(path, {
    catalogue,
    loadModule: loadUserModel,
    readWorkbook,
    settings,
    note,
    warn,
    text,
  });
  const kind = kindOf(campaign);
  const budget = kind.describe?.(campaign).mostReplicas;
  if (
    budget !== undefined &&
    new StudyLoop(campaign).round.every(({ isComputation }) => isComputation)
  )
    throw new EpisweepError(
      'input',
      `${path}: a max_replicas of ${budget} does not cover even the first round of the ${kind.key?.name}`,
    );
  return campaign;
}
