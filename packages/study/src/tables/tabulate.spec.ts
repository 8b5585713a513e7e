import { mean, scatterOverError, toy } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { runInMemory } from '../../test/in-memory.js';

const overSeeds = (count, options) =>
  Array.from({ length: count }, (_, seed) => runInMemory(toy, { ...options, seed }));

it('rounds replicas up to whole blocks, and warns when they are few', () => {
  const { points, warnings } = runInMemory(toy, { replicas: 3, parameters: { x: 0 } });
  expect(points.map(({ replicas, height_se }) => [replicas, height_se])).toEqual([[10, undefined]]);
  expect(warnings).toEqual(['one block gives no error bars; use 80 replicas or more']);
});

it.each([160, 2000])(
  'reports the exact standard error on average, with %i replicas',
  (replicas) => {
    const errors = overSeeds(60, { replicas, parameters: { x: 0 } }).map(
      ({ points }) => points[0].height_se ** 2,
    );
    // Each variance has 15 degrees of freedom or more, so the mean of 60 is good to 5%.
    expect(Math.abs(mean(errors) * 12 * replicas - 1)).toBeLessThan(4 * 0.05);
  },
);

it('gives a sharp maximum the error of the grid spacing alone', () => {
  const { critical } = runInMemory(toy, {
    parameters: { noise: 0.001, x: [-0.4, -0.1, 0.2, 0.5] },
  });
  expect(critical).toMatchObject([
    { x: -0.1, x_se: expect.closeTo(0.3 / Math.sqrt(12), 12), at_edge: false, method: 'highest' },
  ]);
});

it('gives a noisy maximum an error as large as its scatter over seeds', () => {
  const x = Array.from({ length: 21 }, (_, i) => (i - 10) / 20);
  const rows = overSeeds(100, { replicas: 160, parameters: { x } }).map(
    ({ critical }) => critical[0],
  );
  expect(mean(rows.map(({ x_se }) => x_se))).toBeGreaterThan((4 * 0.05) / Math.sqrt(12));
  expect(Math.abs(scatterOverError(rows, 'x') - 1)).toBeLessThan(4 / Math.sqrt(2 * 100));
});

it('flags a maximum on the edge, and has no critical table for two values', () => {
  const { critical, warnings } = runInMemory(toy, {
    parameters: { noise: [0, 0.001], x: [0.2, 0.4, 0.6] },
  });
  expect(critical).toMatchObject([
    { x: 0.2, at_edge: true },
    { x: 0.2, at_edge: true },
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/edge of the grid.*\(2 cells: noise=0; noise=0.001\)/),
  ]);
  expect(runInMemory(toy, { parameters: { x: [0, 1] } }).critical).toBeUndefined();
});
