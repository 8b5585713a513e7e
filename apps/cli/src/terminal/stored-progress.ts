// Says how far the campaign in a folder has come, when no coordinator is there to say it.
import { catalogue } from '@episweep/library/catalogue';
import { type StudySoFar, studySoFar } from '@episweep/library/study-so-far';
import { formatCount } from '@episweep/model';
import {
  campaignAsRun,
  campaignIn,
  canRebuild,
  type FolderState,
  Journal,
  journalBytes,
  journalDirOf,
  readProgress,
} from '@episweep/store';

/** Counting the blocks in a journal up to this size takes a moment at most. */
const SMALL_JOURNAL_BYTES: number = 16 * 1024 * 1024;

/** What is known of a campaign's progress. A study of several rounds has `parts`, and no total. */
export interface StoredProgress {
  readonly replicasDone?: number;
  readonly replicas?: number;
  readonly parts?: StudySoFar['parts'];
  /** Set if the figures are those of the tables. */
  readonly points?: number;
}

export async function readStoredProgress(
  dir: string,
  { started, manifest, ended, complete }: FolderState,
): Promise<StoredProgress> {
  if (complete && manifest)
    return {
      replicas: manifest.replicas,
      replicasDone: manifest.replicas,
      points: manifest.points,
    };
  const journalDir = journalDirOf(dir);
  const isLarge = journalBytes(journalDir) > SMALL_JOURNAL_BYTES;
  const canCount = canRebuild(started, catalogue);
  if (isLarge || !canCount) {
    // A coordinator saves these figures every few seconds, so they may be that much behind.
    const saved = readProgress(journalDir);
    if (saved?.search) {
      const { noun = 'cell', cells: count, cellsDone: done } = saved.search;
      return { parts: { noun, count, done } };
    }
    if (saved) return { replicas: saved.replicas, replicasDone: saved.replicasDone };
    if (ended && manifest) return { replicasDone: manifest.replicas, points: manifest.points };
  }
  if (!canCount) return {};

  const campaign = campaignAsRun(campaignIn(dir, started, catalogue), started);
  const journal = await Journal.open(journalDir, { headersOnly: isLarge });
  const soFar = await studySoFar(campaign, journal).finally(() => journal.close());
  const { parts, replicas, replicasDone } = soFar;
  return parts ? { parts, replicasDone } : { replicas, replicasDone };
}

export function describeStoredProgress({
  replicas,
  replicasDone,
  parts,
  points,
}: StoredProgress): string {
  if (parts) {
    const soFar = replicasDone ? `, with ${formatCount(replicasDone, 'replica')} so far` : '';
    return `${parts.done}/${formatCount(parts.count, parts.noun)} done${soFar}`;
  }
  if (replicasDone === undefined)
    return 'unknown without the model, which only running the campaign loads';
  if (points !== undefined || replicas === undefined)
    return `${replicas === undefined ? '' : '100%  '}${formatCount(replicasDone, 'replica')} of ${formatCount(points ?? 0, 'point')}`;
  return `${Math.floor((100 * replicasDone) / replicas)}%  ${formatCount(replicasDone)}/${formatCount(replicas)} replicas`;
}

/** With the keys that a running campaign's progress has. What is unknown is null. */
export function storedProgressAsJson({ replicas, replicasDone, parts }: StoredProgress): object {
  return {
    fraction: replicas && replicasDone !== undefined ? replicasDone / replicas : null,
    replicas: replicas ?? null,
    replicas_done: replicasDone ?? null,
    seconds_left: null,
    ...(parts && { cells: parts.count, cells_done: parts.done }),
  };
}
