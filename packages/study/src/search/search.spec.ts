import { crossing, methodForFeature, peak, steepestFall } from '@episweep/model';
import { mean, toy } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { runInMemory } from '../../test/in-memory.js';
import { MemoryStore } from '../in-memory.js';

// Lopsided on purpose, so that a window that is too wide gives a wrong answer.
const gompertz = (x) => Math.exp(-Math.exp((x - 0.3) / 0.02));
const hump = (x) =>
  x > 0.25 ? ((x - 0.25) / 0.05) ** 3 * Math.exp(3 - (3 * (x - 0.25)) / 0.05) : 0;

/** A known curve under noise, which with `shared` is the same at every x. */
const curve = (shape, feature, shared = false) => ({
  ...toy,
  transition: { control: 'x', methods: [methodForFeature('test', feature, [])] },
  substrate: { ...toy.substrate, key: () => (shared ? {} : undefined) },
  simulate: (blocks, substrate) => {
    const common = substrate();
    return blocks.map(({ parameters: { x, noise }, random }) => ({
      sum: Float64Array.of(10 * (shape(x) + noise * ((shared ? common : random()) - 0.5))),
    }));
  },
});

const HALF = 0.3 + 0.02 * Math.log(Math.LN2);
const falling = curve(gompertz, crossing('height', 0.5, 'falling'));
const search = (model, settings, options = {}, store = undefined) =>
  runInMemory(
    model,
    { parameters: { noise: 0.1 }, search: { between: [0, 1], ...settings }, ...options },
    store,
  );

function expectTrueError(_, model, truth, tolerance) {
  const rows = Array.from(
    { length: 100 },
    (_, seed) => search(model, { tolerance }, { seed }).critical[0],
  );
  for (const row of rows) expect([row.converged, row.x_se <= tolerance]).toEqual([true, true]);
  // The root mean square of 100 unit normal numbers is 1 to within 0.07.
  const misses = rows.map(({ x, x_se }) => ((x - truth) / x_se) ** 2);
  expect(Math.abs(Math.sqrt(mean(misses)) - 1)).toBeLessThan(4 * 0.07);
}

it.each([
  [
    'crossing under shared noise',
    curve(gompertz, crossing('height', 0.5, 'falling'), true),
    HALF,
    2e-4,
  ],
  ['rising crossing', curve((x) => 1 - gompertz(x), crossing('height', 0.5, 'rising')), HALF, 5e-4],
])('finds a %s with an error that is true', expectTrueError);

it.each([
  ['crossing', falling, HALF, 1e-4],
  ['peak', curve(hump, peak('height')), 0.3, 5e-4],
  ['steepest fall', curve(gompertz, steepestFall('height')), 0.3, 1.5e-3],
])('finds a %s with an error that is true', { tags: 'slow' }, expectTrueError);

it('spends its replicas near the transition, on round values', () => {
  const { points, critical } = search(falling, { tolerance: 3e-5 });
  const total = (rows) => rows.reduce((sum, { replicas }) => sum + replicas, 0);
  expect(total(points)).toBe(critical[0].replicas);
  expect(total(points.filter(({ x }) => Math.abs(x - HALF) < 0.025))).toBeGreaterThan(
    0.9 * total(points),
  );
  for (const { x } of points) expect(String(x).length).toBeLessThanOrEqual(6);
});

describe('invents no value', () => {
  it.each([
    ['a crossing above', falling, [0, 0.28]],
    ['a crossing below', falling, [0.3, 1]],
    ['a peak below', curve(hump, peak('height')), [0.31, 0.5]],
    ['a fall above', curve(gompertz, steepestFall('height')), [0.1, 0.28]],
  ])('for %s the interval', (_, model, between) => {
    const { critical, warnings } = search(model, { between, tolerance: 1e-3 });
    expect(critical).toMatchObject([{ converged: false, status: 'no transition' }]);
    expect(critical[0].x).toBeUndefined();
    expect(warnings).toEqual([`test finds no transition between x = ${between.join(' and ')}`]);
  });

  it('for a peak in pure noise', () => {
    const flat = curve(() => 1, peak('height'));
    const found = Array.from({ length: 20 }, (_, seed) =>
      search(flat, { tolerance: 1e-3, max_replicas: 20_000 }, { seed }),
    ).filter(({ critical }) => critical[0].x !== undefined);
    expect(found).toEqual([]);
  });

  it('for a budget that allows nothing', () => {
    const { critical, points } = search(falling, { tolerance: 1e-3, max_replicas: 5 });
    expect([critical[0].status, critical[0].x, points]).toEqual([
      'budget spent',
      undefined,
      undefined,
    ]);
  });
});

it('keeps to its budget, and then gives what it has with its larger error', () => {
  const { critical, warnings } = search(falling, { tolerance: 1e-7, max_replicas: 20_000 });
  const [{ x, x_se, replicas, converged, status }] = critical;
  expect([converged, status]).toEqual([false, 'budget spent']);
  expect(replicas).toBeLessThanOrEqual(20_000);
  expect(Math.abs(x - HALF)).toBeLessThan(4 * x_se);
  expect(warnings).toEqual([expect.stringContaining('max_replicas of 20000')]);
});

it('says that an error is above the tolerance only where it is', () => {
  const model = curve(hump, peak('height'));
  const runs = Array.from({ length: 40 }, (_, seed) =>
    search(model, { tolerance: 0.02, max_replicas: 2000 }, { seed, parameters: { noise: 0.7 } }),
  );
  const says = ({ warnings }, words) => warnings.some((line) => line.includes(words));
  for (const run of runs) {
    const [{ x_se, converged, status }] = run.critical;
    expect([converged, status === 'converged']).toEqual([x_se <= 0.02, x_se <= 0.02]);
    expect(says(run, 'larger error than the tolerance')).toBe(x_se > 0.02);
  }
  for (const words of ['larger error', 'not confirmed'])
    expect(runs.some((run) => says(run, words))).toBe(true);
});

it('finds a jump, and the crossing of a curve without noise', () => {
  const options = { parameters: { noise: 0 } };
  const jump = curve((x) => Number(x < 0.123456), crossing('height', 0.5, 'falling'));
  for (const [model, truth] of [
    [jump, 0.123456],
    [falling, HALF],
  ]) {
    const [{ x, converged }] = search(model, { tolerance: 1e-5 }, options).critical;
    expect([converged, Math.abs(x - truth) < 1e-5]).toEqual([true, true]);
  }
});

it('takes a percentage as a share of the critical value', () => {
  const [{ x, x_se }] = search(falling, { tolerance: '0.05%' }).critical;
  expect(x_se / x).toBeLessThanOrEqual(0.0005);
  expect(x_se / x).toBeGreaterThan(0.0001);
});

it('gives a cell the same answer whatever other cells and blocks there are', () => {
  const store = new MemoryStore();
  search(falling, { tolerance: 1e-4 }, {}, store);
  const together = search(
    falling,
    { tolerance: 1e-3 },
    { parameters: { noise: [0.1, 0.2] } },
    store,
  );
  expect(together.critical[0]).toEqual(search(falling, { tolerance: 1e-3 }).critical[0]);
});

describe('on a grid', () => {
  const grid = (model, x, seed = 1, noise = 0.1) =>
    runInMemory(model, { seed, replicas: 160, parameters: { noise, x } }).critical[0];
  const steps = (from, step, count) => Array.from({ length: count }, (_, i) => from + i * step);

  it.each([0.0005, 0.005, 0.02, 0.1])('the error of a crossing covers a spacing of %f', (step) => {
    const misses = Array.from({ length: 60 }, (_, seed) => {
      const { x, x_se } = grid(falling, steps(HALF - (5 + seed / 60) * step, step, 11), seed);
      return ((x - HALF) / x_se) ** 2;
    });
    expect(Math.sqrt(mean(misses))).toBeLessThan(1 + 4 * 0.09);
    expect(Math.sqrt(mean(misses))).toBeGreaterThan(0.2);
  });

  it('a fall is placed between two values, and flagged on the edge', () => {
    const model = curve(gompertz, steepestFall('height'));
    expect(grid(model, steps(0.25, 0.02, 6), 1, 0)).toMatchObject({
      x: expect.closeTo(0.3, 12),
      at_edge: false,
    });
    expect(grid(model, steps(0.2, 0.02, 4), 1, 0).at_edge).toBe(true);
  });

  it('a level that is never crossed gives null', () => {
    expect(grid(falling, [0, 0.1, 0.2]).x).toBeUndefined();
  });
});

it('stops early at a loose tolerance, with true errors in every estimate', () => {
  // The second estimate is x itself, so it must be as far off as the critical value is.
  const model = {
    ...falling,
    tables: { points: { ...toy.tables.points, twice: { description: '' } } },
    estimate: ({ sum }, { x }) => ({ points: { height: sum, twice: [2 * x] } }),
  };
  for (let seed = 0; seed < 20; seed++) {
    const [row] = search(model, { between: [seed / 100, 1], tolerance: 0.05 }, { seed }).critical;
    expect([row.converged, row.replicas < 3000]).toEqual([true, true]);
    expect(Math.abs(row.x - HALF)).toBeLessThan(4 * row.x_se);
    expect([row.twice, row.twice_se]).toEqual([
      expect.closeTo(2 * row.x, 9),
      expect.closeTo(2 * row.x_se, 9),
    ]);
  }
});
