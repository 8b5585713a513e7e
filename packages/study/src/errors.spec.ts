// Each error bar is compared with the scatter over seeds, on models whose answer is known.
import { crossing, methodForFeature, peak, steepestFall } from '@episweep/model';
import { mean, scatterOverError, toy } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { runInMemory } from '../test/in-memory.js';

const overSeeds = (count, run) => Array.from({ length: count }, (_, seed) => run(seed));
const rootMeanSquare = (values) => Math.sqrt(mean(values.map((value) => value * value)));
const normal = (random) =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const real = { type: 'real', description: '', min: 0, max: 1e6 };

/** One replica a block, whose `y` is the value of a function. */
const modelOf = (y, more = {}) => ({
  ...toy,
  parameters: { size: real, x: real },
  tables: { points: { y: { description: '' } } },
  transition: undefined,
  substrate: undefined,
  defaultReplicas: 32,
  replicasPerBlock: () => 1,
  tallyShape: () => ({ y: 1 }),
  simulate: (blocks, substrate, { built }) => {
    const shared = normal(substrate);
    return blocks.map(({ parameters, random }) => ({
      y: Float64Array.of(y(parameters, { own: normal(random), shared, built })),
    }));
  },
  estimate: (means) => ({ points: means }),
  ...more,
});
const FREE = () => ({ seconds: 0, bytes: 0 });
const SHARED = { substrate: { key: () => ({}), cost: FREE } };

/** The scatter of 200 runs is known to 5%. */
const expectTrueErrors = (rows, name) => {
  expect(scatterOverError(rows, name)).toBeGreaterThan(1 - 4 * 0.05);
  expect(scatterOverError(rows, name)).toBeLessThan(1 + 4 * 0.05);
};

describe('tallies of varying length', () => {
  it('are summed whole, whichever block is the longest or lacks an array', () => {
    const model = modelOf(undefined, {
      tables: { points: { total: { description: '' }, size: { description: '' } } },
      parameters: { x: real },
      tallyShape: () => ({ histogram: { atMost: 1000 }, rare: { atMost: 1 } }),
      simulate: (blocks) =>
        blocks.map(({ random, index }) => {
          const size = Math.ceil(Math.log(1 - random()) / Math.log(0.9));
          const histogram = new Float64Array(size + 1).with(size, 1);
          return { histogram, ...(index === 5 && { rare: Float64Array.of(1) }) };
        }),
      estimate: ({ histogram, rare }) => ({
        points: {
          total: [histogram.reduce((sum, share) => sum + share, 0) + 1000 * rare[0]],
          size: [histogram.reduce((sum, share, size) => sum + size * share, 0)],
        },
      }),
    });
    const rows = overSeeds(
      200,
      (seed) => runInMemory(model, { seed, replicas: 200, parameters: { x: 0 } }).points[0],
    );
    for (const { total } of rows) expect(total).toBeCloseTo(1 + 1000 / 200, 12);
    expect(Math.abs(mean(rows.map(({ size }) => size)) - 10)).toBeLessThan((4 * 9.5) / 200);
    expectTrueErrors(rows, 'size');
  });
});

it('matches the rows of resamples that lack some, and gives those no error', () => {
  const model = modelOf(undefined, {
    tables: { points: { y: { description: '' } }, seen: { bin: { exact: 'integer' }, share: {} } },
    tallyShape: () => ({ counts: 3 }),
    // One block alone fills the first bin.
    simulate: (blocks) =>
      blocks.map(({ index }) => ({ counts: Float64Array.of(index === 0, 5, 9) })),
    estimate({ counts }) {
      const bin = [0, 1, 2].filter((i) => counts[i] > 0);
      return { points: { y: [0] }, seen: { bin, share: bin.map((i) => counts[i]) } };
    },
  });
  const { seen } = runInMemory(model, { parameters: { x: 0 } });
  expect(seen.map(({ share_se }) => share_se)).toEqual([NaN, 0, 0]);
});

describe('stretches', () => {
  const longRun = (stretches, length = stretches) =>
    modelOf(undefined, {
      stretches,
      tallyShape: () => ({ sum: length, count: length }),
      simulate: (blocks) =>
        blocks.map(({ random }) => ({
          sum: Float64Array.from({ length }, () => random()),
          count: new Float64Array(length).fill(1),
        })),
      estimate: ({ sum, count }) => ({ points: { y: [mean(sum) / mean(count)] } }),
    });

  it.each([
    [3, 1, 3],
    [10, 1, 10],
    [10, 3, 10],
    [11, 2, 22],
    [64, 1, 64],
    [1009, 1, 1009],
  ])('give the exact error with %i of them and %i replicas', (stretches, replicas, length) => {
    const x = Array.from({ length: 1000 }, (_, i) => i);
    const { points } = runInMemory(longRun(stretches, length), { replicas, parameters: { x } });
    // Each variance has 2 degrees of freedom or more, so the root of the mean of 1,000 is good to 1.6%.
    const exact = Math.sqrt(1 / 12 / length / replicas);
    expect(Math.abs(rootMeanSquare(points.map(({ y_se }) => y_se)) / exact - 1)).toBeLessThan(
      4 * 0.016,
    );
  });

  it('warn if they are too few, or do not fit the arrays', () => {
    const run = (model) => runInMemory(model, { replicas: 1, parameters: { x: 0 } });
    expect(run(longRun(3)).warnings).toEqual([expect.stringMatching(/rough .* 3 replicas/)]);
    expect(run(longRun(10, 7)).warnings).toEqual([
      expect.stringMatching(/no error bars.* 10 sums/),
    ]);
  });
});

describe('a scaling fit', () => {
  const size = [8, 16, 32, 64];
  const fit = (model, seed, options = {}) =>
    runInMemory(model, {
      seed,
      parameters: { size },
      analysis: { scaling: { of: 'y', over: 'size', form: 'power' } },
      ...options,
    });

  it.each([
    ['moves them together', ({ size }, { own, shared }) => size * (1 + 0.3 * shared + 0.02 * own)],
    [
      'tilts them',
      ({ size }, { own, shared }) => size * (1 + 0.1 * shared * Math.log(size / 23) + 0.02 * own),
    ],
  ])('has true errors where the noise of a shared substrate %s', (_, y) => {
    const rows = overSeeds(200, (seed) => fit(modelOf(y, SHARED), seed).scaling[0]);
    // Scatter beyond the errors widens them and less does not narrow them, which adds about a tenth.
    const ratios = ['exponent', 'prefactor'].map((name) => scatterOverError(rows, name));
    for (const ratio of ratios) expect(Math.abs(ratio - 0.95)).toBeLessThan(4 * 0.05);
  });

  it.each([
    ['grid', { parameters: { size, x: [0.3, 0.6, 0.9, 1.2, 1.5] } }],
    ['search', { search: { between: [0.3, 1.5], tolerance: 0.1 } }],
  ])(
    'has true errors for critical values from a %s on a shared substrate',
    { tags: 'slow' },
    (_, options) => {
      const model = modelOf(
        ({ size, x }, { own, shared }) => x - size ** -0.1 * (1 + 0.2 * shared + 0.01 * own),
        {
          ...SHARED,
          transition: {
            control: 'x',
            methods: [methodForFeature('zero', crossing('y', 0, 'rising'), [])],
          },
        },
      );
      const analysis = { scaling: { of: 'x', over: 'size', form: 'power' } };
      const rows = overSeeds(100, (seed) => fit(model, seed, { ...options, analysis }).scaling[0]);
      // Taken as independent, the exponent's error would be twenty times too large.
      expect(scatterOverError(rows, 'exponent')).toBeGreaterThan(0.4);
      expect(scatterOverError(rows, 'exponent')).toBeLessThan(1 + 4 * 0.07);
    },
  );

  it('keeps its weights where one error is 0, and says so', () => {
    const noise = { 8: 0, 16: 0.001, 32: 0.001, 64: 1 };
    const model = modelOf(({ size }, { own }) => size * (1 + noise[size] * own));
    const { scaling, warnings } = fit(model, 1);
    expect(Math.abs(scaling[0].exponent - 1)).toBeLessThan(0.001);
    expect(scaling[0].exponent_se).toBeLessThan(0.001);
    expect(warnings).toEqual([expect.stringContaining('one of 0')]);
  });

  describe('on random substrates', () => {
    const sample = { type: 'integer', description: '', min: 0, max: 99, realisation: true };
    const onLandscapes = (key, parameters = { size: real, sample }) =>
      modelOf(({ size }, { own, built }) => size * (1 + built.height[0] / 1e4 + 0.02 * own), {
        parameters,
        substrate: {
          noun: 'landscape',
          key,
          cost: FREE,
          build: (_, random) => ({ height: Int32Array.of(1000 * normal(random)) }),
        },
      });
    const oneForEachSize = onLandscapes((point) => point);
    const withSamples = (model, seed, count) =>
      fit(model, seed, { replicas: 8, parameters: { size, sample: [...Array(count).keys()] } });

    it.each([
      ['its own for each size', oneForEachSize],
      ['the same for all sizes', onLandscapes(({ sample }) => ({ sample }))],
    ])('covers the choice of substrate, where a sample is %s', (_, model) => {
      const runs = overSeeds(200, (seed) => withSamples(model, seed, 4));
      expect(runs.flatMap(({ warnings }) => warnings)).toEqual([]);
      const ratio = scatterOverError(
        runs.map(({ scaling }) => scaling[0]),
        'exponent',
      );
      expect(Math.abs(ratio - 0.9)).toBeLessThan(4 * 0.05);
    });

    it('warns of one substrate, and of few', () => {
      expect(withSamples(oneForEachSize, 1, 1).warnings).toEqual([
        expect.stringMatching(/errors are those of one random landscape.* sweep sample/),
        expect.stringMatching(/scaling fit has only one random landscape/),
      ]);
      expect(withSamples(oneForEachSize, 1, 2).warnings).toEqual([
        expect.stringContaining('rough'),
      ]);
    });

    it('warns of a substrate that no parameter numbers, only if it is random', () => {
      const model = onLandscapes((point) => point, { size: real });
      expect(fit(model, 1).warnings[0]).toMatch(/one random landscape.*realisation: true/);
      const build = () => ({ height: Int32Array.of(0) });
      expect(fit({ ...model, substrate: { ...model.substrate, build } }, 1).warnings).toEqual([]);
    });
  });
});

describe('a critical point on an uneven grid', () => {
  const read = (shape, feature, x, seed = 1, noise = 0.003) =>
    runInMemory(
      modelOf(({ x }, { own }) => shape(x) + noise * own, {
        transition: { control: 'x', methods: [methodForFeature('test', feature, [])] },
      }),
      { seed, replicas: 8, parameters: { x } },
    ).critical[0];
  const GRIDS = [
    [1, 10, 100, 1000, 10_000],
    [1, 2, 4, 8, 16, 32, 64, 128, 256, 512],
    [1, 9, 9.5, 10, 100, 101, 500],
    [1, 5, 10, 20, 50, 100, 200, 500],
  ];
  const FEATURES = {
    crossing: [(u) => u, crossing('y', 0, 'rising')],
    peak: [(u) => -u * u, peak('y')],
    fall: [(u, truth) => -Math.tanh((Math.exp(u) - 1) * 3) / truth, steepestFall('y')],
  };

  it.each(Object.keys(FEATURES).flatMap((name) => GRIDS.map((grid) => [name, grid])))(
    'has an error that covers a %s on %j',
    (name, grid) => {
      const [shape, feature] = FEATURES[name];
      const misses = overSeeds(40, (seed) => {
        const truth = 10 * 10 ** ((seed + 0.5) / 40);
        const { x, x_se } = read(
          (x) => shape(Math.log(x / truth), truth),
          feature,
          grid,
          seed,
          1e-6,
        );
        return (x - truth) / x_se;
      });
      expect(rootMeanSquare(misses)).toBeLessThan(1.5);
      expect(rootMeanSquare(misses)).toBeGreaterThan(0.15);
    },
  );

  it('adds nothing for a straight line', () => {
    const { x, x_se } = read((x) => x - 31, FEATURES.crossing[1], GRIDS[0], 1, 0);
    expect([x, x_se]).toEqual([expect.closeTo(31, 9), expect.closeTo(0, 6)]);
  });
});

it('an estimate at a noisy peak has the error of the choice of peak', () => {
  const model = modelOf(({ x }, { own }) => own - (x - 5) ** 2 / 20, {
    tables: { points: { y: { description: '' }, twice: { description: '' } } },
    estimate: ({ y }, { x }) => ({ points: { y, twice: [2 * x] } }),
    transition: { control: 'x', methods: [methodForFeature('test', peak('y'), [])] },
  });
  const x = [...Array(11).keys()];
  const rows = overSeeds(
    200,
    (seed) => runInMemory(model, { seed, parameters: { x } }).critical[0],
  );
  // It is twice the critical value, whose error also holds the grid's spacing.
  for (const { x_se, twice_se } of rows)
    expect(twice_se ** 2).toBeCloseTo(4 * (x_se ** 2 - 1 / 12), 9);
  expect(scatterOverError(rows, 'twice')).toBeLessThan(1);
});

it('a model without noise has a critical point, on a grid and by search', () => {
  const model = modelOf(({ x }) => x * x, {
    isExact: () => true,
    transition: {
      control: 'x',
      methods: [methodForFeature('test', crossing('y', 2, 'rising'), [])],
    },
  });
  const [onGrid] = runInMemory(model, { parameters: { x: [0, 1, 2, 3] } }).critical;
  expect(Math.abs(onGrid.x - Math.SQRT2)).toBeLessThan(onGrid.x_se);
  const [found] = runInMemory(model, {
    parameters: {},
    search: { between: [0, 3], tolerance: 1e-6 },
  }).critical;
  expect(found).toMatchObject({ x: expect.closeTo(Math.SQRT2, 6), converged: true });
});
