import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Campaign, isModulePath, pointsOf } from '@episweep/campaign';
import {
  type Catalogue,
  causeOf,
  EpisweepError,
  findModel,
  quote,
  systemCodeOf,
} from '@episweep/model';
import { inputPath } from './inputs.js';
import { isClaim, lockHolder } from './lock.js';
import { type Heading, type Manifest, readHeading, readManifest } from './manifest.js';
import type { Owner } from './owner.js';

/** What desktops and file systems leave in any folder. */
const LITTER: readonly string[] = [
  '.DS_Store',
  'Thumbs.db',
  'desktop.ini',
  'lost+found',
  '.gitkeep',
];

export function journalDirOf(dir: string): string {
  return join(dir, 'journal');
}

export function headingPath(dir: string): string {
  return join(journalDirOf(dir), 'campaign.json');
}

export function manifestPath(dir: string): string {
  return join(dir, 'manifest.json');
}

export function accessPath(dir: string): string {
  return join(dir, 'access.json');
}

export interface FolderState {
  /** The campaign that was started last. */
  readonly heading: Heading;
  /** What the tables hold, which may be an earlier campaign. */
  readonly manifest?: Manifest;
  /** Whether the tables are those of the campaign that was started last. */
  readonly ended: boolean;
  /** Whether they also hold all of it. */
  readonly complete: boolean;
  readonly holder?: Owner;
}

export async function inspectFolder(dir: string): Promise<FolderState> {
  const manifest = readManifest(manifestPath(dir));
  const heading = readHeading(headingPath(dir)) ?? manifest;
  if (!heading) {
    const cause = entriesOf(dir) ? 'it holds no episweep results' : 'there is no such folder';
    throw new EpisweepError('input', `cannot read ${dir}: ${cause}`);
  }
  const subjectOf = ({ model, campaign, inputs }: Heading): unknown => [model, campaign, inputs];
  const ended =
    manifest !== undefined && isDeepStrictEqual(subjectOf(manifest), subjectOf(heading));
  const complete = ended && manifest.complete;
  return { heading, manifest, ended, complete, holder: await lockHolder(journalDirOf(dir)) };
}

/** False for a user's own model, unless the catalogue has that very one. */
export function canRebuild({ model, campaign }: Heading, catalogue: Catalogue): boolean {
  return (
    !isModulePath(campaign.model) ||
    catalogue.some((entry) => 'module' in entry && entry.sha256 === model.sha256)
  );
}

/** The campaign that was started last, with the folder's own copies of its input files. */
export function campaignIn(dir: string, heading: Heading, catalogue: Catalogue): Campaign {
  const spec = heading.campaign;
  const { name, sha256 } = heading.model;
  if (!canRebuild(heading, catalogue)) {
    throw new EpisweepError(
      'input',
      `${dir} was made with the model in ${spec.model}, whose hash was ${sha256?.slice(0, 12)}. Name that very file with --model.`,
    );
  }
  const model = findModel(catalogue, name, spec.definition, dir);
  const inputs = heading.inputs.map((input) => ({
    ...input,
    path: inputPath(journalDirOf(dir), input),
  }));
  return { spec, model, points: pointsOf(spec, model), inputs };
}

/**
 * The same campaign for reading its blocks, which are filed under the version of the model that made them.
 * Nothing may be added to the journal with it.
 */
export function campaignAsRun(campaign: Campaign, { model }: Heading): Campaign {
  const { version, sha256 } = model;
  return { ...campaign, model: { ...campaign.model, version, sha256 } };
}

/** Says that a folder's blocks cannot be used with this version of the model. Undefined if they can. */
export function versionChange({ model }: Heading, version: number): string | undefined {
  if (model.version === version) return undefined;
  return `its blocks are from version ${model.version} of ${model.name}, and this is version ${version}, whose numbers differ`;
}

/**
 * Refuses a folder that is neither new, nor empty, nor the home of this model's results. Returns the heading of
 * the campaign that was started last in it.
 */
export function checkOutputFolder(dir: string, model: string): Heading | undefined {
  const manifest = readManifest(manifestPath(dir));
  const heading = readHeading(headingPath(dir)) ?? manifest;
  const refuse = (cause: string): never => {
    throw new EpisweepError('input', `${dir} ${cause}. Choose a new or empty folder with --out.`);
  };
  if (heading) {
    if (heading.model.name !== model)
      refuse(`holds results of ${heading.model.name}, not ${model}`);
    return heading;
  }
  // A first run that died before it could write its heading leaves no more than this.
  const isBarelyStarted = (): boolean =>
    (entriesOf(journalDirOf(dir)) ?? []).every((name) => isClaim(name) || name.endsWith('.draft'));
  const others = (entriesOf(dir) ?? []).filter(
    (name) => !LITTER.includes(name) && !(name === 'journal' && isBarelyStarted()),
  );
  if (others.length === 0) return undefined;
  const some = others.slice(0, 3).map(quote).join(', ') + (others.length > 3 ? ', ...' : '');
  return refuse(`holds other things (${some}) and no episweep results`);
}

function entriesOf(dir: string): string[] | undefined {
  try {
    return readdirSync(dir).sort();
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw new EpisweepError('input', `cannot use ${dir}: ${causeOf(error)}`, { cause: error });
  }
}
