// `episweep status`: shows how far the campaign in a folder is, and who is working on it.
import { isModulePath } from '@episweep/campaign';
import { describeJobs, inspectSubmission, type SubmissionState } from '@episweep/cluster';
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
import { describeObstacle } from '../terminal/follow-jobs.js';
import { aligned, printLines, warn } from '../terminal/output.js';
import { describeProgress } from '../terminal/progress.js';
import { describeStoredProgress } from '../terminal/stored-progress.js';

export async function status(dir: string): Promise<void> {
  // Slurm comes first: a campaign that completes between the two must not look as if it had stopped.
  const submission = await inspectSubmission(dir).catch(
    (error: unknown) => void warn(messageOf(error)),
  );
  const state = await inspectFolder(dir);
  const { started, manifest, holder, ended, complete } = state;
  const { jobs = [], cause, obstacles } = submission ?? {};
  const progress = holder && readProgress(journalDirOf(dir));
  const lines = [
    ['model', `${started.model.name}, seed ${started.campaign.seed}`],
    ['state', describeState(dir, state, submission)],
    ...(cause && !holder && !complete ? cause.split('\n') : []).map((line, i) => [
      i === 0 ? 'cause' : '',
      line,
    ]),
    ['progress', progress ? describeProgress(progress) : await describeStoredProgress(dir, state)],
  ];
  const current = catalogue.find(({ name }) => name === started.model.name);
  const change =
    current && !isModulePath(started.campaign.model) && versionChange(started, current.version);
  if (change && !holder)
    lines.push(['note', `running the campaign computes all of it again: ${change}`]);
  if (jobs.length > 0) lines.push(['Slurm', describeJobs(jobs)]);
  if (obstacles?.worker) lines.push(['warning', obstacles.worker.message]);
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
  dir: string,
  { holder, ended, complete }: FolderState,
  submission: SubmissionState | undefined,
): string {
  if (holder) return `running, as process ${holder.pid} on ${holder.host}`;
  if (complete) return 'complete';
  if (!submission) return 'unknown, because Slurm does not answer';
  const { coordinator, obstacles, awaitsRevival, cause } = submission;
  if (obstacles.coordinator) return `stuck: ${describeObstacle(dir, obstacles.coordinator)}`;
  if (coordinator?.state === 'running') return 'starting the coordinator';
  if (coordinator?.state === 'completing') return "Slurm is stopping the coordinator's job";
  if (coordinator) return 'waiting for Slurm to start the coordinator';
  if (awaitsRevival) return "the coordinator's job was killed, and a worker is about to requeue it";
  if (ended) return 'ended, with points that kept failing; run the campaign again to retry them';
  if (cause) return 'failed; mend the cause, and submit again to resume';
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
