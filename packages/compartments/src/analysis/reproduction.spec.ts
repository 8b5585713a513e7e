import { expect, it } from 'vitest';
import { load, solve } from '../../test/run.js';

const sir = (stocks, ...flows) => ({
  stocks: { V: 0, R: 0, ...stocks },
  flows: [
    { from: 'S', to: 'I', rate: '0.3 * S * I / 1000', infection: true },
    { from: 'V', to: 'I', rate: '0.03 * V * I / 1000', infection: true },
    { from: 'I', to: 'R', rate: '0.1 * I' },
    ...flows,
  ],
});
const NAIVE = { S: 990, I: 10 };

it.each([
  ['slow vaccination', sir(NAIVE, { from: 'S', to: 'V', rate: '1e-6 * S' }), 0.3, 3],
  ['a campaign that ends', sir(NAIVE, { from: 'S', to: 'V', rate: '0.01 * S * (t < 5)' }), 0.3, 3],
  ['slow births', sir(NAIVE, { to: 'S', rate: '1e-5 * (4000 - S)' }), 12, 3],
  [
    'waning protection',
    sir({ S: 90, I: 10, V: 900 }, { from: 'V', to: 'S', rate: '1e-5 * V' }),
    3,
    (3 * (90 + 0.1 * 900)) / 990,
  ],
  [
    'waning immunity',
    sir({ S: 90, I: 10, R: 900 }, { from: 'R', to: 'S', rate: '1e-5 * R' }),
    3,
    0.3,
  ],
])('shows the number at the start beside r0, and warns, under %s', (_, definition, r0, atStart) => {
  const { points, warnings } = solve(definition, { duration: 10 });
  expect(points[0].r0).toBeCloseTo(r0, 8);
  expect(points[0].r0_at_start).toBeCloseTo(atStart, 8);
  expect(warnings).toEqual([expect.stringContaining('r0 and r0_at_start differ')]);
});

it('keeps a vaccinated group apart from the susceptible, although immunity wanes into those', () => {
  const definition = sir({ S: 500, I: 0, V: 500 }, { from: 'R', to: 'S', rate: '0.01 * R' });
  expect(solve(definition, { duration: 1 }).points[0].r0).toBeCloseTo(1.65, 9);
});

it.each(['rk45', 'gillespie'])('does not warn where the two are close, with %s', (solver) => {
  const { points, warnings } = solve(sir({ S: 940, I: 10, R: 50 }), { solver, duration: 10 });
  expect(points).toMatchObject([
    { r0: expect.closeTo(3, 9), r0_at_start: expect.closeTo(2.85, 9) },
  ]);
  expect(warnings).toEqual([]);
});

it('says in a note and in the column, but not in a warning, that r0 has the seasonal rates of t = 0', () => {
  const modelOf = (definition) => load(JSON.stringify({ model: 'compartments', definition })).model;
  const { points, warnings } = solve('seirs-cosine', { duration: 1, epsilon: [0, 0.4] });
  expect(points.map(({ r0 }) => r0)).toEqual([expect.closeTo(1.25, 2), expect.closeTo(1.75, 2)]);
  expect(warnings).toEqual([]);
  expect(modelOf('seirs-cosine').notes).toEqual([expect.stringContaining('as they are at t = 0')]);
  expect(modelOf('seirs-cosine').tables.points.r0.description).toContain('rates of t = 0');
  expect(modelOf('seirs').notes).toEqual([]);
});
