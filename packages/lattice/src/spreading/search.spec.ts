import { expectAgreement, mean } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { sirSpreading } from './model.js';

const find = (parameters, search, seed = 1) =>
  runInMemory(sirSpreading, { seed, parameters, search: { between: [0.01, 0.3], ...search } })
    .critical[0];

it(
  'extrapolates to the critical point and exponents of dynamical percolation, with true errors',
  { tags: 'slow' },
  () => {
    const rows = Array.from({ length: 4 }, (_, seed) =>
      find({ dilution: 0.1 }, { tolerance: 0.003 }, seed),
    );
    for (const row of rows) expect([row.converged, row.c_se <= 0.003]).toEqual([true, true]);
    // Each with the error of the mean of four searches at this tolerance.
    for (const [name, [value, expectedError]] of Object.entries({
      c: [0.1747, 0.0005],
      theta: [0.5845, 0.03],
      delta: [0.0921, 0.01],
      z: [1.769, 0.008],
    })) {
      const error = mean(rows.map((row) => row[`${name}_se`])) / Math.sqrt(rows.length);
      expectAgreement(
        { [name]: mean(rows.map((row) => row[name])), [`${name}_se`]: error },
        name,
        value,
        0,
        expectedError,
      );
    }
  },
);

it.each([
  [{ dilution: 0 }, [0.25, 1]],
  [{ dilution: 0 }, [0.15, 0.2]],
  // Below the threshold of site percolation, no c is small enough.
  [{ dilution: 0.6 }, [0.01, 0.3]],
])('finds no asymptotic transition for %j in %j', (parameters, between) => {
  const { status, c } = find(parameters, { between, tolerance: 0.003 });
  expect([status, c]).toEqual(['no transition', undefined]);
});

it('takes the maximum of r² at the largest c, and not the front that a grid would take', () => {
  const parameters = { size: 80, steps: 100, dilution: 0.1 };
  const found = find(parameters, { method: 'best-r2', tolerance: 0.002 });
  expect([found.converged, found.theta < 1]).toEqual([true, true]);

  const c = [-0.008, 0, 0.008].map((offset) => found.c + offset);
  const [read] = runInMemory(sirSpreading, {
    replicas: 4096,
    parameters: { ...parameters, c },
  }).critical;
  expect([read.c, read.at_edge]).toEqual([found.c, false]);
});

it('finds no best r² where nothing grows', () => {
  const parameters = { size: 60, steps: 100 };
  expect(find(parameters, { method: 'best-r2', between: [0.4, 1], tolerance: 0.001 }).status).toBe(
    'no transition',
  );
});
