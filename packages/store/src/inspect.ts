// Finds out what a folder holds, without taking its lock or changing anything.
import { readdirSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { causeOf, EpisweepError, quote, systemCodeOf } from '@episweep/model';
import { journalDirOf, manifestPath, startedCampaignPath } from './layout.js';
import { isClaim, lockHolder } from './lock.js';
import {
  type Manifest,
  readManifest,
  readStartedCampaign,
  type StartedCampaign,
} from './manifest.js';
import type { Owner } from './owner.js';

/**
 * Files that desktops and file systems leave in any folder. A folder with only these counts as
 * empty.
 */
const SYSTEM_FILES: readonly string[] = [
  '.DS_Store',
  'Thumbs.db',
  'desktop.ini',
  'lost+found',
  '.gitkeep',
];

export interface FolderState {
  /** The campaign that was started last. */
  readonly started: StartedCampaign;
  /** What the tables hold, which may be an earlier campaign. */
  readonly manifest?: Manifest;
  /** Whether the tables are those of the campaign that was started last. */
  readonly ended: boolean;
  /** Whether the campaign has ended and none of its blocks was given up. */
  readonly complete: boolean;
  /** The process that holds the folder's lock, if any. */
  readonly holder?: Owner;
}

export async function inspectFolder(dir: string): Promise<FolderState> {
  const manifest = readManifest(manifestPath(dir));
  const started = readStartedCampaign(startedCampaignPath(dir)) ?? manifest;
  if (!started) {
    const cause = entriesOf(dir) ? 'it holds no episweep results' : 'there is no such folder';
    throw new EpisweepError('input', `cannot read ${dir}: ${cause}`);
  }
  const ended = manifest !== undefined && isSameCampaign(manifest, started);
  const complete = ended && manifest.complete;
  return { started, manifest, ended, complete, holder: await lockHolder(journalDirOf(dir)) };
}

export function isSameCampaign(a: StartedCampaign, b: StartedCampaign): boolean {
  return isDeepStrictEqual([a.model, a.campaign, a.inputs], [b.model, b.campaign, b.inputs]);
}

/**
 * Throws unless the folder is new, is empty, or holds results of this model. Returns the campaign
 * that was started last in the folder, if any.
 */
export function checkOutputFolder(dir: string, model: string): StartedCampaign | undefined {
  const manifest = readManifest(manifestPath(dir));
  const started = readStartedCampaign(startedCampaignPath(dir)) ?? manifest;
  const refuse = (cause: string): never => {
    throw new EpisweepError('input', `${dir} ${cause}. Choose a new or empty folder with --out.`);
  };
  if (started) {
    if (started.model.name !== model)
      refuse(`holds results of ${started.model.name}, not ${model}`);
    return started;
  }
  // A first run that died before it could record its campaign leaves only lock files and drafts.
  const isBarelyStarted = (): boolean =>
    (entriesOf(journalDirOf(dir)) ?? []).every((name) => isClaim(name) || name.endsWith('.draft'));
  const others = (entriesOf(dir) ?? []).filter(
    (name) => !SYSTEM_FILES.includes(name) && !(name === 'journal' && isBarelyStarted()),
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
