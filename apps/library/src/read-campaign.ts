import type { Campaign } from '@episweep/campaign';
import { type Catalogue, EpisweepError, type Model, refuse } from '@episweep/model';
import { loadPlugin } from '@episweep/plugins';
import { kindOf, loadCampaign, StudyLoop } from '@episweep/study';
import { catalogue } from './catalogue.js';
import type { Logger } from './open-study.js';

/** Reads a campaign with the built-in models or the user's own. `text` stands for the file, if it is given. */
export function readCampaign(
  path: string,
  settings: readonly string[] | undefined,
  { tell: note, warn }: Logger,
  text?: string,
): Campaign {
  const campaign = loadCampaign(path, {
    catalogue,
    loadModule: loadUserModel,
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

/** The built-in models, and the one in a file that the user has named. A result folder never names one: people share those. */
export function catalogueWith(path: string | undefined): Catalogue {
  return path === undefined ? catalogue : [...catalogue, loadUserModel(path, '--model')];
}

/** `place` is where the user named the file. */
export function loadUserModel(path: string, place: string): Model {
  const model = loadPlugin(path, place);
  if (catalogue.some(({ name }) => name === model.name))
    refuse({ place: path }, `${model.name} is the name of a built-in model`);
  return model;
}
