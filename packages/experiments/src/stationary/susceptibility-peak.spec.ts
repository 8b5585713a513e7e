import { analysisStream } from '@episweep/model';
import { expect, it } from 'vitest';
import { susceptibilityPeak } from './susceptibility-peak.js';

/**
 * A mean-field epidemic whose reproduction number is 1 + x. The number infected solves n² = size·(1 + x·n),
 * and the susceptibility peaks at x = 0.
 */
function meanField(x, size) {
  const root = Math.sqrt(x * x + 4 / size);
  const infected = (size * (x + root)) / 2;
  const lifespan = x * Math.sqrt(size) > 3 ? NaN : infected;
  return { susceptibility: 1 / root, density: infected / size, lifespan };
}

/** Plays a search on a curve with 3% of noise in a block. Returns its result, and the blocks of each value. */
function search(curve, { way = 1, tolerance = 0.01, ...task }) {
  const random = analysisStream('peak');
  const noises = new Map();
  const run = ({ values: { c }, blocks }) => {
    const drawn = noises.get(c) ?? noises.set(c, []).get(c);
    while (drawn.length < blocks)
      drawn.push(Array.from({ length: 8 }, () => 0.3 * (random() - 0.5)));
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    const groups = drawn[0].map((_, group) => mean(drawn.map((block) => block[group])));
    const row = (kept) => ({
      ...curve(c),
      susceptibility: curve(c).susceptibility * (1 + mean(kept)),
    });
    const error = (0.03 * curve(c).susceptibility) / Math.sqrt(drawn.length);
    return {
      parameters: { c },
      estimates: { ...row(groups), susceptibility_se: error },
      leftOut: groups.map((_, group) => row(groups.toSpliced(group, 1))),
    };
  };
  const routine = susceptibilityPeak([], () => way > 0).search({
    cell: { average: 1e9 },
    control: 'c',
    tolerance: (value) => tolerance * value,
    leastBlocks: 1,
    mostBlocks: 1000,
    ...task,
  });
  for (let step = routine.next(), round = 0; round < 200; round++) {
    if (step.done)
      return { ...step.value, blocks: [...noises].map(([c, { length }]) => [c, length]) };
    step = routine.next(step.value.probes.map(run));
  }
  throw new Error('the search does not end');
}

it.each([
  [1e3, 0.123, 1, 0],
  [1e4, 0.0371, 1, 0.0055],
  [1e6, 0.0777, 1, 0.003],
  [1e4, 0.0371, -1, 0],
  [1e6, 0.123, -1, 0.003],
])(
  'finds the peak of size %d at %f, way %d, and stops just past it',
  (size, critical, way, low) => {
    const curve = (c) => meanField((way > 0 ? c / critical : critical / c) - 1, size);
    const { status, location, blocks } = search(curve, { way, low, high: 0.3 });
    expect(status).toBe('converged');
    expect(Math.abs(location.row.c - critical)).toBeLessThan(3.5 * location.row.c_se);
    const cost = blocks.reduce((sum, [c, count]) => sum + count * curve(c).density, 0);
    // At the largest size, a single run 10% above the threshold would cost 100.
    expect(cost / curve(critical).density).toBeLessThan(60);
  },
);

it('passes the higher peak of a hub, where the lifespan does not diverge', () => {
  const curve = (c) => {
    const epidemic = meanField(c / 0.1 - 1, 1e4);
    return {
      ...epidemic,
      susceptibility:
        epidemic.susceptibility +
        3 * meanField(c / 0.06 - 1, 2000).susceptibility * Number(c < 0.08),
    };
  };
  expect(search(curve, { low: 0.003, high: 0.3 }).location.row.c).toBeCloseTo(0.1, 2);
});

it('stops early, with an answer, if the tolerance is far out of reach of the budget', () => {
  const task = { low: 0.003, high: 0.3, tolerance: 1e-5, mostBlocks: 400 };
  const { status, location, blocks } = search((c) => meanField(c / 0.1 - 1, 1e3), task);
  expect([status, location.row.c]).toEqual(['budget spent', expect.closeTo(0.1, 2)]);
  expect(blocks.reduce((sum, [, count]) => sum + count, 0)).toBeLessThan(200);
});

it('does not give up on a forecast of a few times the budget, which noise alone can give', () => {
  const curve = (c) => meanField(c / 0.1 - 1, 1e3);
  const task = { low: 0.003, high: 0.3, tolerance: 5e-4 };
  const { blocks } = search(curve, { ...task, mostBlocks: Infinity });
  const needed = blocks.reduce((sum, [, count]) => sum + count, 0);
  expect(search(curve, { ...task, mostBlocks: needed / 5 }).status).toBe('converged');
});

it.each([
  [0.003, 0.05],
  [0.2, 0.3],
])('finds no transition between %f and %f', (low, high) => {
  expect(search((c) => meanField(c / 0.1 - 1, 1e4), { low, high }).status).toBe('no transition');
});
