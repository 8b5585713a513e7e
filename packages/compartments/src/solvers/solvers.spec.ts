import { mean, scatterOverError, standardDeviation } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { growth, solve } from '../../test/run.js';
import { findPeaks } from '../analysis/peaks.js';

it('has an error of the fourth order in rk4, also with a season and a step on its grid', () => {
  const definition = growth('x * (cos(t) + if(t >= 2, 0.5, 0))', 1);
  const { points } = solve(definition, { solver: 'rk4', dt: [0.025, 0.05, 0.1], duration: 4 });
  const [fine, middle, coarse] = points.map(({ final_x }) =>
    Math.abs(final_x - Math.exp(Math.sin(4) + 1)),
  );
  expect(Math.log2(coarse / middle)).toBeCloseTo(4, 0);
  expect(Math.abs(Math.log2(middle / fine) - 4)).toBeLessThan(0.15);
});

it('ends at the duration, and keeps decimal times, where the step does not fit', () => {
  const { series } = solve(growth(1), { solver: 'rk4', dt: 0.3, duration: 2.5 });
  expect(series.map(({ t }) => t)).toEqual([0, 1.2, 2.4, 2.5]);
  expect(series.at(-1).x).toBeCloseTo(2.5, 12);
  expect(
    solve(growth('t >= 0.3'), { solver: 'map', dt: 0.1, duration: 0.5 }).series.map(({ t, x }) => [
      t,
      x,
    ]),
  ).toEqual([
    [0, 0],
    [0.1, 0],
    [0.2, 0],
    [0.3, 0],
    [0.4, 0.1],
    [0.5, 0.2],
  ]);
});

it.each([
  ['if(20.25 <= t < 20.251, 1000, 0)', 1],
  ['1000 * (abs(t - 700.5) < 0.0005)', 1],
  ['(t - 30.5)^2 < 1e-4', 0.02],
  ['46.5 <= mod(t, 365) < 46.6', 0.3],
  ['cos(2 * pi * (t + 0.3) / 100) > cos(pi / 1e4)', 0.1],
  ['pulse(t) + (t - t > 0)', 0.5],
  ['floor(t / 400)', 800],
])('does not step over %s with an adaptive solver', (rate, total) => {
  const tables = { pulse: { x: [0, 80.4, 80.5], y: [0, 5, 0], steps: true } };
  const { points } = solve(
    { ...growth(rate), tables },
    { solver: ['rk45', 'stiff'], dt: 1000, duration: 1000, record_every: 0 },
  );
  for (const { final_x } of points) expect(final_x).toBeCloseTo(total, 6);
});

it('follows a rate that jumps with a stock', () => {
  expect(solve(growth('if(x < 1, 1, 3)'), { duration: 2 }).points[0].final_x).toBeCloseTo(4, 6);
});

it.each(['map', 'rk4', 'rk45', 'stiff', 'gillespie', 'agents'])(
  'marks only the point that divides by zero, with %s',
  (solver) => {
    const { points, warnings } = solve(growth('5 / k', 1), { solver, k: [0, 1], duration: 3 });
    expect(points).toMatchObject([
      { diverged: 1, final_x: NaN },
      { diverged: 0, final_x: expect.closeTo(16, -0.3) },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/diverged.*1 point: k=0/)]);
  },
);

it('keeps the course up to a blow-up, and nothing after it', () => {
  const { series, points } = solve('hyper-exponential', { duration: 22, record_every: 3 });
  expect(points[0].diverged).toBe(1);
  expect(series.map(({ x }) => Number.isFinite(x))).toEqual([...Array(7).fill(true), false, false]);
});

it.each(['map', 'rk4', 'rk45', 'stiff'])('clamps only when asked, with %s', (solver) => {
  const { points } = solve(growth(-1, 2), { solver, clamp: [false, true], duration: 5 });
  expect(points).toMatchObject([
    { final_x: expect.closeTo(-3, 9), negative: 1 },
    { final_x: 0, negative: 0 },
  ]);
});

it.each(['gillespie', 'agents'])(
  'tends to the equations as the population grows, with %s',
  (solver) => {
    const gap = (N0) => {
      const point = { N0, I0: N0 / 100, duration: 12 };
      const [exact] = solve('sir', point).points;
      const [noisy] = solve(
        'sir',
        { ...point, solver, dt: 0.002 },
        { replicas: N0 > 1000 ? 48 : 2048 },
      ).points;
      return Math.abs(noisy.final_I / exact.final_I - 1);
    };
    expect(gap(100)).toBeGreaterThan(0.1);
    expect(gap(100_000)).toBeLessThan(0.003);
  },
);

it.each(['gillespie', 'agents'])(
  'gives true errors for births and deaths that start on day 2, with %s',
  (solver) => {
    const definition = {
      stocks: { x: 30 },
      flows: [
        { to: 'x', rate: 'if(t >= 2, 10, 0)' },
        { to: 'x', rate: '-0.5 * x' },
      ],
    };
    const rows = Array.from(
      { length: 60 },
      (_, seed) => solve(definition, { solver, duration: 4 }, { seed }).points[0],
    );
    const kept = (time) => (solver === 'agents' ? 0.95 ** (10 * time) : Math.exp(-0.5 * time));
    const values = rows.map(({ final_x }) => final_x);
    expect(Math.abs(mean(values) - 30 * kept(4) - 20 * (1 - kept(2)))).toBeLessThan(
      (4 * standardDeviation(values)) / Math.sqrt(60),
    );
    expect(Math.abs(scatterOverError(rows, 'final_x') - 1)).toBeLessThan(0.3);
  },
);

it('warns of a step in which more would leave than there are, and loses nobody', () => {
  const { points, warnings } = solve('sir', { solver: 'agents', dt: 1, gamma: 3 });
  expect(points[0].final_S + points[0].final_I + points[0].final_R).toBe(1000);
  expect(warnings).toEqual([expect.stringContaining('lower dt')]);
});

it('finds peaks by the rules of SciPy', () => {
  const values = Float64Array.of(3, 1, 5, 5, 5, 5, 4, 6, 0, 2, 1, 9, 9);
  expect(findPeaks(values, {})).toMatchObject([
    { index: 3, prominence: 1 },
    { index: 7, prominence: 5 },
    { index: 9, prominence: 1 },
  ]);
  const indices = (rules) => findPeaks(values, rules).map(({ index }) => index);
  expect(
    [{ height: 5 }, { distance: 3 }, { distance: 4.5 }, { prominence: 2 }].map(indices),
  ).toEqual([[3, 7], [3, 7], [7], [7]]);
});
