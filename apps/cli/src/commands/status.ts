import { findModel, pointsOf } from '@episweep/core/campaign';
import { type Completion, completionOf, gridRound } from '@episweep/core/study';
import {
  type FolderState,
  inspectFolder,
  Journal,
  journalDirOf,
  type Progress,
  readProgress,
} from '@episweep/store';
import { catalogue } from '../catalogue.js';
import { aligned, printLines } from '../terminal/output.js';
import { describeProgress } from '../terminal/progress.js';
import { formatCount, formatDuration } from '../terminal/quantities.js';

type Line = [label: string, text: string];

export async function status(dir: string): Promise<void> {
  const state = await inspectFolder(dir);
  const { heading, manifest, holder, complete } = state;
  const lines: Line[] = [['model', `${heading.model.name}, seed ${heading.campaign.seed}`]];
  const progress = holder && readProgress(journalDirOf(dir));
  if (holder) {
    lines.push(['state', `running, as process ${holder.pid} on ${holder.host}`]);
    lines.push(['progress', progress ? describeProgress(progress) : 'starting']);
  } else if (complete && manifest) {
    lines.push(
      ['state', 'complete'],
      [
        'progress',
        `100%  ${formatCount(manifest.replicas, 'replica')} of ${formatCount(manifest.points, 'point')}`,
      ],
      ['CPU time', formatDuration(manifest.cpu_seconds)],
    );
  } else {
    const { replicasDone, replicas } = await countFinished(dir, state);
    const percent = Math.floor((100 * replicasDone) / replicas);
    lines.push(
      ['state', 'stopped; run the campaign again to resume'],
      ['progress', `${percent}%  ${formatCount(replicasDone)}/${formatCount(replicas)} replicas`],
    );
  }
  if (manifest) {
    const tables = Object.entries(manifest.tables).map(
      ([name, { rows }]) => `${name} (${formatCount(rows, 'row')})`,
    );
    lines.push([
      'tables',
      tables.join(', ') + (complete ? '' : ', from an earlier or unfinished run'),
    ]);
  }
  await printLines([...aligned(lines), ...(progress ? workerLines(progress) : [])]);
}

async function countFinished(dir: string, { heading }: FolderState): Promise<Completion> {
  const spec = heading.campaign;
  const model = findModel(catalogue, spec.model, dir);
  const journal = await Journal.open(journalDirOf(dir));
  await journal.close();
  return completionOf(gridRound({ spec, model, points: pointsOf(spec, model) }), journal);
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
