import { scatterOverError } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { solve } from '../../test/run.js';

const SIR = {
  stocks: { S: 199, I: 1, R: 0 },
  variables: { N: 'S + I + R', incidence: '0.3 * S * I / N' },
  flows: [
    { from: 'S', to: 'I', rate: 'incidence', infection: true },
    { from: 'I', to: 'R', rate: '0.1 * I' },
  ],
};
const outbreaks = (peaks, more = {}, parameters = {}) =>
  solve(
    SIR,
    { solver: 'gillespie', duration: 100, ...parameters },
    { analysis: { peaks }, replicas: 512, ...more },
  );

it.each([
  ['incidence', (row) => row.incidence],
  ['0.3 * S * I / N', (row) => row.incidence],
  ['7 * incidence + I', (row) => 7 * row.incidence + row.I],
  ['100 * I / N', (row) => row.I / 2],
])('finds the peak of the mean of %s', (of, valueOf) => {
  const { peaks, series, warnings } = outbreaks({ of, prominence: 1 });
  const top = series.reduce((best, row) => (valueOf(row) > valueOf(best) ? row : best));
  expect(peaks).toMatchObject([{ t: top.t, value: expect.closeTo(valueOf(top), 10) }]);
  expect(warnings).toEqual([]);
});

it('warns that an expression of the means is not its mean', () => {
  expect(outbreaks({ of: 'S * I', prominence: 100 }).warnings).toEqual([
    expect.stringContaining('make it a variable'),
  ]);
});

it('gives a peak errors that match its scatter over seeds', { tags: 'slow' }, () => {
  const runs = Array.from({ length: 60 }, (_, seed) =>
    outbreaks({ of: 'incidence', prominence: 1 }, { seed, replicas: 256 }, { record_every: 0.5 }),
  );
  const ratioOf = (table, column) =>
    scatterOverError(
      runs.map((run) => run[table][0]),
      column,
    );
  for (const column of ['t', 'value', 'prominence'])
    expect(Math.abs(ratioOf('peaks', column) - 1), column).toBeLessThan(0.3);
  for (const column of ['peak_I', 'peak_time_I'])
    expect(Math.abs(ratioOf('points', column) - 1), column).toBeLessThan(0.3);
});

it('warns of peaks that are only noise', () => {
  const parameters = { solver: 'gillespie', N0: 100, I0: 60 };
  const { peaks, warnings } = solve('sis', parameters, { analysis: { peaks: { of: 'I' } } });
  expect(peaks.length).toBeGreaterThan(5);
  expect(warnings).toEqual([expect.stringContaining('may be noise')]);
});

it("finds no peaks in a solver's ripples", () => {
  const parameters = { beta: 30, gamma: 10, duration: 50 };
  expect(solve('sis', parameters, { analysis: { peaks: { of: 'I' } } }).peaks).toBeUndefined();
});

it('warns of a peak that falls between the rows', () => {
  const { warnings } = solve('sir', { beta: 30, gamma: 5 }, { analysis: { peaks: { of: 'I' } } });
  expect(warnings).toEqual([expect.stringContaining('Lower record_every')]);
});
