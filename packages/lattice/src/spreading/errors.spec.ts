import { scatterOverError } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { sirSpreading } from './model.js';

const SEEDS = 150;

// On this small lattice, epidemics on one history overlap more than on any larger one.
it.each([
  { dilution: 0.1, mobility: 0, c: 0.175 },
  { dilution: 0.2, mobility: 0.4, c: 0.1785 },
])('reports errors that match the scatter over seeds at %j', (cell) => {
  const runs = Array.from({ length: SEEDS }, (_, seed) =>
    runInMemory(sirSpreading, {
      seed,
      replicas: 2048,
      parameters: { size: 46, steps: 30, ...cell },
    }),
  );
  const ratios = {
    theta: scatterOverError(
      runs.map(({ points }) => points[0]),
      'theta',
    ),
    z: scatterOverError(
      runs.map(({ points }) => points[0]),
      'z',
    ),
    early: scatterOverError(
      runs.map(({ series }) => series[3]),
      'infected',
    ),
    late: scatterOverError(
      runs.map(({ series }) => series[30]),
      'infected',
    ),
  };
  // The ratio's own standard error, from the scatter and from 7 degrees of freedom a run.
  const error = Math.sqrt((1 + 1 / 7) / (2 * SEEDS));
  for (const [name, ratio] of Object.entries(ratios))
    expect(Math.abs(ratio - 1), name).toBeLessThan(3 * error);
});
