import { expectAgreement } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { diffuse, solve } from '../../test/run.js';

const inflow = (rate, more = {}) => ({ stocks: { u: 0 }, flows: [{ to: 'u', rate }], ...more });
const totals = ({ points }) => points.map((point) => point.final_u ?? point.mean_u);

// Each has the width w, and the area 1 between t = 0 and 100.
const PULSES = [
  ['a Gaussian', 'exp(-((t - 50.55) / w)^2) / (w * sqrt(pi))'],
  ['a Gaussian in the very middle', 'exp(-(t - 50)^2 / (2 * w^2)) / (w * sqrt(2 * pi))'],
  ['a Gaussian on a slope', 't / 1e4 + exp(-((t - 7.77) / w)^2) / (2 * w * sqrt(pi))'],
  ['a Gaussian every ten days', 'exp(-((mod(t, 10) - 3.33) / w)^2) / (10 * w * sqrt(pi))'],
  ['a Gaussian around a stock', 'exp(-((t - centre) / w)^2) / (w * sqrt(pi))'],
  ['a triangle', 'max(0, 1 - abs(t - 50.55) / w) / w'],
  ['two smooth steps', '(tanh((t - 50.55) / w + 2) - tanh((t - 50.55) / w - 2)) / (8 * w)'],
  ['a dose that fades', 'if(t > 50.55, exp(-(t - 50.55) / w) / w, 0)'],
  ['a rectangle', '(50.55 <= t < 50.55 + w) / w'],
  ['a table', 'tent((t - 50.55) / w) / w'],
];

describe.each(PULSES)('%s', (_, shape) => {
  const definition = {
    stocks: { u: 0, centre: 61.23 },
    variables: { pulse: shape },
    flows: [{ to: 'u', rate: '5000 * pulse' }],
    tables: { tent: { x: [-1, 0, 1], y: [0, 1, 0] } },
  };
  const w = [1e-5, 0.01, 0.1];

  it.each([
    ['rk45', 1e-6, () => solve(definition, { w })],
    ['stiff', 1e-6, () => solve(definition, { w: w[0], solver: 'stiff', record_every: 0 })],
    ['rk4', 5e-4, () => solve(definition, { w, solver: 'rk4' })],
    ['a grid', 1e-3, () => diffuse(definition, { w, size: 4, seeds: 0 })],
  ])('has its area with %s', (_, error, run) => {
    const tables = run();
    for (const total of totals(tables)) expect(Math.abs(total / 5000 - 1)).toBeLessThan(error);
    expect(tables.warnings).toEqual([]);
  });

  it('has its area with gillespie', () => {
    const { points } = solve(definition, { w: 0.001, solver: 'gillespie' }, { replicas: 128 });
    expectAgreement(points[0], 'final_u', 5000);
  });

  it.each(['map', 'agents'])('is warned of where it is narrower than a step of %s', (solver) => {
    const { points, warnings } = solve(
      definition,
      { w: [0.01, 2], solver, dt: 0.1 },
      { replicas: 16 },
    );
    expect(points.map(({ missed_pulse }) => missed_pulse)).toEqual([1, 0]);
    expect(warnings).toContainEqual(expect.stringContaining('too narrow for steps of dt'));
  });
});

it.each([
  ['too narrow to follow', 'exp(-((t - 50.55) / 1e-12)^2)', {}],
  ['a rectangle narrower than the rounding of t', '(50.55 <= t < 50.55 + 1e-13) / 1e-13', {}],
  ['a rectangle whose ends are one double', '(50 <= t < 50 + 1e-20) / 1e-20', { solver: 'rk4' }],
  ['of no length', '20 <= t <= 20', {}],
  ['between two steps', 't == 0.35', { solver: 'map', dt: 0.1 }],
  ['between every other pair of steps', 'mod(t, 0.25) == 0', { solver: 'map', dt: 0.1 }],
  ['a step and a half long', '20 <= t < 21.5', { solver: 'map' }],
])('warns of a pulse that is %s', (_, rate, settings) => {
  expect(solve(inflow(rate), settings).warnings).toEqual([expect.stringContaining('pulse')]);
});

it("gives rk4 the derivative by a jump's time", () => {
  const analysis = { sensitivity: { of: 'final_u' } };
  const { sensitivity } = solve(
    inflow('3 * (t > start)'),
    { start: 20, solver: 'rk4' },
    { analysis },
  );
  expect(sensitivity[0].derivative).toBeCloseTo(-3, 6);
});

it('gives no derivative by the time of a narrow pulse where rk4 cannot tell it', () => {
  const definition = inflow('dose * exp(-((t - start) / 0.01)^2) / (0.01 * sqrt(pi))');
  const { sensitivity } = solve(
    definition,
    { dose: 3, start: 50.55, solver: ['rk4', 'rk45'] },
    { analysis: { sensitivity: { of: 'final_u' } } },
  );
  expect(sensitivity.map(({ derivative }) => derivative)).toEqual([
    expect.closeTo(1, 3),
    NaN,
    expect.closeTo(1, 6),
    expect.closeTo(0, 5),
  ]);
});

// In step n the time is n/10, so whole numbers give the right answer.
it.each([
  ['mod(t, 0.1) == 0', () => true],
  ['mod(t, 0.2) == 0', (n) => n % 2 === 0],
  ['mod(t, 0.3) == 0', (n) => n % 3 === 0],
  ['not mod(t, 0.7)', (n) => n % 7 === 0],
  ['mod(t - 0.1, 0.3) == 0', (n) => n % 3 === 1],
  ['mod(t, 0.3) == 0.2', (n) => n % 3 === 2],
  ['mod(t, 0.7) < 0.3', (n) => n % 7 < 3],
  ['mod(t + 2020, 0.3) >= 0.1', (n) => (n + 20_200) % 3 >= 1],
  ['t / 0.3 == floor(t / 0.3)', (n) => n % 3 === 0],
  ['t == 0.1 + 0.2', (n) => n === 3],
  ['t >= 3 * 0.1', (n) => n >= 3],
  ['3 * t > 0.3', (n) => n > 1],
  ['floor(t / 0.1)', (n) => n],
  ['ceil(t / 0.3)', (n) => Math.ceil(n / 3)],
  ['shift(mod(t, 0.6))', (n) => n % 6 >= 2],
])('reads %s as exact decimals would, in each step of a map', (test, expected) => {
  const tables = { shift: { x: [0, 0.2], y: [0, 1], steps: true } };
  const definition = inflow('test', { variables: { test }, tables });
  const { series, points, warnings } = solve(definition, { solver: 'map', dt: 0.1, duration: 200 });
  const values = series.map((_, n) => Number(expected(n)));
  expect(series.map((row) => row.test + 0)).toEqual(values);
  expect(10 * points[0].final_u).toBeCloseTo(
    values.slice(0, -1).reduce((a, b) => a + b),
    4,
  );
  expect(warnings).toEqual([]);
});

it.each(['map', 'rk4', 'rk45'])('gives one dose in each period of 1/7, with %s', (solver) => {
  const tables = solve(inflow('100 * (mod(t, 1/7) < 0.01)'), { solver, dt: 0.01, duration: 30 });
  expect(totals(tables)).toEqual([expect.closeTo(210, 6)]);
  expect(tables.warnings).toEqual([]);
});

it('gives agents their doses on whole steps', () => {
  const parameters = { solver: 'agents', duration: 3 };
  expectAgreement(
    solve(inflow('1000 * (mod(t, 0.3) == 0)'), parameters).points[0],
    'final_u',
    1000,
  );
});

it.each(['mod(t, 7) == 0', 't - 1 == 20', 'not mod(t, 7)', 'sin(t) == 0'])(
  'refuses %s where the time is continuous',
  (test) => {
    for (const solver of ['rk4', 'rk45', 'gillespie'])
      expect(() => solve(inflow(test), { solver })).toThrow(/only for an instant/);
    expect(() => diffuse(inflow(test), { size: 4, seeds: 0 })).toThrow(/only for an instant/);
  },
);

it('takes an equality that holds for a span of time', () => {
  const tables = solve(inflow('(mod(floor(t), 7) == 0) + (max(0, t - 5) == 0)'), { duration: 70 });
  expect(totals(tables)).toEqual([expect.closeTo(15, 8)]);
  expect(tables.warnings).toEqual([]);
});

it('does not warn of a span whose length is set to zero', () => {
  const tables = solve(inflow('1000 * (20 <= t < 20 + length)'), { length: [0, 2] });
  expect(totals(tables)).toEqual([0, expect.closeTo(2000, 6)]);
  expect(tables.warnings).toEqual([]);
});

// Each has the width w in the stock z, and the area 1.
describe.each([
  'exp(-((z - 50.55) / w)^2) / (w * sqrt(pi))',
  '(50.55 <= z < 50.55 + w) / w',
  'max(0, 1 - abs(z - 50.55) / w) / w',
])('the pulse %s', (rate) => {
  const setOffBy = (change) => ({
    stocks: { u: 0, z: 1 },
    flows: [
      { to: 'z', rate: change },
      { to: 'u', rate },
    ],
  });
  const w = [1e-4, 0.01];

  it.each([
    ['rk45', 1e-6, () => solve(setOffBy(2), { w })],
    ['rk4', 5e-4, () => solve(setOffBy(2), { w, solver: 'rk4' })],
    ['a grid', 1e-3, () => diffuse(setOffBy(2), { w, size: 4, seeds: 0 })],
  ])('has its area where z is a clock, with %s', (_, error, run) => {
    const tables = run();
    for (const total of totals(tables)) expect(Math.abs(2 * total - 1)).toBeLessThan(error);
    expect(tables.warnings).toEqual([]);
  });

  it('has its area where z grows exponentially, with rk45', () => {
    const tables = solve(setOffBy('z / 20'), { w: [1e-4, 0.001] });
    for (const total of totals(tables)) expect((total * 50.55) / 20).toBeCloseTo(1, 4);
    expect(tables.warnings).toEqual([]);
  });

  it('is warned of where z grows exponentially and the steps of rk4 are too long', () => {
    const { points, warnings } = solve(setOffBy('z / 20'), { w: [...w, 10], solver: 'rk4' });
    expect(points.map(({ missed_pulse }) => missed_pulse)).toEqual([1, 1, 0]);
    expect(warnings).toContainEqual(expect.stringContaining('lower dt or use rk45'));
  });
});

it('lets a clock stop at zero under clamp, and tick at random with gillespie', () => {
  const flows = [
    { from: 'z', rate: 1 },
    { to: 'u', rate: 'z' },
  ];
  const countdown = { stocks: { u: 0, z: 10 }, flows };
  expect(solve(countdown, { clamp: true, duration: 20, dt: 0.01 }).points[0].final_u).toBeCloseTo(
    50,
    0,
  );
  // The variance of u is the sum of k + k² over the ten waits.
  const [point] = solve(countdown, { solver: 'gillespie' }).points;
  expect(Math.abs(point.final_u - 55)).toBeLessThan(3 * Math.sqrt(440 / 256));
});

it('warns of a rectangle in a stock whose edges rk45 cannot place', () => {
  const flows = [
    { to: 'z', rate: 'z / 20' },
    { to: 'u', rate: '(50.55 <= z < 50.55 + w) / w' },
  ];
  const { points } = solve({ stocks: { u: 0, z: 1 }, flows }, { w: [1e-11, 1e-8, 0.01] });
  expect(points.map(({ missed_pulse }) => missed_pulse)).toEqual([1, 1, 0]);
});
