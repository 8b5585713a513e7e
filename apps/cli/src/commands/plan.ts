// `episweep plan`: checks a campaign, and estimates its time, memory and disk space.
import { type DesignSpec, runsPerSample } from '@episweep/campaign';
import { readCampaign } from '@episweep/library/read-campaign';
import { formatBytes, formatCount, formatDuration } from '@episweep/model';
import {
  completionOf,
  type Round,
  ShardPlan,
  type StudyForecast,
  StudyLoop,
  workloadOf,
} from '@episweep/study';
import {
  availableMemoryBytes,
  availableThreads,
  PROCESS_BYTES,
  THREAD_BYTES,
} from '@episweep/worker/machine';
import { aligned, note, printAsJson, printLines, terminal, warn } from '../terminal/output.js';

/** A folder of data may hold thousands. */
const MOST_LISTED_FILES: number = 30;

/** The CPU time that a run takes to start, and to write small tables and a report. */
const START_SECONDS: number = 1;

export async function plan(
  path: string,
  options: { set?: readonly string[]; json?: boolean },
): Promise<void> {
  const campaign = readCampaign(path, options.set, terminal);
  campaign.remarks?.notes.forEach(note);
  const loop = new StudyLoop(campaign);
  const { round, kind, partCount, keptAmounts } = loop;
  const study = kind.describe?.(campaign);
  const { design } = campaign.spec;
  const first = workloadOf(campaign.model, round);
  const forecast = loop.forecast();
  const work = forecast ?? first;
  const [points, replicas] = [work.points, work.replicas].map(Math.round);
  const [blocks, shardCount] = [work.blocks, work.shards].map(Math.round);
  const { journalBytes } = work;
  const seconds = START_SECONDS + work.seconds + first.buildSeconds;
  const largestBytes = Math.max(work.largestBytes, first.largestBytes);
  const threads = Math.min(availableThreads(), shardCount || 1);
  const isRoundedToBlocks = !study && replicas > campaign.spec.replicas * points;
  const replicasPerPoint = formatCount(replicas / points || 0);
  const hashedFiles = campaign.model.module?.hashedFiles;
  const kept = keptAmounts.describe();
  const processBytes = Math.ceil(
    PROCESS_BYTES + keptAmounts.tableBytes(round) + (forecast?.heldBytes ?? 0),
  );
  const amount = (count: number): string =>
    forecast ? `about ${formatCount(Number(count.toPrecision(2)))}` : formatCount(count);
  const warnOfMemory = (): void => {
    if (largestBytes > availableMemoryBytes(1))
      warn('this machine has too little memory for the largest shard');
  };
  if (options.json)
    return printAsJson({
      model: campaign.model.name,
      study: kind.key?.name ?? 'grid',
      is_first_round: Boolean(study) && !forecast,
      points,
      replicas,
      blocks,
      shards: shardCount,
      cpu_seconds: campaign.model.cost ? seconds : null,
      thread_bytes: Math.ceil(THREAD_BYTES + largestBytes),
      process_bytes: processBytes,
      journal_bytes: Math.ceil(journalBytes),
      hashed_files: hashedFiles,
      doubts: forecast?.doubts,
      cells_over_budget: forecast?.partsOverBudget,
    }).then(warnOfMemory);
  const largestRound = loop.largestRound();
  await printLines(
    aligned([
      ['model', campaign.model.name],
      ...(hashedFiles ? [['hashed files', describeFiles(hashedFiles)]] : []),
      ...(study
        ? [
            [
              kind.key?.name ?? '',
              `${formatCount(partCount, kind.partNoun)} ${study.task}${study.mostReplicas ? `, with up to ${formatCount(study.mostReplicas, 'replica')} each` : ''}`,
            ],
            [
              '',
              forecast
                ? 'The figures below are for the whole of a typical search.'
                : 'The figures below are for its first round. Later ones depend on the results, and cost more.',
            ],
          ]
        : []),
      ...(design ? [['design', describeDesign(design)]] : []),
      ...(points > 0
        ? [
            ['points', amount(points)],
            [
              'replicas',
              forecast
                ? amount(replicas)
                : `${formatCount(replicas)} (${replicasPerPoint} a point${isRoundedToBlocks ? ', rounded up to whole blocks' : ''})`,
            ],
          ]
        : []),
      ['blocks', amount(blocks)],
      ['shards', amount(shardCount)],
      [
        'CPU time',
        campaign.model.cost
          ? `about ${formatDuration(seconds)} (${formatDuration(seconds / threads)} on ${formatCount(threads, 'thread')} here)`
          : 'unknown, because the model gives no cost',
      ],
      [
        'memory',
        `about ${formatBytes(THREAD_BYTES + largestBytes)} a thread, and ${formatBytes(processBytes)} a process`,
      ],
      ['journal', `about ${formatBytes(journalBytes)}`],
      ...(forecast ? describeLimits(forecast, kind.partNoun) : []),
      ...(kept ? [['kept', kept]] : []),
      ...(largestRound ? [['at most', describeMost(loop, largestRound)]] : []),
    ]),
  );
  warnOfMemory();
}

function describeLimits({ doubts, partsOverBudget }: StudyForecast, noun?: string): string[][] {
  const overBudget = `${formatCount(partsOverBudget, noun)} may run out of max_replicas before reaching the tolerance. The figures stop at that budget.`;
  return [
    ...doubts.map((doubt) => [
      'rough',
      `The figures may be off by a factor of ten, because ${doubt}.`,
    ]),
    ...(partsOverBudget > 0 ? [['budget', overBudget]] : []),
  ];
}

function describeFiles(names: readonly string[]): string {
  const others = names.length - MOST_LISTED_FILES;
  const listed = names.slice(0, MOST_LISTED_FILES).join(', ') || 'none';
  return others > 0 ? `${listed}, and ${formatCount(others)} more, which --json lists` : listed;
}

function describeDesign(design: DesignSpec): string {
  const { kind, points, ranges, indices } = design;
  const samples = `${formatCount(points, `${kind} sample`)} of ${formatCount(Object.keys(ranges).length, 'parameter')}`;
  return indices ? `${samples}, with ${runsPerSample(design)} runs each for the indices` : samples;
}

/** The cost of a study if none of its points ends early. */
function describeMost({ campaign: { model }, keptAmounts }: StudyLoop, round: Round): string {
  const { seconds, buildSeconds, journalBytes } = new ShardPlan(model, round);
  const time = model.cost ? `, about ${formatDuration(seconds + buildSeconds)} of CPU time` : '';
  const memory = formatBytes(PROCESS_BYTES + keptAmounts.tableBytes(round));
  return `${formatCount(completionOf(round).replicas, 'replica')}${time}, ${memory} a process and a journal of ${formatBytes(journalBytes)}, if no point converges`;
}
