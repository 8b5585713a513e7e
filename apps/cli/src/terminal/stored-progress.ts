// Says how far the campaign in a folder has come, when no coordinator is there to say it.
import { catalogue } from '@episweep/library/catalogue';
import { studySoFar } from '@episweep/library/study-so-far';
import { formatCount } from '@episweep/model';
import {
  campaignAsRun,
  campaignIn,
  canRebuild,
  type FolderState,
  Journal,
  journalDirOf,
} from '@episweep/store';

export async function describeStoredProgress(
  dir: string,
  { started, manifest, complete }: FolderState,
): Promise<string> {
  if (complete && manifest)
    return `100%  ${formatCount(manifest.replicas, 'replica')} of ${formatCount(manifest.points, 'point')}`;
  if (!canRebuild(started, catalogue))
    return 'unknown without the model, which only running the campaign loads';
  const journal = await Journal.open(journalDirOf(dir));
  const campaign = campaignAsRun(campaignIn(dir, started, catalogue), started);
  const { replicasDone, replicas, parts } = await studySoFar(campaign, journal).finally(() =>
    journal.close(),
  );
  if (parts)
    return `${parts.done}/${formatCount(parts.count, parts.noun)} done, with ${formatCount(replicasDone, 'replica')} so far`;
  return `${Math.floor((100 * replicasDone) / replicas)}%  ${formatCount(replicasDone)}/${formatCount(replicas)} replicas`;
}
