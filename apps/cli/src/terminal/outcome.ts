import type { FailedShard, Outcome } from '@episweep/coordinator';
import { describeValues, EpisweepError } from '@episweep/core';
import { type Campaign, sweptNames } from '@episweep/core/campaign';
import { openTable } from '@episweep/store';
import { printLines, tell, warn } from './output.js';
import { formatCount, formatDuration } from './quantities.js';
import { printReadable } from './table.js';

/** A longer table would push the warnings and the folder's name off the screen. */
const MOST_ROWS: number = 100;

/** Prints the answer, the warnings and where the files are. Throws if shards were given up. */
export async function printOutcome(
  campaign: Campaign,
  dir: string,
  outcome: Outcome,
): Promise<void> {
  const { manifest, failures, failureCount } = outcome;
  const table = 'critical' in manifest.tables ? 'critical' : 'points';
  const { rows } = manifest.tables[table];
  if (rows <= MOST_ROWS) await printAnswer(campaign, dir, table);
  else tell(`The ${table} table has ${formatCount(rows)} rows; "episweep show" prints it.`);
  manifest.warnings.forEach(warn);
  const files = Object.keys(manifest.tables).map((name) => `${name}.arrow`);
  tell(
    `Wrote ${files.join(', ')} to ${dir} (${formatDuration(manifest.cpu_seconds)} of CPU time in all).`,
  );
  if (failureCount === 0) return;
  throw new EpisweepError(
    'failure',
    [
      `${formatCount(failureCount, 'shard')} kept failing, so the tables lack those replicas. ` +
        'Running the command again retries them.',
      ...failures.map((failure) => describeFailure(failure, campaign.spec.seed)),
      ...(failureCount > failures.length ? ['  ...'] : []),
    ].join('\n'),
  );
}

async function printAnswer({ model, points }: Campaign, dir: string, name: string): Promise<void> {
  const swept = sweptNames(points);
  const fixed = Object.entries(points[0]).filter(([parameter]) => !swept.includes(parameter));
  const { critical } = model;
  const isCritical = critical !== undefined && name === 'critical';
  const columns = isCritical
    ? [
        ...swept.filter((other) => other !== critical.control),
        critical.control,
        ...critical.headline,
      ]
    : [...swept, ...Object.keys(model.tables.points)];
  const title = isCritical ? `critical points by ${critical.method}` : 'points';
  await printLines([`\n${model.name}, ${title}: ${describeValues(Object.fromEntries(fixed))}\n`]);
  const table = await openTable(dir, name);
  await printReadable(table, [...columns, 'replicas']).finally(() => table.close());
  await printLines(['']);
}

/** A shard is given up only when it is down to one point. */
function describeFailure({ shard, error }: FailedShard, seed: number): string {
  const { demands, firstBlock, blockCount } = shard;
  const blocks =
    blockCount > 1
      ? `blocks ${firstBlock} to ${firstBlock + blockCount - 1}`
      : `block ${firstBlock}`;
  return `  ${describeValues(demands[0].point)}, seed ${seed}, ${blocks}: ${error}`;
}
