import type { FailedShard, Outcome } from '@episweep/coordinator';
import { describeValues, EpisweepError, formatCount } from '@episweep/model';

/** If any shards failed on every try, throws an error that names their points. */
export function throwFailures({ failures, failureCount }: Outcome, seed: number): void {
  if (failureCount === 0) return;
  throw new EpisweepError(
    'failure',
    [
      `${formatCount(failureCount, 'shard')} kept failing, so the tables lack those replicas. ` +
        'Mend the cause, and run the command again to retry them.',
      ...Array.from(new Set(failures.map(({ error }) => error)), (error) =>
        describeFailures(
          failures.filter((failure) => failure.error === error),
          seed,
        ),
      ),
    ].join('\n'),
  );
}

/**
 * Describes shards that failed with the same error. Each has one point, because a failing shard is
 * split until then.
 */
function describeFailures(
  [{ shard, error }, ...others]: readonly FailedShard[],
  seed: number,
): string {
  const { requests, firstBlock, blockCount } = shard;
  const blocks =
    blockCount > 1
      ? `blocks ${firstBlock} to ${firstBlock + blockCount - 1}`
      : `block ${firstBlock}`;
  return [
    `  ${describeValues(requests[0].point)}, seed ${seed}, ${blocks}: ${error}`,
    ...others.map(
      (other) => `    and the same at ${describeValues(other.shard.requests[0].point)}`,
    ),
  ].join('\n');
}
