import { expect, it } from 'vitest';
import { growth, solve } from '../../test/run.js';

/** SIR with its infected split in two stocks, so that the peak of their total has a closed form. */
const split = {
  stocks: { S: 990, A: 10, B: 0 },
  variables: { I: 'A + B', unlisted: '2 * I' },
  outcomes: ['I'],
  flows: [
    { from: 'S', to: 'A', rate: 'S * I / 1000' },
    { from: 'A', to: 'B', rate: '0.3 * A' },
    { from: 'A', rate: '0.25 * A' },
    { from: 'B', rate: '0.25 * B' },
  ],
};

it.each([
  ['rk45', 7],
  ['stiff', 7],
  ['rk4', 3],
])('finds the peak of a total between the rows, with %s', (solver, digits) => {
  const [point] = solve(split, { solver, duration: 30, record_every: 0 }).points;
  expect(point.peak_I / (750 - 250 * Math.log(990 / 250))).toBeCloseTo(1, digits);
  expect(point.peak_time_I).toBeGreaterThan(point.peak_time_A);
  expect(point.final_I).toBe(point.final_A + point.final_B);
  expect(point).not.toHaveProperty('peak_unlisted');
});

it.each(['map', 'rk4', 'rk45', 'stiff', 'gillespie', 'agents'])(
  "gives a copy of a stock that stock's results, also across an event, with %s",
  (solver) => {
    const definition = {
      ...split,
      variables: { I: 'A + B', copy: '1 * A' },
      outcomes: 'copy',
      events: [{ at: 'time', set: { A: '2 * A' } }],
    };
    const settings = { solver, time: [2, 7], duration: 20 };
    const { points, outcomes = [] } = solve(definition, settings, { replicas: 16 });
    for (const row of [...points, ...outcomes])
      for (const column of ['final', 'peak', 'peak_time'])
        expect(row[`${column}_copy`]).toBeCloseTo(row[`${column}_A`], 6);
  },
);

it.each(['rk45', 'stiff', 'gillespie'])('sees a narrow peak in t, with %s', (solver) => {
  const definition = {
    ...growth(0, 3),
    variables: { y: 'x * exp(-((t - 43.21) / 0.01)^2)' },
    outcomes: ['y'],
  };
  const [point] = solve(definition, { solver, record_every: 0 }, { replicas: 16 }).points;
  expect([point.peak_y, point.peak_time_y]).toEqual([
    expect.closeTo(3, 8),
    expect.closeTo(43.21, 6),
  ]);
});

it('passes over the times at which a variable has no value', () => {
  const definition = { ...growth(1), variables: { y: 'x / x', z: 'sqrt(-1 - x)' } };
  const [point] = solve({ ...definition, outcomes: ['y', 'z'] }).points;
  expect(point).toMatchObject({ peak_y: 1, peak_z: NaN, peak_time_z: NaN });
});

it('refuses a name that is no variable', () => {
  expect(() => solve({ ...split, outcomes: ['unlistd'] })).toThrow(/no variable.*unlisted/);
});
