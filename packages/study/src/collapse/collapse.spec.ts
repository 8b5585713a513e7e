// The tables of a collapse, for a model whose curves are known.
import { completeModel } from '@episweep/model';
import { expect, it } from 'vitest';
import { tablesOf } from '../../test/in-memory.js';
import { MemoryStore } from '../in-memory.js';
import { loadCampaign } from '../load.js';

const real = (fallback) => ({ type: 'real', min: 0, max: 1000, default: fallback });

/** Curves that cross at x = `exponent`, whose name is also that of a result. */
const DEFINITION = {
  name: 'sigmoids',
  parameters: {
    size: { type: 'integer', min: 0 },
    exponent: real(0.5),
    time: real(1),
    noise: real(0.02),
    x: real(),
  },
  tables: { points: { y: 'A probability', mass: 'It grows as the root of the size' } },
  transition: { control: 'x', crossing: 'y', level: 0.5, way: 'rising' },
  defaultReplicas: 16,
  replicasPerBlock: () => 1,
  isExact: ({ noise }) => noise === 0,
  substrate: { key: ({ size }) => ({ size }), cost: () => ({ seconds: 0, bytes: 0 }) },
  simulate(blocks, substrate, { built = { offset: [0] } }) {
    const shared = substrate() - 0.5;
    return blocks.map(({ parameters: { size, exponent, noise, x } }) => {
      const u = size * (x - exponent) + 4 * noise * shared + (built.offset?.[0] ?? 0);
      const y = 1 / (1 + Math.exp(-u));
      return { y: Float64Array.of(y), mass: Float64Array.of(Math.sqrt(size) * y) };
    });
  },
};
const XS = 'x: { from: 0.4, to: 0.6, step: 0.02 }';
const GRID = `parameters: { size: [8, 16, 32], ${XS} }`;
const OF_Y = 'analysis: { collapse: { of: y, over: size, exponent: 0 } }';

const load = (text, changes = {}) =>
  loadCampaign('c.yaml', {
    catalogue: [completeModel({ ...DEFINITION, ...changes })],
    text: `model: sigmoids\n${text}`,
    warn: expect.fail,
  });
const run = (text, changes, store) => tablesOf(load(text, changes), store);

const expectNear = (row, name, value, mostError) => {
  expect(Math.abs(row[name] - value)).toBeLessThan(3 * row[`${name}_se`]);
  expect(row[`${name}_se`]).toBeLessThan(mostError);
};

it('makes a collapse and its crossings for each combination of the other parameters', () => {
  const { collapse, crossings, collapsed, warnings } = run(
    `parameters: { size: [8, 16, 32], exponent: [0.48, 0.52], ${XS} }\n${OF_Y}`,
  );
  expect(warnings).toEqual([]);
  expect(collapse).toMatchObject(
    [0.48, 0.52].map((value) => ({ exponent_parameter: value, exponent: 0, status: 'good' })),
  );
  for (const row of collapse) expectNear(row, 'inverse_nu', 1, 0.1);
  expect(crossings.map(({ size, next_size }) => `${size}-${next_size}`).join()).toBe(
    '8-16,16-32,8-16,16-32',
  );
  for (const row of [...collapse, ...crossings]) expectNear(row, 'x', row.exponent_parameter, 0.01);
  expect(collapsed).toHaveLength(2 * 3 * 11);
  for (const { x, size, exponent, scaled_x, relative_x } of collapsed) {
    const fit = collapse.find((row) => row.exponent_parameter === exponent);
    expect(scaled_x).toBeCloseTo((x - fit.x) * size ** fit.inverse_nu, 10);
    expect(relative_x / (x / exponent)).toBeCloseTo(1, 1);
  }
});

it('simulates nothing for another column, and divides its curves before they cross', () => {
  const store = new MemoryStore();
  const grid = `parameters: { size: [8, 16, 32, 64], noise: 0.002, ${XS} }`;
  run(grid, {}, store);
  const { collapse, crossings } = run(
    `${grid}\nanalysis: { collapse: { of: mass, over: size } }`,
    { simulate: () => expect.fail('a block was simulated again') },
    store,
  );
  expectNear(collapse[0], 'exponent', 0.5, 0.05);
  for (const row of crossings) expectNear(row, 'x', 0.5, 0.02);
});

it('gives no errors where the fixed exponent is wrong', () => {
  const { collapse, warnings } = run(`${GRID}\n${OF_Y.replace('of: y', 'of: mass')}`);
  expect(collapse[0].status).toBe('wrong exponent');
  expect(collapse[0].x_se).toBeUndefined();
  expectNear(collapse[0], 'free_exponent', 0.5, 0.15);
  expect(warnings.join()).toMatch(/contradicts the fixed exponent 0/);
});

it('collapses exact values, without a chi2', () => {
  const [row] = run(`parameters: { size: [8, 16, 32], noise: 0, ${XS} }\n${OF_Y}`).collapse;
  expectNear(row, 'x', 0.5, 0.005);
  expect([row.status, row.chi2]).toEqual(['good', undefined]);
});

it('leaves out values that are null or have no error, and says so', () => {
  const estimate = ({ y, mass }, { x }) => ({ points: { y: x === 0.5 ? NaN : y, mass } });
  const { collapse, warnings } = run(`${GRID}\n${OF_Y}`, { estimate });
  expectNear(collapse[0], 'x', 0.5, 0.01);
  expect(warnings.join()).toMatch(/leaves out values where y or its error is null \(3 values/);
  expect(run(`replicas: 1\n${GRID}\n${OF_Y}`).collapse).toMatchObject([{ status: 'too few' }]);
});

it('takes a parameter that is set for each size as part of the size, and says so', () => {
  const cases = [8, 16, 32].map((size) => ({ size, time: 10 * size }));
  const { collapse, warnings } = run(
    `parameters: { ${XS} }\ncases: ${JSON.stringify(cases)}\n${OF_Y}`,
  );
  expect(collapse).toMatchObject([{ status: 'good' }]);
  expect(warnings).toEqual([expect.stringMatching(/^time changes with size/)]);
});

it('takes its errors from the scatter between random substrates', () => {
  const sample = { type: 'integer', min: 0, default: 0, realisation: true };
  const changes = {
    parameters: { sample, ...DEFINITION.parameters },
    substrate: {
      ...DEFINITION.substrate,
      key: ({ size, sample }) => ({ size, sample }),
      build: (_, random) => ({ offset: Float64Array.of(0.2 * (random() - 0.5)) }),
    },
  };
  const on = (samples) =>
    run(
      `replicas: 8\nparameters: { size: [8, 16, 32], noise: 0.002, sample: ${samples}, ${XS} }\n${OF_Y}`,
      changes,
    );
  const [one, many] = [on('0'), on('[0, 1, 2, 3, 4, 5]')];
  expect(one.collapse[0].status).not.toBe('good');
  expect(one.warnings.join()).toMatch(/collapse has only one random substrate/);
  expect(many.collapse).toMatchObject([{ status: 'good' }]);
  expectNear(many.collapse[0], 'x', 0.5, 0.02);
  expect(many.crossings[1].x_se).toBeGreaterThan(5 * one.crossings[1].x_se);
});

it.each([
  [`parameters: { size: [8, 16], ${XS} }\n${OF_Y}`, /needs 3 or more values of size.* are 2/],
  [`parameters: { size: [8, 16, 32], x: [0.4, 0.5, 0.6] }\n${OF_Y}`, /4 or more values of x/],
  [`parameters: { size: [0, 16, 32], ${XS} }\n${OF_Y}`, /must be above 0, and it is 0/],
  [
    `parameters: { size: [8, 16, 32] }\nsearch: { between: [0, 1], tolerance: 0.1 }\n${OF_Y}`,
    /needs a grid of values of x/,
  ],
  [`${GRID}\nanalysis: { collapse: { of: y, over: x } }`, /x is the control parameter/],
  [`${GRID}\nanalysis: { collapse: { of: mas, over: size } }`, /Did you mean "mass"/],
  [`${GRID}\nanalysis: { collapse: { of: y } }`, /collapse needs "over"/],
  [`${GRID}\ncollapse: { of: y, over: size }`, /belongs indented under "analysis"/],
  [`${GRID}\n${OF_Y}`, /sigmoids has none/, { transition: undefined }],
  [
    `${GRID}\n${OF_Y}`,
    /own table of that name/,
    { tables: { ...DEFINITION.tables, crossings: { count: 'Crossings' } } },
  ],
])('refuses %j', (text, message, changes) => {
  expect(() => load(text, changes)).toThrow(message);
});
