import { expect, it } from 'vitest';
import { growth, solve } from '../../test/run.js';

/** SIR with its infected split in two stocks, so that the peak of their total has a closed form. */
const split = {
  stocks: { S: 990, A: 10, B: 0 },
  variables: { I: 'A + B' },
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
});

it.each(['map', 'rk4', 'rk45', 'stiff', 'gillespie', 'agents'])(
  "gives a copy of a stock that stock's results, also across an event, with %s",
  (solver) => {
    const definition = {
      ...split,
      variables: { I: 'A + B', copy: '1 * A' },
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
  };
  const [point] = solve(definition, { solver, record_every: 0 }, { replicas: 16 }).points;
  expect([point.peak_y, point.peak_time_y]).toEqual([
    expect.closeTo(3, 8),
    expect.closeTo(43.21, 6),
  ]);
});

it('passes over the times at which a variable has no value', () => {
  const definition = { ...growth(1), variables: { y: 'x / x', z: 'sqrt(-1 - x)' } };
  const [point] = solve(definition).points;
  expect(point).toMatchObject({ peak_y: 1, peak_z: NaN, peak_time_z: NaN });
});

it.each(['map', 'rk4', 'rk45', 'stiff', 'gillespie', 'agents'])(
  "puts the peak of a preset's constant total at the start, with %s",
  (solver) => {
    const [point] = solve('sir', { solver, N0: 500 }, { replicas: 16 }).points;
    expect(point).toMatchObject({ peak_N: expect.closeTo(500, 9), peak_time_N: 0 });
  },
);

it.each(['rk4', 'rk45', 'gillespie'])('follows a variable in t alone, with %s', (solver) => {
  const definition = { ...split, variables: { I: 'A + B', wave: 'sin(pi * t / 25)' } };
  const [point] = solve(definition, { solver, duration: 30 }, { replicas: 16 }).points;
  expect([point.peak_wave, point.peak_time_wave]).toEqual([
    expect.closeTo(1, 8),
    expect.closeTo(12.5, 3),
  ]);
});

it('renames the columns of a variable where a parameter or a stock has them', () => {
  const variables = { season: 'peak_season * x', time_x: '7' };
  const [point] = solve({ ...growth(0, 3), variables }, { peak_season: 2 }).points;
  expect(point).toMatchObject({ peak_season_: 6, peak_time_x: 0, peak_time_x_: 7 });
});
