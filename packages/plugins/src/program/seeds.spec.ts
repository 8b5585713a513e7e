import { expect, it } from 'vitest';
import { LARGEST_SEED, seedOf } from './seeds.js';

// 120,000 seeds drawn at random would have 3.4 equal pairs.
it('never repeats a seed within a point', { tags: 'slow' }, () => {
  const seeds = new Set(Array.from({ length: 120_000 }, (_, index) => seedOf('point', index)));
  expect(seeds.size).toBe(120_000);
});

it('keeps the first draws of a weak generator apart', () => {
  const seeds = Array.from({ length: 2000 }, (_, index) => seedOf('point', index));
  expect(seeds.every((seed) => Number.isInteger(seed) && seed >= 1 && seed <= LARGEST_SEED)).toBe(
    true,
  );
  // Park and Miller's generator, whose first draws from the seeds 1, 2, 3 and so on lie on a line.
  const draws = seeds.map((seed) => ((16807 * seed) % LARGEST_SEED) / LARGEST_SEED - 0.5);
  const sigmas = (values, deviation) =>
    values.reduce((a, b) => a + b) / deviation / Math.sqrt(values.length);
  expect(Math.abs(sigmas(draws, Math.sqrt(1 / 12)))).toBeLessThan(4);
  expect(
    Math.abs(
      sigmas(
        draws.slice(1).map((draw, i) => draw * draws[i]),
        1 / 12,
      ),
    ),
  ).toBeLessThan(4);
  expect(seedOf('another point', 0)).not.toBe(seeds[0]);
});
