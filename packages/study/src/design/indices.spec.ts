import { mean } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { campaignOf, runInMemory, tablesOf } from '../../test/in-memory.js';
import { MemoryStore } from '../in-memory.js';

const real = (value) => ({ type: 'real', default: value });
const unit = { from: 0, to: 1 };

/** y = a + 2b has the indices 1/5 and 4/5. The noise of a block is its own, or that of all points. */
const sum = {
  name: 'sum',
  parameters: {
    a: real(0),
    b: real(0),
    inert: real(0),
    count: { type: 'integer', default: 0 },
    label: { type: 'integer', default: 0 },
    noise: real(0),
    shared: real(0),
    first: real(2),
    limit: real(9),
  },
  tables: { points: { y: '' } },
  isExact: ({ noise, shared }) => noise + shared === 0,
  replicasPerBlock: () => 1,
  substrate: { key: () => ({}), cost: () => ({ seconds: 0, bytes: 0 }) },
  simulate(blocks, substrate) {
    const common = substrate() - 0.5;
    return blocks.map(({ parameters: { a, b, count, noise, shared, first, limit }, random }) => {
      const y = a + first * b + count + noise * (random() - 0.5) + shared * common * (1 + a);
      return { y: Float64Array.of(a > limit ? Infinity : y) };
    });
  },
};

function options(
  { ranges = { a: unit, b: unit, inert: unit }, ...design } = {},
  parameters = {},
  more = {},
) {
  return {
    parameters,
    design: { kind: 'sobol', points: 64, ranges, indices: ['y'], ...design },
    replicas: 1,
    ...more,
  };
}
const run = (...given) => runInMemory(sum, options(...given));

describe('a design', () => {
  it('grows without computing a point again, also when indices are added', () => {
    const store = new MemoryStore();
    for (const [points, indices, count] of [
      [20, undefined, 20],
      [50, undefined, 50],
      [50, ['y'], 250],
      [64, ['y'], 320],
    ]) {
      expect(runInMemory(sum, options({ points, indices }), store).points).toHaveLength(count);
      expect(store.results.size).toBe(count);
    }
  });

  it.each(['sobol', 'latin-hypercube'])('spreads %s values evenly over each scale', (kind) => {
    const ranges = {
      a: { from: 1e-4, to: 1e4, scale: 'log' },
      b: { from: 1e9, to: 1e9 + 1 },
      count: { from: -1, to: 2 },
    };
    const { points } = campaignOf(sum, options({ kind, ranges, indices: undefined }));
    expect(new Set(points.map(({ a }) => Math.floor(8 * Math.log10(a)))).size).toBe(64);
    expect(new Set(points.map(({ b }) => Math.floor(64 * (b - 1e9)))).size).toBe(64);
    for (const whole of [-1, 0, 1, 2])
      expect(points.filter(({ count }) => count === whole)).toHaveLength(16);
  });
});

describe("Sobol's indices", () => {
  it('are found for each combination of the other parameters', () => {
    const { indices, warnings } = run({ points: 256 }, { first: [1, 2] });
    expect(warnings).toEqual([]);
    [0.5, 0.5, 0, 0.2, 0.8, 0].forEach((exact, i) => {
      expect(indices[i]).toMatchObject({
        first_parameter: i < 3 ? 1 : 2,
        samples: 256,
        dropped: 0,
      });
      expect(Math.abs(indices[i].first - exact)).toBeLessThan(0.01);
      expect(Math.abs(indices[i].total - exact)).toBeLessThan(0.01);
    });
  });

  it('take no noise for an effect, even where the campaign asks for a single block', () => {
    // Half of the variance between the points is noise.
    const [, b, inert] = run({ points: 1024 }, { noise: Math.sqrt(10) }).indices;
    expect(inert.total_se).toBeLessThan(0.15);
    expect(Math.abs(inert.total)).toBeLessThan(3 * inert.total_se);
    expect(Math.abs(inert.first)).toBeLessThan(3 * inert.first_se);
    expect(Math.abs(b.first - 0.8)).toBeLessThan(3 * b.first_se);
  });

  it.each([
    ['noise of their own', { points: 128 }, { noise: 2 }, 2, [0.2, 0.8, 0]],
    [
      'noise, in a Latin hypercube',
      { kind: 'latin-hypercube', points: 128 },
      { noise: 2 },
      2,
      [0.2, 0.8, 0],
    ],
    ['noise that all points share', { points: 32 }, { shared: 4 }, 20, [0.2, 0.8, 0]],
    [
      'noise at a few points that recur',
      { points: 256, ranges: { count: unit, label: unit } },
      { noise: 1 },
      20,
      [1, 0],
    ],
  ])(
    'have errors that hold over seeds, with %s',
    { tags: 'slow' },
    (_, design, parameters, replicas, exact) => {
      const scores = Array.from({ length: 20 }, (_, seed) =>
        run(design, parameters, { seed, replicas }).indices.flatMap((row, i) =>
          ['first', 'total'].map((name) => (row[name] - exact[i]) / row[`${name}_se`]),
        ),
      )
        .flat()
        .filter(Number.isFinite);
      // An inert parameter without noise of its own has an index and an error of 0, and no score.
      expect(scores.length).toBeGreaterThanOrEqual(80);
      expect(mean(scores.map((score) => Number(Math.abs(score) < 2)))).toBeGreaterThan(0.89);
      expect(Math.abs(mean(scores))).toBeLessThan(0.3);
    },
  );

  it('count the samples that lack a value, and are null if most do', () => {
    const { indices, warnings } = run({}, { limit: [0.5, 63 / 64] });
    expect(indices[0]).toMatchObject({ samples: 16, dropped: 48 });
    expect(indices[0].first).toBeUndefined();
    expect(indices[3]).toMatchObject({ samples: 62, dropped: 2, first: expect.any(Number) });
    expect(warnings).toEqual([
      expect.stringMatching(/no value at 160 points.*null.*limit=0.5/),
      expect.stringMatching(/no value at 5 points.*2 of the 64 samples.*may be biased/),
    ]);
  });

  it.each([
    [0, 'is the same at every point'],
    [1, 'cannot be told from 0'],
  ])('are null for a column that no parameter moves, with noise %s', (noise, why) => {
    const { indices, warnings } = run({ ranges: { inert: unit } }, { noise }, { replicas: 8 });
    expect(indices[0].total).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining(why)]);
  });

  it('come from the points of a precision study too', () => {
    const precision = { of: 'y', tolerance: 0.05 };
    const ranges = { a: unit, noise: { from: 0.1, to: 1.5 } };
    const { points, indices } = tablesOf(
      campaignOf(sum, options({ points: 32, ranges }, {}, { precision })),
    );
    expect(points.every(({ converged, y_se }) => converged && y_se <= 0.05)).toBe(true);
    expect(Math.abs(indices[1].total)).toBeLessThan(3 * indices[1].total_se);
  });
});
