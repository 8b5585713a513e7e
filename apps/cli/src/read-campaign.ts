import { EpisweepError } from '@episweep/core';
import { type Campaign, loadCampaign } from '@episweep/core/campaign';
import { Study } from '@episweep/core/study';
import { catalogue } from './catalogue.js';
import { tell, warn } from './terminal/output.js';

export function readCampaign(path: string, settings: readonly string[] | undefined): Campaign {
  const campaign = loadCampaign(path, { catalogue, settings, warn, note: tell });
  const { search } = campaign.spec;
  if (search && new Study(campaign).asked().length === 0) {
    throw new EpisweepError(
      'input',
      `${path}: a max_replicas of ${search.max_replicas} does not cover even the first round of the search`,
    );
  }
  return campaign;
}
