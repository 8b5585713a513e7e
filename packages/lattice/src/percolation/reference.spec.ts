import { expectAgreement } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { sirPercolation } from './sir.js';
import { sitePercolation } from './site.js';
import { sivPercolation } from './siv.js';

it('finds the threshold of site percolation by finite-size scaling', { tags: 'slow' }, () => {
  const { scaling } = runInMemory(sitePercolation, {
    parameters: { size: [8, 12, 16, 24, 32, 64] },
    search: { between: [0.5, 0.7], tolerance: 0.0003 },
    analysis: { scaling: { of: 'p', over: 'size', form: 'limit' } },
  });
  expectAgreement(scaling[0], 'limit', 0.592746, 0, 0.0003);
  expect(scaling[0].limit_se).toBeLessThan(0.0005);
});

it("gives Neves's spanning at the threshold of Tomé and Ziff", () => {
  const { points } = runInMemory(sirPercolation, {
    replicas: 8192,
    parameters: { size: [30, 50, 100], gamma: 0.1765 },
  });
  [0.554, 0.533, 0.494].forEach((value, i) => expectAgreement(points[i], 'spanning', value, 0.005));
});

it("gives Neves's critical ε within 1%, and his exponent within 0.01", { tags: 'slow' }, () => {
  const { critical, scaling } = runInMemory(sivPercolation, {
    cases: [{ size: [30, 50, 100] }, { size: 40, beta: 0.5 }],
    search: { between: [0.001, 0.03], tolerance: '0.3%' },
    analysis: { scaling: { of: 'epsilon', over: 'size', form: 'power' } },
  });
  [0.0156, 0.0058, 0.00925, 0.00453].forEach((value, i) =>
    expect(Math.abs(critical[i].epsilon / value - 1)).toBeLessThan(0.01),
  );
  expect(scaling).toMatchObject([
    { beta: 0.5, values: 1 },
    { beta: 1, values: 3 },
  ]);
  expect(scaling[0].exponent).toBeUndefined();
  expect(Math.abs(scaling[1].exponent + 1.027)).toBeLessThan(0.01);
});
