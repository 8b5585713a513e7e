// Rebuilds a campaign from what its result folder records, without the campaign file.
import { isDeepStrictEqual } from 'node:util';
import { type Campaign, isModulePath, type Outline, pointsOf } from '@episweep/campaign';
import {
  type Catalogue,
  EpisweepError,
  findModel,
  type Model,
  versionOfPoint,
} from '@episweep/model';
import { toJson } from './files.js';
import { inputPath } from './inputs.js';
import { checkOutputFolder } from './inspect.js';
import { journalDirOf } from './layout.js';
import type { StartedCampaign } from './manifest.js';

/**
 * Whether the catalogue has the campaign's model. A user's own model must have the same hash as
 * when it was run.
 */
export function canRebuild({ model, campaign }: StartedCampaign, catalogue: Catalogue): boolean {
  return (
    !isModulePath(campaign.model) ||
    catalogue.some((entry) => 'module' in entry && entry.sha256 === model.sha256)
  );
}

/** The campaign that was started last, with the folder's own copies of its input files. */
export function campaignIn(dir: string, started: StartedCampaign, catalogue: Catalogue): Campaign {
  const spec = started.campaign;
  const { name, sha256 } = started.model;
  if (!canRebuild(started, catalogue)) {
    throw new EpisweepError(
      'input',
      `${dir} was made with the model in ${spec.model}, whose hash was ${sha256?.slice(0, 12)}. Name that very file with --model.`,
    );
  }
  const model = findModel(catalogue, name, spec.definition, dir);
  const inputs = started.inputs.map((input) => ({
    ...input,
    path: inputPath(journalDirOf(dir), input),
  }));
  const { keepsByDefault, remarks } = started.outline;
  return { spec, model, points: pointsOf(spec, model), inputs, keepsByDefault, remarks };
}

/**
 * The campaign as it goes on in a folder. An earlier release kept no replicas, and to keep them its
 * blocks would have to run again. So while its campaign is unchanged, none are kept by default.
 */
export function campaignAsResumed(campaign: Campaign, dir: string): Campaign {
  const { model, spec } = campaign;
  const earlier = checkOutputFolder(dir, model.name);
  const isFromBefore =
    earlier &&
    !earlier.outline.keepsByDefault &&
    earlier.model.sha256 === model.sha256 &&
    !sourceChange(earlier, model) &&
    !blocksLostTo(campaign, earlier) &&
    isDeepStrictEqual(earlier.campaign, JSON.parse(toJson(spec)));
  return isFromBefore ? { ...campaign, keepsByDefault: false } : campaign;
}

/** Whether a folder's blocks of all of the campaign's points, or of some, are from a version whose numbers differ. */
export function blocksLostTo(
  { model, points }: Campaign,
  started: StartedCampaign,
): 'all' | 'some' | undefined {
  const { version } = started.model;
  if (version === model.version) return undefined;
  const intact = points.filter((point) => versionOfPoint(model, point) === version).length;
  return intact === points.length ? undefined : intact > 0 ? 'some' : 'all';
}

/**
 * The campaign with the version and hash that its model had when it was run, since its blocks are
 * filed under those. The result is only for reading the journal, never for adding to it.
 */
export function campaignAsRun(campaign: Campaign, { model }: StartedCampaign): Campaign {
  const { version, sha256, blocksHash } = model;
  return { ...campaign, model: { ...campaign.model, version, sha256, blocksHash } };
}

/**
 * Says why a folder's blocks cannot be used with this version of the model. Returns undefined if
 * they can.
 */
export function versionChange({ model }: StartedCampaign, version: number): string | undefined {
  if (model.version === version) return undefined;
  return `its blocks are from version ${model.version} of ${model.name}, and this is version ${version}, whose numbers differ`;
}

/** The same for a user's own model whose files have been edited. */
export function sourceChange({ model, campaign }: StartedCampaign, now: Model): string | undefined {
  if (!now.module || (model.blocksHash ?? model.sha256) === (now.blocksHash ?? now.sha256))
    return undefined;
  return model.sha256 === now.sha256
    ? `an earlier episweep filed its blocks under the hash of ${campaign.model}, and they now go by its version`
    : `${campaign.model}, or a file that it uses, has changed since the last run`;
}

/**
 * Says why a folder's search cannot be followed by a campaign with this outline, although its blocks
 * are sound. Returns undefined if it can.
 */
export function methodChange(
  started: StartedCampaign,
  { methodVersion = 1 }: Outline,
): string | undefined {
  const { methodVersion: earlier = 1 } = started.outline;
  if (earlier === methodVersion) return undefined;
  return `its search followed version ${earlier} of its method, and this is version ${methodVersion}, which runs other points and gives other digits`;
}
