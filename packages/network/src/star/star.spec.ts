import { completeModel, runShard } from '@episweep/model';
import { expectAgreement } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { sisNetwork, sisStar } from '../index.js';

const digits = (value) => expect.closeTo(value, 7 - Math.ceil(Math.log10(value)));

it("gives the modified star's reference lifespans", () => {
  const { points } = runInMemory(sisStar, {
    parameters: { leaves: 1000, lambda: 0.05, d: [0, 2.5, 10] },
  });
  expect(points.map(({ lifespan }) => lifespan)).toEqual(
    [8.0263947, 12.44191, 0.80374854].map(digits),
  );
  expect(points[0].lifespan_bcps).toBeCloseTo(2 * Math.exp(2.5), 10);
  for (const { threshold: lambda, d } of points)
    expect((3 * lambda + d) * (1000 * lambda + d)).toBeCloseTo(3 * (1 + d) ** 2, 9);
});

it('keeps the digits of a huge lifespan, and of the simplest', () => {
  const lifespans = (parameters) =>
    runInMemory(sisStar, { parameters }).points.map(({ lifespan }) => lifespan);
  // Each further leaf multiplies a long lifespan by almost the same factor.
  const [a, b, c] = lifespans({ leaves: [2000, 2001, 2002], lambda: 1 });
  expect(a).toBeGreaterThan(1e4);
  expect(c / b / (b / a)).toBeCloseTo(1, 5);
  // With one leaf, the slowest rate r solves r² − (3 + λ)r + 2 = 0.
  expect(lifespans({ leaves: 1, lambda: 1 })).toEqual([digits(1 / (2 - Math.SQRT2))]);
});

it.each([
  ['simple', 1 / 3],
  ['biased', 4 / (4 + 2 * 3)],
])('solves the equation of every node of a small star, with %s diffusion', (diffusion, inward) => {
  const [lambda, d] = [0.7, 2];
  // Bit 0 of a state is the centre, and the others are the four leaves.
  const rates = Matrix.zeros(32, 32);
  for (let state = 1; state < 32; state++) {
    const jump = (to, rate) => {
      rates.set(to, state, rates.get(to, state) + rate);
      rates.set(state, state, rates.get(state, state) - rate);
    };
    if (state & 1) jump(state ^ 1, 1);
    for (const leaf of [2, 4, 8, 16]) {
      if (state & leaf) jump(state ^ leaf, 1 + d * (1 - inward));
      if (Boolean(state & leaf) === Boolean(state & 1)) continue;
      jump(state | leaf | 1, lambda);
      jump(state ^ leaf ^ 1, state & 1 ? d / 4 : d * inward);
    }
  }
  const modes = new EigenvalueDecomposition(rates.subMatrix(1, 31, 1, 31));
  const slowest = Math.max(...modes.realEigenvalues);
  const shares = modes.eigenvectorMatrix.getColumn(modes.realEigenvalues.indexOf(slowest));
  const [total, first, second] = [0, 1, 2].map((power) =>
    shares.reduce(
      (sum, share, i) => sum + share * ((i + 1).toString(2).split('1').length - 1) ** power,
      0,
    ),
  );
  const [point] = runInMemory(sisStar, { parameters: { leaves: 4, diffusion, d, lambda } }).points;
  expect(point).toMatchObject({
    lifespan: digits(-1 / slowest),
    density: digits(first / total / 5),
    susceptibility: digits(second / first - first / total),
  });
  expect((4 * point.threshold + d) * (point.threshold + d * inward)).toBeCloseTo((1 + d) ** 2, 9);
});

it('gives the susceptibility where the lifespan is beyond the numbers', () => {
  const parameters = { leaves: [1e3, 3e4], d: 1, lambda: 1 };
  const { points } = runInMemory(sisStar, { parameters });
  expect(points.map(({ lifespan }) => Number.isFinite(lifespan))).toEqual([true, false]);
  // The centre is nearly always infected, so each leaf is infected at rate 1 and lost at rate 5/3.
  expect(points[1].density).toBeCloseTo(3 / 8, 3);
  expect(points[1].susceptibility).toBeCloseTo(5 / 8, 3);
});

it.each([
  ['simple', 10, 0.2],
  ['biased', 2.5, 0.06],
])('simulates what the master equation says: %s, d = %f', (diffusion, d, lambda) => {
  const rules = { leaf_degree: 3, diffusion, d, lambda };
  const [exact] = runInMemory(sisStar, { parameters: { leaves: 50, ...rules } }).points;
  const parameters = { network: 'star', nodes: 51, ...rules, average: 20_000 };
  const [point] = runInMemory(sisNetwork, { parameters, replicas: 4 }).points;
  for (const name of ['lifespan', 'density', 'susceptibility'])
    expectAgreement(point, name, exact[name], 0, 0.015 * exact[name]);
});

it(
  'is the plain star if the leaves have no other links, in the contact process too',
  { tags: 'slow' },
  () => {
    const parameters = {
      network: 'star',
      nodes: 9,
      process: 'contact',
      d: 1,
      lambda: 2,
      average: 2e4,
    };
    const [plain] = runInMemory(sisNetwork, { parameters, replicas: 4 }).points;
    const [point] = runInMemory(sisNetwork, {
      parameters: { ...parameters, leaf_degree: 1 },
      replicas: 4,
    }).points;
    for (const name of ['lifespan', 'density', 'events'])
      expectAgreement(point, name, plain[name], plain[`${name}_se`], 0.01 * plain[name]);
  },
);

it('resumes a simulation from a snapshot to the same numbers', () => {
  const point = {
    network: 'star',
    nodes: 30,
    leaf_degree: 3,
    d: 1,
    lambda: 0.3,
    relax: 5,
    average: 64,
  };
  const shard = { points: [point], firstBlock: 0, blockCount: 1 };
  const tallyOf = (checkpoint) =>
    runShard(completeModel(sisNetwork), 1, shard, { checkpoint })[0].tally;
  let saved;
  const unbroken = tallyOf({
    offer: (share, state) => (saved ??= share > 0.5 ? state() : undefined),
  });
  const shares = [];
  expect(tallyOf({ saved, offer: (share) => shares.push(share) })).toEqual(unbroken);
  expect(shares[0]).toBeGreaterThan(0.5);
});
