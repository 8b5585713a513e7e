// Robertson's values are from the Bari test set. The others are from SciPy's LSODA at a tolerance of 10⁻¹³.
import { describe, expect, it } from 'vitest';
import { growth, solve } from '../../../test/run.js';
import {
  fastSeir,
  HIRES,
  OREGONATOR,
  ROBERTSON,
  VAN_DER_POL,
} from '../../../test/stiff-systems.js';

const stiff = (definition, settings) =>
  solve(definition, { solver: 'stiff', record_every: 0, ...settings });

function expectDigits(point, values, digits) {
  for (const [name, value] of Object.entries(values))
    expect(point[name] / value, name).toBeCloseTo(1, digits);
}

const AT_1E11 = {
  final_A: 2.083340149701255e-8,
  final_B: 8.333360770334713e-14,
  final_C: 0.999999979166505,
};

it.each([
  ['Robertson', ROBERTSON, 1e11, AT_1E11],
  ['HIRES', HIRES, 321.8122, { final_a: 7.37131257334e-4, final_f: 6.23896825285e-3 }],
  ['van der Pol', VAN_DER_POL, 3000, { final_x: -1.51060693673, final_v: 1.17838000075e-3 }],
  ['the Oregonator', OREGONATOR, 360, { final_y: 1228.17852155, final_z: 132.055494291 }],
  [
    'SEIR with a fast stage',
    fastSeir(1e6),
    150,
    { final_S: 107353.799459, final_E: 2.99111844093e-9, peak_I: 233487.660572 },
  ],
])('solves %s to seven digits', (_, definition, duration, values) => {
  expectDigits(stiff(definition, { duration }).points[0], values, 7);
});

it('records a long run in a hundred intervals, unless told otherwise', () => {
  const { series, warnings } = solve(ROBERTSON, { solver: 'stiff', duration: 1e11 });
  expect(series.map(({ t }) => t)).toEqual(Array.from({ length: 101 }, (_, i) => i * 1e9));
  expect(series[100].A / AT_1E11.final_A).toBeCloseTo(1, 7);
  expect(warnings).toEqual([]);
});

describe('the default solver', () => {
  it('hands a stiff system over, and says so', () => {
    const settings = { duration: 1e11, record_every: 1e10 };
    const [handed, asked] = [solve(ROBERTSON, settings), stiff(ROBERTSON, settings)];
    expect(handed.series.map(({ B }) => B)).toEqual(asked.series.map(({ B }) => B));
    expect(handed.warnings).toEqual([expect.stringContaining('too stiff for rk45')]);
  });

  it('does so for only the points that need it, also where its shortest step blows up', () => {
    const { points, warnings } = solve(fastSeir('sigma'), { sigma: [50, 1e15], duration: 150 });
    // Without a latent stage, the peak has a closed form.
    expectDigits(points[1], { peak_I: 6e5 - 4e5 * Math.log(999_990 / 4e5) }, 7);
    expect(warnings).toEqual([expect.stringMatching(/too stiff.*1 point: sigma=1000000000000000/)]);
  });
});

it.each(['rk45', 'stiff'])(
  'sees no lost trough in a stock that empties at once, with %s',
  (solver) => {
    const flows = [
      { from: 'a', to: 'b', rate: '1e6 * a' },
      { from: 'b', rate: '0.01 * b' },
    ];
    const { points, warnings } = solve({ stocks: { a: 1, b: 0 }, flows }, { solver });
    expect(points[0].final_b).toBeCloseTo(Math.exp(-1), 7);
    expect(warnings).toEqual([]);
  },
);

it('follows a fast turn that comes late in a long run', () => {
  // dY/dX is −1/(1 + X), so Y ends at ln 2.
  const definition = {
    stocks: { X: 0, Y: 0 },
    flows: [
      { from: 'X', rate: '1e4 * X^2 + 1e4 * X' },
      { to: 'Y', rate: '1e4 * X' },
    ],
    events: [{ at: 1e9, set: { X: 1 } }],
  };
  expectDigits(stiff(definition, { duration: 1e9 + 0.01 }).points[0], { final_Y: Math.LN2 }, 7);
});

it('marks a blow-up, and does not step over it', () => {
  const { points } = stiff(growth('x^2', 1), { duration: [0.5, 1.001, 1e6] });
  expect(points.map(({ diverged }) => diverged)).toEqual([0, 1, 1]);
});

it('builds up no debt while clamp holds a stock at zero', () => {
  const [point] = stiff(growth('t - 50', 1), { clamp: true, duration: 60 }).points;
  expect(point.final_x).toBeCloseTo(50, 6);
});

it('follows a rate that jumps with a stock, and one with an infinite slope', () => {
  expect(stiff(growth('if(x < 1, 1, 3)'), { duration: 2 }).points[0].final_x).toBeCloseTo(4, 6);
  const flows = [
    { to: 'x', rate: '2 * t' },
    { to: 'y', rate: 'sqrt(x)' },
  ];
  const [point] = stiff({ stocks: { x: 0, y: 0 }, flows }, { duration: 2 }).points;
  expect(point.final_y).toBeCloseTo(2, 7);
});

it.each(['rk45', 'stiff'])('refuses a rate that chatters, with %s', (solver) => {
  const definition = {
    stocks: { I: 1 },
    flows: [{ to: 'I', rate: 'if(I > 500, -0.1, 0.2) * I' }],
  };
  expect(() => solve(definition, { solver })).toThrow(/back and forth.*t = 31\.07.*two levels/);
});
