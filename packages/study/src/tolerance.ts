// The keys `tolerance` and `max_replicas`, which a search and a precision study share.
import { WRITTEN_NUMBER } from '@episweep/campaign';
import { describeEntry, type Entry, type Model, parseNumber, refuse } from '@episweep/model';

/** A standard error, or a percentage of the estimate such as `0.5%`. */
export type Tolerance = number | string;

export const TOLERANCE_SCHEMA: object = {
  description: 'The standard error to reach, or a percentage',
  anyOf: [{ type: 'number', exclusiveMinimum: 0 }, WRITTEN_NUMBER],
};

export function readTolerance(entry: Entry): Tolerance {
  const value = parseNumber(entry, 'tolerance', 'real');
  if (entry.kind !== 'scalar' || !(value > 0 && value < Infinity))
    refuse(
      entry,
      `tolerance must be a number above 0, or a percentage, but is ${describeEntry(entry)}`,
    );
  return entry.text.trim().endsWith('%') ? `${parseFloat(entry.text)}%` : value;
}

/** The standard error to reach, for an estimate of `value`. */
export function toleranceAt({ tolerance }: { tolerance: Tolerance }, value: number): number {
  return typeof tolerance === 'number'
    ? tolerance
    : (Math.abs(value) * parseFloat(tolerance)) / 100;
}

/**
 * The default of `max_replicas`, which is hours of CPU time. It makes a study that cannot succeed
 * end all the same. A model with stretches has replicas that are long runs.
 */
export function defaultMaxReplicas({ stretches }: Model): number {
  return stretches ? 1000 : 10_000_000;
}
