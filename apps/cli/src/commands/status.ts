// `episweep status`: shows how far the campaign in a folder is, and who is working on it.
import { isModulePath } from '@episweep/campaign';
import { describeJobs, inspectSubmission, type SubmissionState } from '@episweep/cluster';
import { catalogue } from '@episweep/library/catalogue';
import { describeFailures } from '@episweep/library/failures';
import { formatCount, formatDuration, messageOf } from '@episweep/model';
import {
  blocksLostTo,
  campaignIn,
  type FolderState,
  inspectFolder,
  journalDirOf,
  type Progress,
  readProgress,
  versionChange,
} from '@episweep/store';
import { describeObstacle } from '../terminal/follow-jobs.js';
import { progressAsJson } from '../terminal/json-progress.js';
import { tablesAsJson } from '../terminal/outcome.js';
import { aligned, printAsJson, printLines, warn } from '../terminal/output.js';
import { describeProgress } from '../terminal/progress.js';
import {
  describeStoredProgress,
  readStoredProgress,
  storedProgressAsJson,
} from '../terminal/stored-progress.js';

export async function status(dir: string, options: { json?: boolean }): Promise<void> {
  // Slurm comes first: a campaign that completes between the two must not look as if it had stopped.
  const submission = await inspectSubmission(dir).catch(
    (error: unknown) => void warn(messageOf(error)),
  );
  const state = await inspectFolder(dir);
  const { started, manifest, holder, ended, complete } = state;
  const { jobs = [], obstacles } = submission ?? {};
  const failures = (ended && !holder && manifest?.failures) || [];
  const cause = submission?.cause || describeFailures(failures, started.campaign.seed).trimStart();
  const progress = holder && readProgress(journalDirOf(dir));
  if (options.json)
    return printAsJson({
      model: started.model.name,
      seed: started.campaign.seed,
      state: stateOf(state, submission),
      description: describeState(dir, state, submission),
      complete,
      cause: (!holder && !complete && cause) || null,
      failures,
      progress: progress
        ? progressAsJson(progress)
        : storedProgressAsJson(await readStoredProgress(dir, state)),
      workers: (progress?.workers ?? []).map((worker) => ({
        name: worker.name,
        threads: worker.threads,
        shards_done: worker.shardsDone,
        state: stateOfWorker(worker),
      })),
      tables: ended && manifest ? tablesAsJson(dir, manifest) : {},
      warnings: [
        ...(obstacles?.worker ? [obstacles.worker.message] : []),
        ...(progress?.warnings ?? []),
        ...((ended && manifest?.warnings) || []),
      ],
    });
  const lines = [
    ['model', `${started.model.name}, seed ${started.campaign.seed}`],
    ['state', describeState(dir, state, submission)],
    ...(cause && !holder && !complete ? cause.split('\n') : []).map((line, i) => [
      i === 0 ? 'cause' : '',
      line,
    ]),
    [
      'progress',
      progress
        ? describeProgress(progress)
        : describeStoredProgress(await readStoredProgress(dir, state)),
    ],
  ];
  const current = catalogue.find(({ name }) => name === started.model.name);
  const change =
    current && !isModulePath(started.campaign.model) && versionChange(started, current.version);
  const mayKeepSome = current && 'observingVersion' in current;
  const lost =
    change && (mayKeepSome ? blocksLostTo(campaignIn(dir, started, catalogue), started) : 'all');
  if (lost && !holder)
    lines.push(['note', `running the campaign computes ${lost} of it again: ${change}`]);
  if (jobs.length > 0) lines.push(['Slurm', describeJobs(jobs)]);
  if (obstacles?.worker) lines.push(['warning', obstacles.worker.message]);
  for (const message of progress?.warnings ?? []) lines.push(['warning', message]);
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

/** The state in one word, for a program that waits for a campaign. */
function stateOf(
  { holder, ended, complete }: FolderState,
  submission: SubmissionState | undefined,
): string {
  if (holder) return 'running';
  if (complete) return 'complete';
  if (!submission) return 'unknown';
  if (submission.obstacles.coordinator) return 'stuck';
  if (submission.coordinator || submission.awaitsRevival) return 'queued';
  return ended || submission.cause ? 'failed' : 'stopped';
}

function stateOfWorker({ silent, shardsInHand }: Progress['workers'][number]): string {
  return silent ? 'silent' : shardsInHand > 0 ? 'working' : 'idle';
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
  const rows = workers.map((worker) => [
    worker.name,
    String(worker.threads),
    formatCount(worker.shardsDone),
    stateOfWorker(worker),
  ]);
  return ['', ...aligned([['worker', 'threads', 'shards done', 'state'], ...rows])];
}
