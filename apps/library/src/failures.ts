import type { Failure, Outcome } from '@episweep/coordinator';
import { describeValues, EpisweepError, formatCount } from '@episweep/model';

/** The message names at most this many points. */
const MOST_NAMED: number = 5;

/** If any blocks failed on every try, throws an error that names their points. */
export function throwFailures({ failures }: Outcome, seed: number): void {
  if (failures.length === 0) return;
  const named = failures.slice(0, MOST_NAMED);
  throw new EpisweepError(
    'failure',
    [
      `${formatCount(failures.length, 'point')} kept failing, so the tables lack some or all of ` +
        `${failures.length > 1 ? 'their' : 'its'} replicas. Mend the cause, and run the command again to retry.`,
      ...Array.from(new Set(named.map(({ error }) => error)), (error) =>
        describeFailures(
          named.filter((failure) => failure.error === error),
          seed,
        ),
      ),
      ...(failures.length > named.length
        ? [`  and ${formatCount(failures.length - named.length, 'other point')}`]
        : []),
    ].join('\n'),
  );
}

/** Describes points that failed with the same error. */
function describeFailures(
  [{ request, block, error }, ...others]: readonly Failure[],
  seed: number,
): string {
  return [
    `  ${describeValues(request.point)}, seed ${seed}, block ${block}: ${error}`,
    ...others.map((other) => `    and the same at ${describeValues(other.request.point)}`),
  ].join('\n');
}
