// Says how far the campaign in a folder has come, when no coordinator is there to say it.
import { catalogue } from '@episweep/library/catalogue';
import { studySoFar } from '@episweep/library/study-so-far';
import { type Completion, formatCount } from '@episweep/model';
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

export async function describeStoredProgress(
  dir: string,
  { started, manifest, ended, complete }: FolderState,
): Promise<string> {
  if (complete && manifest)
    return `100%  ${formatCount(manifest.replicas, 'replica')} of ${formatCount(manifest.points, 'point')}`;
  const journalDir = journalDirOf(dir);
  const isLarge = journalBytes(journalDir) > SMALL_JOURNAL_BYTES;
  const canCount = canRebuild(started, catalogue);
  if (isLarge || !canCount) {
    // A coordinator saves these figures every few seconds, so they may be that much behind.
    const saved = readProgress(journalDir);
    if (saved?.search)
      return `${saved.search.cellsDone}/${formatCount(saved.search.cells, saved.search.noun ?? 'cell')} done`;
    if (saved) return describeReplicas(saved);
    if (ended && manifest)
      return `${formatCount(manifest.replicas, 'replica')} of ${formatCount(manifest.points, 'point')}`;
  }
  if (!canCount) return 'unknown without the model, which only running the campaign loads';

  const campaign = campaignAsRun(campaignIn(dir, started, catalogue), started);
  const journal = await Journal.open(journalDir, { headersOnly: isLarge });
  const soFar = await studySoFar(campaign, journal).finally(() => journal.close());
  const { parts, replicasDone } = soFar;
  return parts
    ? `${parts.done}/${formatCount(parts.count, parts.noun)} done, with ${formatCount(replicasDone, 'replica')} so far`
    : describeReplicas(soFar);
}

function describeReplicas({
  replicas,
  replicasDone,
}: Pick<Completion, 'replicas' | 'replicasDone'>): string {
  return `${Math.floor((100 * replicasDone) / replicas)}%  ${formatCount(replicasDone)}/${formatCount(replicas)} replicas`;
}
