import { type Catalogue, EpisweepError } from '@episweep/core';
import { type Campaign, loadCampaign, type LoadOptions } from '@episweep/core/campaign';
import { kindOf, StudyLoop } from '@episweep/core/study';
import { catalogue } from './catalogue.js';
import { loadPlugin } from './plugin/load.js';
import { tell, warn } from './terminal/output.js';

export function readCampaign(
  path: string,
  settings: readonly string[] | undefined,
  options: Pick<LoadOptions, 'warn' | 'note' | 'text'> = { warn, note: tell },
): Campaign {
  const campaign = loadCampaign(path, { catalogue, loadModule: loadPlugin, settings, ...options });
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

/** The built-in models, and the one in a file that the user has named. A result folder never names one: people share those. */
export function catalogueWith(path: string | undefined): Catalogue {
  return path === undefined ? catalogue : [...catalogue, loadPlugin(path, '--model')];
}
