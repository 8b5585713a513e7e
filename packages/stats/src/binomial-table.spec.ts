import { expect, it } from 'vitest';
import { BinomialTable } from './binomial-table.js';

it('steps where the exact distribution does', () => {
  // Binomial(3, 0.2) has cumulative probabilities 0.512, 0.896, 0.992 and 1.
  const quantiles = [0, 0.511, 0.513, 0.895, 0.897, 0.991, 0.993, 1].map((u) =>
    new BinomialTable(0.2).of(3).quantile(u),
  );
  expect(quantiles).toEqual([0, 0, 1, 1, 2, 2, 3, 3]);
});

it('follows the normal limit on the largest lattice', () => {
  const trials = 8192 * 8192;
  const expected = 0.8 * trials + 1.959964 * Math.sqrt(0.16 * trials);
  expect(Math.abs(new BinomialTable(0.8).of(trials).quantile(0.975) - expected)).toBeLessThan(1.5);
});

it.each([
  [0.2, [1, 0.488, 0.104, 0.008, 0]],
  [0, [1, 0, 0, 0, 0]],
  [1, [1, 1, 1, 1, 0]],
])('gives the exact tails for %f, whatever it tabulated before', (probability, tails) => {
  const binomial = new BinomialTable(probability).of(1000).of(3);
  tails.forEach((tail, k) => expect(binomial.atLeast(k)).toBeCloseTo(tail, 12));
});
