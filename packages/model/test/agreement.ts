import { expect } from 'vitest';
import { mean, standardDeviation } from './statistics.js';

const ROUNDING = 1e-12;

/** An error bar from a few blocks is itself uncertain, but not by this factor. */
const MOST_INFLATION = 1.8;

/**
 * Expects a row's estimate within four combined standard errors of a reference `value` ± `error`.
 *
 * Anything agrees within a large enough error bar, so the row's own must not be much above
 * `expectedError`. By default that is the reference's error, or 0.5% of an exact value.
 */
export function expectAgreement(
  row,
  name,
  value,
  error = 0,
  expectedError = error || 0.005 * Math.abs(value),
) {
  const own = row[`${name}_se`];
  expect(own, `${name} has an error of ${own}, not about ${expectedError}`).toBeLessThanOrEqual(
    MOST_INFLATION * expectedError + ROUNDING,
  );
  expect(Math.abs(row[name] - value), `${name} is ${row[name]}, not ${value}`).toBeLessThanOrEqual(
    4 * Math.hypot(own, error) + ROUNDING,
  );
}

/** The mean of a twin's values, its standard error, and the error that so many `replicas` should have. */
export const summary = (values, replicas = values.length) => [
  mean(values),
  standardDeviation(values) / Math.sqrt(values.length),
  standardDeviation(values) / Math.sqrt(replicas),
];

/** The standard error of a share of so many independent replicas. */
export const errorOfShare = (share, replicas) =>
  Math.sqrt(Math.max(0, share * (1 - share)) / replicas);
