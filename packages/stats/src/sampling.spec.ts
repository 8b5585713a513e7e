import { createHash } from 'node:crypto';
import seedrandom from 'seedrandom';
import { expect, it } from 'vitest';
import { latinHypercube, scrambledSobol, SOBOL_DIMENSIONS, sobolWords } from './sampling.js';

const intervalsOf = (values, count) => Array.from(values, (value) => Math.floor(count * value));

it("gives SciPy's Sobol sequence in every dimension", () => {
  // The hash of (qmc.Sobol(200, scramble=False, bits=32).random_base2(14) * 2**32).astype('<u4').T
  const hash = createHash('sha256');
  for (let dimension = 0; dimension < SOBOL_DIMENSIONS; dimension++)
    hash.update(sobolWords(dimension, 1 << 14));
  expect(hash.digest('hex')).toBe(
    'bbed5425a88f0d3bf7dc6986c083dd16792ca1347e6298274027ee06575ffd7b',
  );
});

it('keeps one point in each box when it scrambles', () => {
  const [x, y] = [0, 1].map((dimension) =>
    scrambledSobol(dimension, 256, seedrandom(`${dimension}`)),
  );
  for (const across of [1, 4, 16, 128, 256]) {
    const [columns, rows] = [intervalsOf(x, across), intervalsOf(y, 256 / across)];
    expect(new Set(columns.map((column, i) => `${column} ${rows[i]}`)).size).toBe(256);
  }
});

it('makes each scrambled point uniform', () => {
  const random = seedrandom('uniform');
  const counts = new Array(16).fill(0);
  for (let i = 0; i < 3200; i++) counts[intervalsOf(scrambledSobol(0, 1, random), 16)[0]]++;
  const chi2 = counts.reduce((sum, count) => sum + (count - 200) ** 2 / 200, 0);
  expect(chi2).toBeLessThan(38); // Exceeded once in 1,000 times.
});

it('puts one value of a Latin hypercube in each interval, in random order', () => {
  const intervals = intervalsOf(latinHypercube(1000, seedrandom('cube')), 1000);
  expect(new Set(intervals).size).toBe(1000);
  const correlation =
    intervals.reduce((sum, k, i) => sum + (k - 499.5) * (i - 499.5), 0) / (1e9 / 12);
  expect(Math.abs(correlation)).toBeLessThan(0.1);
});
