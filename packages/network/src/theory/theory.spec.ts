import { analysisStream } from '@episweep/model';
import { build, neighboursIn, TEN } from '@episweep/space/test';
import { runInMemory } from '@episweep/study/test';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { runOn } from '../../test/run-on.js';
import { sisTheory } from '../index.js';
import { Perron } from './perron.js';

const digits = (value) => expect.closeTo(value, 7 - Math.ceil(Math.log10(value)));

it.each([
  [0, 'simple', { hmf: digits(0.35483871), qmf: digits(0.3849887), pqmf: digits(0.66987054) }],
  [2.5, 'simple', { hmf: digits(0.35483871), qmf: digits(0.35806358), pqmf: NaN }],
  [2.5, 'biased', { hmf: digits(0.30575125), qmf: digits(0.34272389) }],
  [10, 'biased', { hmf: digits(0.29463514), qmf: digits(0.3365047) }],
])('gives the reference thresholds for d = %f, %s', (d, diffusion, row) => {
  expect(runOn(TEN, sisTheory, { parameters: { d, diffusion } }).points).toMatchObject([row]);
});

it('gives the closed forms on a star and a regular graph', () => {
  const [star] = runInMemory(sisTheory, { parameters: { network: 'star', nodes: 1001 } }).points;
  expect(star).toMatchObject({
    qmf: digits(1 / Math.sqrt(1000)),
    pqmf: digits((Math.sqrt(1999) + 1) / 999),
  });
  const [square] = runInMemory(sisTheory, { parameters: { network: 'square', nodes: 100 } }).points;
  expect(square).toMatchObject({ hmf: 0.25, qmf: digits(0.25), pqmf: digits(1 / 3) });
});

it.each([
  [30, 'simple'],
  [30, 'biased'],
  [0.5, 'biased'],
])('finds where the dense Jacobian turns unstable, for d = %f, %s', (d, diffusion) => {
  const network = { nodes: 120, gamma: 3.5, k_min: 2 };
  const lists = neighboursIn(build(network));
  const [{ qmf }] = runInMemory(sisTheory, { parameters: { ...network, d, diffusion } }).points;
  const weight = (node) => (diffusion === 'biased' ? lists[node].length : 1);
  const growth = (lambda) => {
    const jacobian = Matrix.eye(120).mul(-1 - d);
    lists.forEach((list, from) => {
      const total = list.reduce((sum, to) => sum + weight(to), 0);
      for (const to of list) jacobian.set(to, from, lambda + (d * weight(to)) / total);
    });
    return Math.max(...new EigenvalueDecomposition(jacobian).realEigenvalues);
  };
  expect([growth(qmf * (1 - 1e-6)) < 0, growth(qmf * (1 + 1e-6)) > 0]).toEqual([true, true]);
});

it('is not misled by a complex pair on its way to the largest eigenvalue', () => {
  const random = analysisStream('cycles');
  for (let trial = 0; trial < 50; trial++) {
    const weights = Array.from({ length: 7 }, () => 0.1 + 3 * random());
    const cycle = {
      isSymmetric: false,
      apply: (x, result) => weights.forEach((weight, i) => (result[i] = weight * x[(i + 1) % 7])),
    };
    const perron = new Perron(7);
    perron.vector.set(weights.map(() => random() ** 4));
    expect(perron.solve(cycle, () => 1e-10)).toBeCloseTo(
      weights.reduce((a, b) => a * b) ** (1 / 7),
      8,
    );
  }
});

it('has no threshold without links', () => {
  const { points, warnings } = runInMemory(sisTheory, {
    parameters: { network: 'erdos-renyi', nodes: 5, degree: 0, d: [0, 1] },
  });
  expect([points.some(({ qmf }) => Number.isFinite(qmf)), warnings.length]).toEqual([false, 1]);
});
