import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { loadCampaign } from '@episweep/study';
import { tablesOf } from '@episweep/study/test';
import { describe, expect, it } from 'vitest';
import { compartments } from '../index.js';

const csv = (header, rows) => [header, ...rows].join('\n');

/** The tables of a fit with few starts, and as `told` what reading the campaign said. */
function fit(definition, parameters, data, keys, settings) {
  const told = [];
  const tell = (message) => told.push(message);
  const campaign = {
    model: 'compartments',
    definition,
    parameters,
    fit: { data: 'd.csv', starts: 6, ...keys },
  };
  const path = join(scratch({ 'd.csv': data }), 'c.json');
  const text = JSON.stringify(campaign, null, 1);
  const options = { catalogue: [compartments], text, settings, warn: tell, note: tell };
  return { ...tablesOf(loadCampaign(path, options)), told };
}

const IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];
const SCHOOL = csv(
  't,in_bed',
  IN_BED.map((count, i) => `${i + 1},${count}`),
);
const BOUNDS = { beta: [0.17, 17], gamma: [0.044, 4.4] };

const school = (keys, parameters, data = SCHOOL) =>
  fit('sir', { N0: 763, ...parameters }, data, { observe: { in_bed: 'I' }, free: BOUNDS, ...keys });

const statuses = ({ fit }) => fit.map(({ status }) => status);

// The values are SciPy's.
describe('the boarding school', () => {
  it.each([
    ['normal', [1.66923, 0.0257, 0.44345, 0.0156, 3.764, 0.123], [1.6158, 1.7249], 'good'],
    ['poisson', [1.68944, 0.0153, 0.47612, 0.011, 3.548, 0.079], [1.6598, 1.7197], 'overdispersed'],
  ])('with %s noise', (noise, values, interval, status) => {
    const { fit, residuals, points, warnings } = school({ noise });
    expect(fit.map(({ parameter }) => parameter)).toEqual(['beta', 'gamma', 'r0']);
    fit.forEach(({ value, value_se }, i) => {
      expect(value / values[2 * i]).toBeCloseTo(1, i < 2 ? 4 : 3);
      expect(value_se / values[2 * i + 1]).toBeCloseTo(1, 2);
    });
    for (const [i, end] of [fit[0].low, fit[0].high].entries())
      expect(Math.abs(end - interval[i])).toBeLessThan(0.02 * values[1]);
    expect(fit[0].status).toBe(status);
    expect(points).toMatchObject([{ beta: fit[0].value, duration: 14 }]);
    const squares = residuals.reduce((sum, row) => sum + (row.observed - row.fitted) ** 2, 0);
    if (noise === 'normal') expect([squares, warnings]).toEqual([expect.closeTo(4121.94, 2), []]);
    else {
      expect(fit[0].log_likelihood).toBeCloseTo(-76.2891, 4);
      expect(warnings).toEqual([expect.stringContaining('62.3 on 12')]);
    }
  });

  it('takes dates, of which the first is one interval after t = 0', () => {
    const rows = IN_BED.map(
      (count, i) => `${new Date(Date.UTC(1978, 0, 22 + i)).toISOString()},${count}`,
    );
    const { fit, residuals, notes } = school({}, {}, csv('date,in_bed', rows));
    expect(fit[0].value).toBeCloseTo(1.66923, 4);
    expect(residuals[0]).toMatchObject({ t: 1, date: '1978-01-22' });
    expect(notes[0]).toMatch(/^d.csv:2: .*initial stocks are those of 1978-01-21/);
  });

  it('names the defaults that it holds fixed', () => {
    const { notes } = school({ free: { beta: [0.17, 17] }, starts: 2 }, { solver: 'rk4' });
    expect(notes).toEqual([expect.stringMatching(/defaults: (?!.*(N0|beta|dt)).*gamma = /)]);
  });

  it('gives an r0 that depends on no free parameter as exact', () => {
    const { fit } = school({ free: { I0: [0.01, 100] }, starts: 3 }, { beta: 1.7, gamma: 0.5 });
    expect(fit[1]).toMatchObject({ value: expect.closeTo(3.4, 12), value_se: 0, status: 'good' });
  });

  it('goes on past starts at which a map diverges', () => {
    const free = { beta: [0.01, 100], gamma: [0.01, 100] };
    const [wide, narrow] = [free, { beta: [1, 3], gamma: [0.2, 0.8] }].map(
      (bounds) => school({ free: bounds }, { solver: 'map' }).fit[0].value,
    );
    expect(wide).toBeCloseTo(narrow, 5);
  });
});

/** A → B → nothing, whose closed form is known. */
const CHAIN = {
  stocks: { A: 1000, B: 0 },
  flows: [
    { from: 'A', to: 'B', rate: 'a * A' },
    { from: 'B', rate: 'b * B' },
  ],
};
const inA = (t) => 1000 * Math.exp(-0.3 * t);
const inB = (t) => 1500 * (Math.exp(-0.1 * t) - Math.exp(-0.3 * t));
const TIMES = [0, 0.7, 2, 3.25, 6, 7, 11, 16];
const wobble = (i) => 3 * Math.cos(2.4 * i);

describe('what is observed', () => {
  it.each([{ solver: 'rk45' }, { solver: 'rk4', dt: 0.1 }])(
    'counts new() since the row before, with or without a value, beside a prevalence, with %j',
    (settings) => {
      const rows = TIMES.map((t, i) => [
        t,
        i === 3 ? '' : 0.4 * (inA(TIMES[i - 1] ?? 0) - inA(t)),
        inB(t),
      ]);
      // JSON puts the key 9 before 10, and text puts it after.
      const keys = {
        observe: { 10: 'rho * new(B)', 9: 'B' },
        free: { a: [0, 3], rho: [0, 1] },
        starts: 3,
      };
      const {
        fit: found,
        residuals,
        notes,
      } = fit(CHAIN, { ...settings, b: 0.1 }, csv('t,10,9', rows), keys);
      expect(found.map(({ value }) => value)).toEqual(
        [0.3, 0.4].map((value) => expect.closeTo(value, 6)),
      );
      expect(residuals.filter(({ of }) => of === '10').map(({ t }) => t)).toEqual([
        0.7, 2, 6, 7, 11, 16,
      ]);
      expect(notes).toContainEqual(expect.stringContaining('10 is left out at t = 0'));
    },
  );

  it('counts new() in a late first row since t = 0, and says so', () => {
    const rows = [4, 5, 6, 7].map((t) => [t, inA(t === 4 ? 0 : t - 1) - inA(t)]);
    const {
      fit: found,
      told,
      warnings,
    } = fit(CHAIN, { b: 0.1 }, csv('t,y', rows), {
      observe: { y: 'new(B)' },
      free: { a: [0.01, 3] },
    });
    expect(found[0].value).toBeCloseTo(0.3, 6);
    expect(told).toEqual([expect.stringContaining('add a row at 3 without values')]);
    expect(warnings).toEqual([expect.stringMatching(/^d.csv:2: .* the 4 time units since t = 0/)]);
  });

  it.each(['rk45', 'stiff'])('finds the day and the strength of an event, with %s', (solver) => {
    const definition = {
      stocks: { X: 1, rate: 0.3 },
      flows: [{ to: 'X', rate: 'rate * X' }],
      events: [{ at: 'day', set: { rate: 'later' } }],
    };
    const size = (t) => Math.exp(0.3 * Math.min(t, 4.4) - 0.2 * Math.max(0, t - 4.4));
    const data = csv(
      't,y',
      TIMES.map((t) => [t, size(t)]),
    );
    const keys = { observe: { y: 'X' }, free: { day: [0, 16], later: [-1, 1] } };
    expect(fit(definition, { solver }, data, keys).fit).toMatchObject([
      { parameter: 'day', value: expect.closeTo(4.4, 5) },
      { parameter: 'later', value: expect.closeTo(-0.2, 5) },
    ]);
  });

  it('makes one fit for each value of a swept parameter that only observe uses', () => {
    const data = csv(
      'year,y',
      TIMES.map((t) => [1990 + t, 6 * inA(t)]),
    );
    const keys = { observe: { y: 'f * g * A' }, free: { f: [-10, 10] }, time: 'year', start: 1990 };
    expect(fit(CHAIN, { a: 0.3, b: 0.1, g: [-2, 3] }, data, keys).fit).toMatchObject([
      { g: -2, value: expect.closeTo(-3, 6) },
      { g: 3, value: expect.closeTo(2, 6) },
    ]);
  });
});

describe('the interval that a value counts', () => {
  const DAYS = Array.from({ length: 28 }, (_, i) => i + 1);
  const since = (from, t) => 0.4 * (inA(from) - inA(t));
  const date = (t) => new Date(Date.UTC(2020, 2, t)).toISOString().slice(0, 10);
  /** Fits the column y, which `cell` gives for each day, beside a daily column z. */
  const fitDays = (cell, interval, days = DAYS) =>
    fit(
      CHAIN,
      { b: 0.1, solver: 'rk4' },
      csv(
        'date,y,z',
        days.map((t) => [date(t), cell(t), inA(t - 1) - inA(t)]),
      ),
      {
        observe: { y: 'rho * new(B)', z: 'new(B)' },
        free: { a: [0.1, 1], rho: [0, 10] },
        starts: 2,
        ...(interval !== undefined && { interval: { y: interval } }),
      },
    );
  const weekly = (t) => (t % 7 ? '' : since(t - 7, t));
  const weekdays = (t) => (t % 7 > 5 ? '' : since(t % 7 ? t - 1 : t - 2, t));

  it.each([
    ['since-last-value', weekly],
    ['since-last-value', weekdays],
    ['since-row-before', (t) => (t % 7 ? '' : since(t - 1, t))],
    [7, (t) => (t === 14 ? '' : weekly(t))],
    [3, (t) => since(t - 3, t)],
    ['cumulative', (t) => (t === 3 ? '' : 50 + since(0, t))],
  ])('can be %s', (interval, cell) => {
    const { fit: found, residuals, curves } = fitDays(cell, interval);
    expect(found.map(({ value }) => value)).toEqual([0.3, 0.4].map((x) => expect.closeTo(x, 5)));
    const [{ t, observed }] = residuals.filter(({ of }) => of === 'y').slice(1);
    expect(curves.find((row) => row.of === 'y' && row.t === t).fitted).toBeCloseTo(observed, 3);
  });

  it.each([
    [weekly, 7],
    [weekdays, 2],
  ])('must be given for a column that is regularly empty', (cell, days) => {
    expect(() => fitDays(cell)).toThrow(
      new RegExp(
        `the ${days} days since .*y: since-last-value.* 1 day since .*y: since-row-before`,
      ),
    );
  });

  it('is in doubt after a missing row or value', () => {
    const days = DAYS.filter((t) => t !== 20);
    const { warnings } = fitDays((t) => (t === 21 ? '' : weekly(t)), 'since-last-value', days);
    expect(warnings.slice(0, 2)).toEqual([
      expect.stringMatching(/y is here .* 14 days since its last value.*y: 7 /),
      expect.stringMatching(/^d.csv:21: .*z is here .* 2 days since the row before/),
    ]);
  });

  it.each([
    [0, 'longer than 0'],
    [2.5, 'which has no row'],
    ['cumulativ', 'Did you mean "cumulative"?'],
  ])('cannot be %s', (interval, message) => {
    expect(() => fitDays(weekly, interval)).toThrow(message);
  });

  const RISE = [20, 22, 42, 107, 330, 542, 1080, 1978, 4197, 2815];
  const totals = RISE.map((_, i) => RISE.slice(0, i + 1).reduce((a, b) => a + b));
  it.each([
    [totals, undefined, true],
    [totals, 'cumulative', false],
    [totals, 'since-row-before', false],
    [RISE.slice(0, -1), undefined, false],
  ])('looks cumulative or not for %j with the interval %s', (counts, interval, looksSo) => {
    const data = csv(
      't,y',
      counts.map((y, i) => [7 * i + 7, y]),
    );
    const result = fit('seir', { N0: 1e5, sigma: 1 / 3, gamma: 0.2, solver: 'rk4', dt: 1 }, data, {
      observe: { y: 'rho * new(I)' },
      free: { beta: [0.1, 1], I0: [0.1, 100], rho: [0, 1] },
      starts: 3,
      ...(interval !== undefined && { interval: { y: interval } }),
    });
    expect(result.fit[0].status.includes('looks cumulative')).toBe(looksSo);
  });
});

describe('doubts', () => {
  const noisy = csv(
    't,y',
    TIMES.map((t, i) => [t, inB(t) + wobble(i)]),
  );

  it('finds SIR not identifiable in its exponential rise', () => {
    const data = csv(
      't,y',
      [13, 20, 22, 36, 41, 64, 79, 113, 146, 204].map((y, i) => [i + 1, y]),
    );
    const keys = {
      observe: { y: 'I' },
      noise: 'poisson',
      free: { beta: [0.05, 5], gamma: [0.02, 2] },
    };
    const result = fit('sir', { N0: 1e7, I0: 10, solver: 'rk4' }, data, keys);
    expect(statuses(result)).toEqual(Array(3).fill(expect.stringContaining('not identifiable')));
    expect(result.fit[1]).toMatchObject({ value_se: NaN, low: NaN, high: NaN });
  });

  it('finds both optima where two rates can be swapped, and spans them', () => {
    const keys = {
      observe: { y: 'f * B' },
      free: { a: [0.01, 2], b: [0.01, 2], f: [0.1, 10] },
      starts: 12,
    };
    const result = fit(CHAIN, { solver: 'rk4' }, noisy, keys);
    expect(statuses(result)).toEqual(Array(3).fill('several optima'));
    const rates = result.optima
      .filter(({ parameter }) => parameter === 'a')
      .map(({ value }) => value);
    expect(rates.sort()).toEqual([0.1, 0.3].map((rate) => expect.closeTo(rate, 1)));
    expect([result.fit[0].low < rates[0], result.fit[0].high > rates[1]]).toEqual([true, true]);
  });

  it('marks a parameter on its bound, and those that it holds', () => {
    const result = fit(CHAIN, {}, noisy, {
      observe: { y: 'B' },
      free: { a: [0.03, 0.28], b: [0.01, 1] },
    });
    expect(result.fit[0]).toMatchObject({ value: 0.28, value_se: NaN, high: NaN });
    expect(statuses(result)).toEqual(['at bound', 'limited by bounds']);
  });

  it('fits the other counts where one has a mean of 0', () => {
    const data = csv(
      't,y',
      TIMES.map((t) => [t, Math.round(inB(t)) || 2]),
    );
    const result = fit(CHAIN, { b: 0.1 }, data, {
      observe: { y: 'B' },
      noise: 'poisson',
      free: { a: [0.01, 3] },
    });
    expect(result.fit).toMatchObject([{ value: expect.closeTo(0.3, 2), status: 'zero mean' }]);
  });

  it('ends with an error at a rule that switches without end', () => {
    const definition = { stocks: { x: 0 }, flows: [{ to: 'x', rate: 'if(x > 1, -a, a)' }] };
    const keys = { observe: { y: 'x' }, free: { a: [1, 3] } };
    expect(() => fit(definition, {}, 't,y\n1,1\n2,1\n3,1\n', keys)).toThrow(/two levels.* at a=/);
  });

  it('counts the first of monthly rows over its own month', () => {
    const definition = { stocks: { x: 0 }, flows: [{ to: 'x', rate: 'a' }] };
    const keys = { observe: { y: 'new(x)' }, free: { a: [1, 30] } };
    const data = 'month,y\n2020-02,290\n2020-03,310\n2020-04,300\n2020-05,310\n';
    const { residuals } = fit(definition, {}, data, keys);
    expect(residuals.map(({ t }) => t)).toEqual([29, 60, 90, 121]);
    expect(residuals[0].fitted).toBeCloseTo(290, 4);
  });

  it('finds the streaks in the residuals of a wrong model', () => {
    const data = csv(
      't,y',
      Array.from({ length: 40 }, (_, t) => [t, inB(t)]),
    );
    const result = fit(CHAIN, { b: 0.2 }, data, { observe: { y: 'B' }, free: { a: [0.01, 3] } });
    expect(statuses(result)).toEqual(['correlated residuals']);
  });

  it('marks a curve that is worse than a constant, and not a constant', () => {
    const data = csv(
      't,y',
      TIMES.map((t, i) => [t, 500 + wobble(i)]),
    );
    const statusOf = (y) =>
      fit(CHAIN, { a: 0.3, b: 0.1, solver: 'rk4' }, data, {
        observe: { y },
        free: { f: [0.01, 1000] },
      }).fit[0].status;
    expect([statusOf('f * B'), statusOf('f')]).toEqual(['worse than a constant', 'good']);
  });

  it('gives no values if the model fails everywhere', () => {
    const keys = { observe: { y: 'log(-1 - B)' }, free: { a: [0.1, 1] }, starts: 1 };
    const result = fit(CHAIN, { b: 0.1, solver: 'rk4' }, noisy, keys);
    expect([statuses(result), result.fit[0].value, result.points]).toEqual([
      ['failed'],
      undefined,
      undefined,
    ]);
  });
});

it.each([
  [{ free: { beta: [2, 1] } }, {}, 'run backward'],
  [{ free: { beta: 1 } }, {}, 'needs its two bounds'],
  [{ free: { bta: [1, 2] } }, {}, 'Did you mean "beta"?'],
  [{ free: { dt: [1, 2] } }, {}, 'a setting of the solver'],
  [{}, { beta: 1 }, 'leave it out of the parameters'],
  [{}, { solver: 'gillespie' }, 'a solver without noise'],
  [{}, { solver: 'map', dt: 2 }, 'd.csv:2 is at t = 1'],
  [{ observe: { in_bed: 'rho * I' } }, {}, '"rho" is no stock, variable or parameter'],
  [{ observe: { in_bed: 'new(S)' } }, {}, 'no flow goes to S'],
  [{ observe: { in_bed: 'new(I + R)' } }, {}, 'the name of one stock'],
  [{ start: 3 }, {}, 'd.csv:2: this row lies before t = 0'],
  [{ noise: 'gauss' }, {}, 'noise cannot be "gauss"'],
])('refuses %j with %j', (keys, parameters, message) => {
  expect(() => school(keys, parameters)).toThrow(message);
});

it('refuses fewer values than parameters', () => {
  expect(() => school({}, {}, 't,in_bed\n1,3\n2,8\n')).toThrow('has 2 values');
});
