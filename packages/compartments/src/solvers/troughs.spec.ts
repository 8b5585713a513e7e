// The references are from SciPy's DOP853 on the logarithms of the infected stocks, at a tolerance of 10⁻¹³.
import { expect, it } from 'vitest';
import { diffuse, growth, solve } from '../../test/run.js';

const measles = (N, infection = `400 * S * I / ${N}`) => ({
  stocks: { S: 0.99999 * N, I: 0.00001 * N, R: 0 },
  flows: [
    { from: 'S', to: 'I', rate: infection, infection: true },
    { from: 'I', to: 'R', rate: '50 * I' },
    { to: 'S', rate: `mu * ${N}` },
    ...['S', 'I', 'R'].map((from) => ({ from, rate: `mu * ${from}` })),
  ],
});

it.each([
  ['individuals', 1e6, {}],
  ['shares', 1, {}],
  ['individuals, by stiff', 1e6, { solver: 'stiff' }],
  ['individuals, by rk4', 1e6, { solver: 'rk4', dt: 1e-4 }],
])('follows a trough of 10⁻¹⁰⁸ and the wave after it, in %s', (_, N, settings) => {
  const { points, warnings } = solve(measles(N), { mu: 0.0125, duration: [20, 40], ...settings });
  const [during, after] = points.map(({ final_S, final_I }) => [final_S / N, final_I / N]);
  expect(during[0]).toBeCloseTo(0.22061030527, 8);
  expect(during[1] / 1.876067815e-36).toBeCloseTo(1, 5);
  expect(after[0]).toBeCloseTo(0.13613726189, 8);
  expect(after[1] / 3.577353452e-20).toBeCloseTo(1, 5);
  expect(warnings).toEqual([]);
});

it('follows that trough on a grid', () => {
  const { points } = diffuse(measles(1e6), { mu: 0.0125, duration: 40, size: 4, seeds: 0 });
  expect(points[0].mean_S / 136137.26).toBeCloseTo(1, 4);
  expect(Math.abs(points[0].mean_I / 3.577353452e-14 - 1)).toBeLessThan(0.03);
});

it('follows a latent stage through a trough of 10⁻²⁷⁵', () => {
  const definition = {
    stocks: { S: 0.99998, E: 1e-5, I: 1e-5 },
    flows: [
      { from: 'S', to: 'E', rate: '400 * S * I', infection: true },
      { from: 'E', to: 'I', rate: '40 * E' },
      { from: 'I', rate: '50.003 * I' },
      { from: 'E', rate: '0.003 * E' },
      { to: 'S', rate: '0.003 * (1 - S)' },
    ],
  };
  const [point] = solve(definition, { duration: 110 }).points;
  expect(point.final_S).toBeCloseTo(0.0680678877, 7);
  expect(point.final_I / 1.62184111e-50).toBeCloseTo(1, 4);
});

// u = exp(t²/2 − ct) falls to exp(−c²/2), and is back at 1 when t = 2c.
const valley = { stocks: { u: 1 }, flows: [{ to: 'u', rate: '(t - c) * u' }] };

it('comes back from 10⁻³⁰⁵', () => {
  const { points, warnings } = solve(valley, { c: 37.5, duration: 75 });
  expect(points[0].final_u).toBeCloseTo(1, 4);
  expect(warnings).toEqual([]);
});

it.each([
  ['rk45', () => solve(valley, { c: 40, duration: 80 })],
  ['stiff', () => solve(valley, { c: 40, duration: 80, solver: 'stiff', tolerance: 1e-6 })],
  ['rk4', () => solve(valley, { c: 40, duration: 80, solver: 'rk4', dt: 0.005 })],
  ['map', () => solve(valley, { c: 40, duration: 80, solver: 'map', dt: 0.001, record_every: 0 })],
  ['a grid', () => diffuse(valley, { c: 40, duration: 80, size: 4, seeds: 0 })],
])('warns of a wave that is lost below the smallest double, with %s', (_, run) => {
  const { points, warnings } = run();
  expect(points[0].lost_trough).toBe(1);
  expect(warnings).toEqual([expect.stringContaining('trough too deep')]);
});

it('does not warn of an infection that is over for good', () => {
  const parameters = { duration: 8000, record_every: 0, solver: ['map', 'rk4', 'rk45'] };
  const { points, warnings } = solve('seir', parameters);
  expect(points.map(({ final_I }) => final_I)).toEqual([0, 0, 0]);
  expect(warnings).toEqual([]);
  const decay = { stocks: { u: 1 }, flows: [{ from: 'u', rate: 'u' }] };
  expect(diffuse(decay, { duration: 2000, size: 4, seeds: 0 })).toMatchObject({
    points: [{ mean_u: 0 }],
    warnings: [],
  });
});

it.each([
  ['1 - exp(-x)', 1],
  ['1 - 0.5^x', Math.LN2],
  ['tanh(x)', 1],
  ['sinh(x)', 1],
])('keeps the digits of %s where x is tiny', (rate, slope) => {
  const [point] = solve(growth(rate, 1e-100), { duration: 10 }).points;
  expect(point.final_x / (1e-100 * Math.exp(10 * slope))).toBeCloseTo(1, 6);
});

it('follows stocks that start at zero, cross it, or are fed by rounding alone', () => {
  const stages = Array.from({ length: 16 }, (_, i) => `x${i}`);
  const chain = {
    stocks: Object.fromEntries(stages.map((name, i) => [name, Number(i === 0)])),
    flows: stages.slice(1).map((to, i) => ({ from: stages[i], to, rate: stages[i] })),
  };
  // Poisson's chance of 14 events where 1 is expected.
  const [last] = solve(chain, { duration: 1 }).points;
  expect(last.final_x14 * Math.E * 87_178_291_200).toBeCloseTo(1, 6);

  const flows = [
    { to: 'x', rate: '-y' },
    { to: 'y', rate: 'x' },
    { to: 'z', rate: '1 - x^2 - y^2 - z' },
  ];
  const [point] = solve({ stocks: { x: 1, y: 0, z: 0 }, flows }, { duration: 100 }).points;
  expect([point.final_x, point.final_z]).toEqual([
    expect.closeTo(Math.cos(100), 6),
    expect.closeTo(0, 6),
  ]);
  expect(point.lost_trough).toBe(0);
});

it('finds the Lyapunov exponent of a cycle with deep troughs', () => {
  // ln I swings by 100, and a deviation of it dies out at the mean rate at which I crowds itself: 0.05.
  const births = '(0.05 + 50 * sin(t)) * I';
  const definition = {
    stocks: { S: 0.9, I: 0.1, R: 0.5 },
    flows: [
      { from: 'S', to: 'I', rate: `${births} - 100 * I^2` },
      { from: 'S', to: 'R', rate: 'S - R' },
    ],
  };
  // From one crest of I to the twentieth after it.
  const settings = { solver: 'rk4', dt: 0.002, duration: 254.47, record_every: 0 };
  const analysis = { attractor: { of: 'I', discard: 128.806 } };
  const [row] = solve(definition, settings, { analysis }).attractor;
  expect(row).toMatchObject({ period: 1, lyapunov: expect.closeTo(-0.05, 2) });
});

const byDifference = {
  stocks: { S: 999_990, R: 0 },
  variables: { I: '1e6 - S - R' },
  flows: [
    { from: 'S', rate: '400 * S * I / 1e6 + mu * S' },
    { to: 'S', rate: 'mu * 1e6' },
    { to: 'R', rate: '50 * I - mu * R' },
  ],
};

it.each([{}, { solver: 'rk4', dt: 1e-3 }, { solver: 'map', dt: 1e-4, record_every: 0 }])(
  'warns of a trough in a difference only once a wave could grow from it, with %o',
  (settings) => {
    const early = solve(byDifference, { mu: [0.0125, 10], duration: 5, ...settings });
    expect(early.warnings).toEqual([]);
    const late = solve(byDifference, { mu: 0.0125, duration: 20, ...settings });
    expect(late.points[0].lost_trough).toBe(1);
    expect(late.warnings).toContainEqual(expect.stringContaining('make it a stock'));
  },
);

it('warns of a difference that rounding holds at zero through the next season', () => {
  const definition = {
    stocks: { S: 0.9 },
    variables: { I: '1 - S' },
    flows: [{ from: 'S', rate: 'if(t < 100, 0.5, 2) * S * I - I' }],
  };
  const { warnings } = solve(definition, { duration: 200, solver: 'rk4' });
  expect(warnings).toEqual([expect.stringContaining('make it a stock')]);
});

it('does not warn of a difference that vanishes at a stable state', () => {
  const settings = { duration: 1000, solver: ['map', 'rk4', 'rk45'] };
  for (const preset of ['verhulst', 'allee']) expect(solve(preset, settings).warnings).toEqual([]);
});
