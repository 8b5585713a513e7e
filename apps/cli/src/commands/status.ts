// `episweep status`: shows how far the campaign in a folder is, and who is working on it.
import { isModulePath } from '@episweep/campaign';
import { describeJobs, jobsOf, type QueuedJob } from '@episweep/cluster';
import { catalogue } from '@episweep/library/catalogue';
import { formatCount, formatDuration, messageOf } from '@episweep/model';
import {
  type FolderState,
  inspectFolder,
  journalDirOf,
  type Progress,
  readProgress,
  versionChange,
} from '@episweep/store';
import { aligned, printLines, warn } from '../terminal/output.js';
import { describeProgress } from '../terminal/progress.js';
import { describeStoredProgress } from '../terminal/stored-progress.js';

export async function status(dir: string): Promise<void> {
  const state = await inspectFolder(dir);
  const { started, manifest, holder, ended, complete } = state;
  const jobs = await jobsOf(dir).catch((error: unknown) => (warn(messageOf(error)), []));
  const progress = holder && readProgress(journalDirOf(dir));
  const lines = [
    ['model', `${started.model.name}, seed ${started.campaign.seed}`],
    ['state', describeState(state, jobs)],
    ['progress', progress ? describeProgress(progress) : await describeStoredProgress(dir, state)],
  ];
  const current = catalogue.find(({ name }) => name === started.model.name);
  const change =
    current && !isModulePath(started.campaign.model) && versionChange(started, current.version);
  if (change && !holder)
    lines.push(['note', `running the campaign computes all of it again: ${change}`]);
  if (jobs.length > 0) lines.push(['Slurm', describeJobs(jobs)]);
  if (complete && manifest) lines.push(['CPU time', formatDuration(manifest.cpu_seconds)]);
  if (manifest) {
    const tables = Object.entries(manifest.tables).map(
      ([name, { rows }]) => `${name} (${formatCount(rows, 'row')})`,
    );
    lines.push(['tables', tables.join(', ') + (ended ? '' : ', from an earlier campaign')]);
  }
  if (ended) for (const message of manifest?.warnings ?? []) lines.push(['warning', message]);
  await printLines([...aligned(lines), ...(progress ? workerLines(progress) : [])]);
}

function describeState(
  { holder, ended, complete }: FolderState,
  jobs: readonly QueuedJob[],
): string {
  if (holder) return `running, as process ${holder.pid} on ${holder.host}`;
  if (complete) return 'complete';
  if (jobs.some(({ role }) => role === 'coordinator'))
    return 'waiting for Slurm to start the coordinator';
  if (ended) return 'ended, with shards that kept failing; run the campaign again to retry them';
  return 'stopped; run the campaign again to resume';
}

function workerLines({ workers }: Progress): string[] {
  if (workers.length === 0) return ['', 'No worker is connected.'];
  const rows = workers.map(({ name, threads, shardsInHand, shardsDone, silent }) => [
    name,
    String(threads),
    formatCount(shardsDone),
    silent ? 'silent' : shardsInHand > 0 ? 'working' : 'idle',
  ]);
  return ['', ...aligned([['worker', 'threads', 'shards done', 'state'], ...rows])];
}
