import type { Outcome } from '@episweep/coordinator';
import { describeValues, EpisweepError, formatCount } from '@episweep/model';
import type { FailedBlock } from '@episweep/store';

/** The message names at most this many points. */
const MOST_NAMED: number = 5;

/** If any blocks failed on every try, throws an error that names their points. */
export function throwFailures({ failures, manifest }: Outcome, seed: number): void {
  if (failures.length === 0) return;
  throw new EpisweepError(
    'failure',
    [
      `${formatCount(failures.length, 'point')} kept failing, so the tables lack some or all of ` +
        `${failures.length > 1 ? 'their' : 'its'} replicas. Mend the cause, and run the command again to retry.`,
      describeFailures(manifest.failures ?? [], seed),
      ...(failures.length > MOST_NAMED
        ? [`  and ${formatCount(failures.length - MOST_NAMED, 'other point')}`]
        : []),
    ].join('\n'),
  );
}

/** Describes the first points that failed. Those with the same error stand together. */
export function describeFailures(failures: readonly FailedBlock[], seed: number): string {
  const named = failures.slice(0, MOST_NAMED);
  return Array.from(new Set(named.map(({ error }) => error)), (error) => {
    const [{ point, block }, ...others] = named.filter((failure) => failure.error === error);
    const place = [describeValues(point), `seed ${seed}`, `block ${block}`].filter(Boolean);
    return [
      `  ${place.join(', ')}: ${error}`,
      ...others.map((other) => `    and the same at ${describeValues(other.point)}`),
    ].join('\n');
  }).join('\n');
}
