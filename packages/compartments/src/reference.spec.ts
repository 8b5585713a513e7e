// The published values are from Barz (2025) and Neves (2023): see docs/validation.md.
import { describe, expect, it } from 'vitest';
import { solve } from '../test/run.js';

const FLIP = {
  Lambda: 20,
  gamma: 0.001,
  mu: 0.015,
  alpha: 0.0015,
  N0: 10100,
  I0: 100,
  immune: 0,
  solver: 'map',
  record_every: 0,
};
const attractorAt = (r0, duration) =>
  solve(
    'sir-recruitment',
    { ...FLIP, beta: 0.0175 * r0, duration },
    { analysis: { attractor: { of: 'I', discard: 0.8 * duration } } },
  );

describe("Barz's maps", () => {
  it('gives the SEIRS waves', () => {
    const { points, peaks } = solve(
      'seirs',
      { solver: 'map' },
      { analysis: { peaks: { of: 'I' } } },
    );
    expect(points[0].final_I).toBeCloseTo(81.16630950447903, 10);
    expect(peaks.map(({ interval }) => interval)).toEqual([NaN, 413, 351, 343, 342]);
  });

  it('tells the value at step 1000 from the equilibrium', () => {
    const { series, equilibrium } = solve(
      'sir-recruitment',
      { solver: 'map' },
      { analysis: { equilibrium: true } },
    );
    expect(series[1000].I).toBeCloseTo(38.14145, 5);
    expect(series[1000].N).toBeCloseTo(1591.5602, 4);
    expect(equilibrium).toMatchObject([
      {
        kind: 'endemic',
        stable: 1,
        I: expect.closeTo(37.908426, 6),
        N: expect.closeTo(1584.42307, 5),
      },
      { kind: 'disease-free', stable: 0, I: 0, N: expect.closeTo(13 / 0.0072, 6) },
    ]);
  });

  it('alternates at R0 = 140, around an equilibrium that only the map finds unstable', () => {
    const { attractor, points, warnings } = attractorAt(140, 3000);
    expect(attractor.map(({ value }) => value)).toEqual([
      expect.closeTo(796.0416, 4),
      expect.closeTo(1351.6784, 4),
    ]);
    expect(points[0]).toMatchObject({ r0: expect.closeTo(140, 10), negative: 1 });
    expect(warnings).toEqual([expect.stringContaining('below zero')]);
    const both = solve(
      'sir-recruitment',
      { ...FLIP, beta: 2.45, solver: ['map', 'rk4'] },
      { analysis: { equilibrium: true } },
    );
    expect(both.equilibrium.filter(({ kind }) => kind === 'endemic')).toMatchObject([
      { solver: 'map', stable: 0, I: expect.closeTo(1135.39, 2) },
      { solver: 'rk4', stable: 1 },
    ]);
  });

  // A separate program puts the doublings at 123.06, 149.60 and 155.25.
  it.each([
    [122.9, 1],
    [123.3, 2],
    [149.5, 2],
    [149.75, 4],
    [155.15, 4],
    [155.5, 8],
  ])('at R0 = %f has the period %i', (r0, period) => {
    expect(attractorAt(r0, 30_000).attractor[0]).toMatchObject({
      period,
      lyapunov: expect.toSatisfy((value) => value < 0),
    });
  });

  it('turns chaotic, and then diverges', () => {
    expect(attractorAt(156.6, 30_000).attractor[0].lyapunov).toBeLessThan(0);
    expect(attractorAt(157.3, 30_000).attractor[0]).toMatchObject({
      period: NaN,
      lyapunov: expect.toSatisfy((value) => value > 0.01),
    });
    expect([170, 171].map((r0) => attractorAt(r0, 3000).points[0].diverged)).toEqual([0, 1]);
  });

  it('gives the peaks under a school calendar', () => {
    const rules = { of: '100 * I / N', height: 0.5, distance: 90, prominence: 0.1 };
    const { peaks } = solve('seirs-school', { solver: 'map' }, { analysis: { peaks: rules } });
    expect(peaks.map(({ t }) => t)).toEqual([122, 684, 1080, 1277, 1390, 1763, 2152]);
    expect(peaks.map(({ value }) => value.toFixed(2))).toEqual([
      '5.34',
      '2.48',
      '1.50',
      '0.81',
      '0.86',
      '1.35',
      '1.45',
    ]);
  });
});

describe('r0', () => {
  const r0 = (definition, parameters = {}) =>
    solve(definition, { duration: 1, ...parameters }).points[0].r0;

  it.each([
    ['sir', {}, 0.85 / 0.15],
    ['sis', {}, 3],
    ['seir', {}, 0.85 / 0.15],
    ['seirs', {}, 2.5],
    ['sir-density', { N0: 2000 }, (0.00085 * 2000) / 0.15],
    ['sir-recruitment', {}, 0.3 / (0.122 + 0.0072 + 0.042)],
    ['sir-births', {}, 0.3 / (0.122 + 0.0072 + 0.042)],
    ['sir-vaccination', { p: 0.4, I0: 0, epsilon: 0.1 }, (0.6 * 0.85) / 0.15],
    ['host-vector', {}, Math.sqrt((0.35 * 0.15) / (0.02 * 0.16))],
    ['sir', { beta: 0 }, 0],
  ])('of %s with %j', (preset, parameters, expected) => {
    expect(r0(preset, parameters)).toBeCloseTo(expected, 11);
  });

  it('does not exist where nobody recovers, or nothing is an infection', () => {
    expect(['si', 'sei', 'siv', 'verhulst'].map((preset) => r0(preset))).toEqual([
      NaN,
      NaN,
      NaN,
      NaN,
    ]);
  });

  it('is taken at the balance of births and deaths, and follows a pathogen through the water', () => {
    const flows = [
      { from: 'S', to: 'I', rate: '0.001 * S * W', infection: true },
      { to: 'W', rate: '3 * I' },
      { from: 'W', rate: '0.5 * W' },
      { from: 'I', rate: '0.2 * I' },
      { to: 'S', rate: 8 },
      { from: 'S', rate: '0.1 * S' },
    ];
    expect(r0({ stocks: { S: 500, I: 3, W: 7 }, flows })).toBeCloseTo(
      (0.001 * 80 * 3) / (0.5 * 0.2),
      9,
    );
  });

  const infect = (from, rate) => ({ from, to: 'I', rate, infection: true });
  const FORCE = '0.3 * I / 1000';
  const RECOVERY = { from: 'I', to: 'R', rate: '0.1 * I' };
  const DEATHS = ['S', 'I', 'R'].map((from) => ({ from, to: 'D', rate: `0.01 * ${from}` }));

  it.each([
    ['a saturating force', 3, [infect('S', `S * (1 - exp(-${FORCE}))`)]],
    ["Reed and Frost's", -1e4 * Math.log(0.9997), [infect('S', 'S * (1 - 0.9997^I)')]],
    ['imported cases', 3, [infect('S', `S * (${FORCE} + 1e-5)`)]],
    ['a guard at zero', 3, [infect('S', `if(I > 0, S * max(0, ${FORCE}), 0)`)]],
    ['reinfection', 3, [infect('S', `S * ${FORCE}`), infect('R', `0.2 * R * ${FORCE}`)]],
    [
      'a leaky vaccine',
      0.6,
      [
        infect('S', `S * ${FORCE}`),
        infect('V', `0.2 * V * ${FORCE}`),
        { from: 'S', to: 'V', rate: '0.01 * S' },
      ],
    ],
    [
      'a count of the dead',
      0.6 / 0.11,
      [infect('S', `S * ${FORCE}`), { to: 'S', rate: 20 }, ...DEATHS],
    ],
  ])('with %s', (_, expected, flows) => {
    expect(
      r0({ stocks: { S: 600, I: 100, R: 300, V: 0, D: 0 }, flows: [...flows, RECOVERY] }),
    ).toBeCloseTo(expected, 9);
  });

  it('does not depend on the order of groups that share a stock', () => {
    const flows = [infect('A', `A * ${FORCE}`), infect('B', `2 * B * ${FORCE}`), RECOVERY];
    const both = [flows, flows.toReversed()].map((order) =>
      r0({ stocks: { A: 150, B: 450, I: 0, R: 400 }, flows: order }),
    );
    expect(both).toEqual(Array(2).fill(expect.closeTo(5.25, 9)));
  });

  it('stands beside an endemic equilibrium, although a count of the cases grows there', () => {
    const flows = [
      infect('S', `S * ${FORCE}`),
      RECOVERY,
      { from: 'R', to: 'S', rate: '0.01 * R' },
      { to: 'C', rate: `S * ${FORCE}` },
    ];
    const { equilibrium } = solve(
      { stocks: { S: 999, I: 1, R: 0, C: 0 }, flows },
      { duration: 500 },
      { analysis: { equilibrium: true } },
    );
    expect(equilibrium).toMatchObject([
      { S: expect.closeTo(1000 / 3, 8), C: NaN, stable: 1 },
      { kind: 'disease-free', stable: 0 },
    ]);
  });

  it('gives the herd immunity', () => {
    expect(solve('sir', { beta: [0.1, 0.6] }).points.map((point) => point.herd_immunity)).toEqual([
      0, 0.75,
    ]);
  });
});

describe('closed forms', () => {
  const logistic = (start, limit, rate, t) =>
    limit / (1 + (limit / start - 1) * Math.exp(-rate * t));

  it.each([
    ['exponential', 'x', (t) => Math.exp(0.1 * t)],
    ['stretched', 'x', (t) => Math.exp(0.3 * t ** 0.75)],
    ['gompertz', 'x', (t) => 1000 * Math.exp(-Math.log(1000) * Math.exp(-0.1 * t))],
    ['hyper-exponential', 'x', (t) => (1 - 0.05 * t) ** -2],
    ['bernoulli', 'x', (t) => (5 - 4 * Math.exp((-0.2 * t) / 3)) ** 3],
    ['verhulst', 'x', (t) => logistic(1, 1000, 0.15, t)],
    ['si', 'I', (t) => logistic(1, 1000, 0.2, t)],
    ['sis', 'I', (t) => logistic(1, 2000 / 3, 0.2, t)],
  ])('of %s', (preset, stock, exact) => {
    const { series } = solve(preset);
    expect(series.length).toBeGreaterThan(18);
    for (const row of series) expect(row[stock] / exact(row.t)).toBeCloseTo(1, 6);
  });

  it("of SIR's peak, between the steps, and of its final size", () => {
    const [point] = solve('sir', { duration: 400 }).points;
    const threshold = (1000 * 0.15) / 0.85;
    expect(point.peak_I).toBeCloseTo(1000 - threshold * (1 + Math.log(999 / threshold)), 3);
    expect(point.final_S).toBeCloseTo(999 * Math.exp(-point.final_R / threshold), 7);
  });

  it('of the Allee effect: three equilibria, and the middle one unstable', () => {
    const { equilibrium } = solve('allee', {}, { analysis: { equilibrium: true } });
    expect(
      equilibrium.map(({ x, growth_rate }) =>
        [x, growth_rate].map((value) => Number(value.toFixed(7))),
      ),
    ).toEqual([
      [1000, -0.2],
      [200, 0.04],
      [0, -0.05],
    ]);
  });

  it('of the logistic map: its cycles, and a Lyapunov exponent of ln 2 at r = 4', () => {
    const at = (r) =>
      solve(
        'logistic-map',
        { r, duration: 40_000, record_every: 0 },
        { analysis: { attractor: { of: 'x' } } },
      ).attractor;
    expect(at(2.5)).toMatchObject([
      { value: expect.closeTo(0.6, 9), period: 1, lyapunov: expect.closeTo(Math.log(0.5), 3) },
    ]);
    expect(at(3.2)[0].lyapunov).toBeCloseTo(Math.log(4 + 2 * 3.2 - 3.2 ** 2) / 2, 3);
    expect(at(3.835)[0].period).toBe(3);
    expect(at(3.9999999)[0].lyapunov).toBeCloseTo(Math.LN2, 2);
  });

  it("of a flow's attractor: Lorenz's exponent is 0.906, and a conserved total adds none", () => {
    const rates = { x: '10 * (y - x)', y: 'x * (28 - z) - y', z: 'x * y - 8/3 * z' };
    const lorenz = {
      stocks: { x: 1, y: 1, z: 1 },
      flows: Object.entries(rates).map(([to, rate]) => ({ to, rate })),
    };
    const settings = { solver: 'rk4', dt: 0.01, duration: 3000, record_every: 0 };
    expect(
      solve(lorenz, settings, { analysis: { attractor: { of: 'z', discard: 50 } } }).attractor[0]
        .lyapunov,
    ).toBeCloseTo(0.906, 1);
    expect(
      solve('sis', { solver: 'rk4', duration: 400 }, { analysis: { attractor: { of: 'I' } } })
        .attractor,
    ).toMatchObject([
      { value: expect.closeTo(2000 / 3, 6), period: 1, lyapunov: expect.closeTo(-0.2, 5) },
    ]);
  });

  it('of sensitivities', () => {
    const { sensitivity } = solve(
      'exponential',
      {},
      { analysis: { sensitivity: { of: 'final_x' } } },
    );
    expect(sensitivity).toMatchObject([
      {
        parameter: 'r',
        derivative: expect.closeTo(30 * Math.exp(3), 3),
        elasticity: expect.closeTo(3, 5),
      },
      { parameter: 'x0', elasticity: expect.closeTo(1, 6) },
    ]);
  });
});
