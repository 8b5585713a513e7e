import { completionOf, ShardPlan, Study } from '@episweep/core/study';
import {
  availableMemoryBytes,
  availableThreads,
  PROCESS_BYTES,
  THREAD_BYTES,
} from '@episweep/worker/machine';
import { readCampaign } from '../read-campaign.js';
import { aligned, printLines, warn } from '../terminal/output.js';
import { formatBytes, formatCount, formatDuration } from '../terminal/quantities.js';

export async function plan(path: string, settings: readonly string[] | undefined): Promise<void> {
  const campaign = readCampaign(path, settings);
  const study = new Study(campaign);
  const { round, searches } = study;
  const { search } = campaign.spec;
  const { blocks } = completionOf(round);
  const { replicas } = completionOf(study.asked());
  const shards = new ShardPlan(campaign.model, round);
  const { shardCount, largestBytes, journalBytes } = shards;
  const seconds = shards.seconds + shards.buildSeconds;
  const points = round.length - (study.everything().length - study.asked().length);
  const threads = Math.min(availableThreads(), shardCount || 1);
  const isRounded = !search && replicas > campaign.spec.replicas * points;
  const each = formatCount(replicas / points || 0);
  await printLines(
    aligned([
      ['model', campaign.model.name],
      ...(search
        ? [
            [
              'search',
              `${formatCount(searches.length, 'cell')} by ${search.method}, with up to ${formatCount(search.max_replicas, 'replica')} each`,
            ],
            [
              '',
              'The figures below are for its first round. Later ones depend on the results, and cost more.',
            ],
          ]
        : []),
      ['points', formatCount(points)],
      [
        'replicas',
        `${formatCount(replicas)} (${each} a point${isRounded ? ', rounded up to whole blocks' : ''})`,
      ],
      ['blocks', formatCount(blocks)],
      ['shards', formatCount(shardCount)],
      [
        'CPU time',
        campaign.model.cost
          ? `about ${formatDuration(seconds)} (${formatDuration(seconds / threads)} on ${formatCount(threads, 'thread')} here)`
          : 'unknown, because the model gives no cost',
      ],
      [
        'memory',
        `about ${formatBytes(THREAD_BYTES + largestBytes)} a thread, and ${formatBytes(PROCESS_BYTES)} a process`,
      ],
      ['journal', `about ${formatBytes(journalBytes)}`],
    ]),
  );
  if (largestBytes > availableMemoryBytes(1))
    warn('this machine has too little memory for the largest shard');
}
