import { expect, it } from 'vitest';
import { binomialQuantile } from './binomial.js';

it('steps where the exact distribution does', () => {
  // Binomial(3, 0.2) has cumulative probabilities 0.512, 0.896, 0.992 and 1.
  const quantiles = [0, 0.511, 0.513, 0.895, 0.897, 0.991, 0.993, 1].map((u) =>
    binomialQuantile(3, 0.2, u),
  );
  expect(quantiles).toEqual([0, 0, 1, 1, 2, 2, 3, 3]);
});

it('follows the normal limit on the largest lattice', () => {
  const trials = 8192 * 8192;
  const expected = 0.8 * trials + 1.959964 * Math.sqrt(0.16 * trials);
  expect(Math.abs(binomialQuantile(trials, 0.8, 0.975) - expected)).toBeLessThan(1.5);
});
