import { type Campaign, loadCampaign } from '@episweep/core/campaign';
import { catalogue } from './catalogue.js';
import { warn } from './terminal/output.js';

export function readCampaign(path: string, settings: readonly string[] | undefined): Campaign {
  return loadCampaign(path, { catalogue, settings, warn });
}
