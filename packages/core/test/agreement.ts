import { mean, standardDeviation } from './in-memory.js';
import { expect } from 'vitest';

/** Expects a row's estimate within four combined standard errors of a reference. */
export function expectAgreement(row, name, value, error = 0) {
  const allowed = 4 * Math.hypot(row[`${name}_se`], error) + 1e-12;
  expect(Math.abs(row[name] - value), `${name} is ${row[name]}, not ${value}`).toBeLessThanOrEqual(
    allowed,
  );
}

/** The mean and its standard error. */
export const summary = (values) => [
  mean(values),
  standardDeviation(values) / Math.sqrt(values.length),
];
