// How the keys `design` and `precision` are read, alone and with the other keys.
import { campaignText } from '@episweep/campaign';
import { toy } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { loadCampaign } from '../load.js';

const load = (text, ...settings) =>
  loadCampaign('c.yaml', { catalogue: [toy], settings, text, warn: () => undefined });
const design = (ranges, more = '') =>
  `model: toy\ndesign: { points: 32, ranges: { ${ranges} }${more} }\n`;
const precision = (keys) => `model: toy\nparameters: { x: 0 }\nprecision: { ${keys} }\n`;
const [X, NOISE] = ['x: { from: 0, to: 1 }', 'noise: { from: 1, to: 9, scale: log }'];
const SEARCH = 'search: { between: [-1, 1], tolerance: 0.1 }\n';

it('gives the same points whatever the order of the ranges, and others for another seed', () => {
  const { points } = load(design(`${X}, ${NOISE}`));
  expect(load(design(`${NOISE}, ${X}`)).points).toEqual(points);
  expect(load(design(`${X}, ${NOISE}`), 'seed=2').points[0]).not.toEqual(points[0]);
});

it('crosses the samples with cases and lists, and gives a search its cells', () => {
  const crossed = `${design(X)}parameters: { width: [1, 2] }\ncases: [{ noise: 1 }, { noise: 2 }]`;
  const { points } = load(crossed);
  expect([points.length, new Set(points.map(({ x }) => x)).size]).toEqual([128, 32]);
  expect(load(design(NOISE) + SEARCH).points).toHaveLength(32);
});

it('warns that samples of whole numbers fall on the same points', () => {
  const warnings = [];
  const text = `${design('width: { from: 1, to: 4 }')}parameters: { x: 0 }`;
  loadCampaign('c.yaml', { catalogue: [toy], text, warn: (line) => warnings.push(line) });
  expect(warnings).toEqual([expect.stringContaining('32 samples fall on only 4')]);
});

it('writes a campaign that is read back as it was', () => {
  const text = `${design(`${X}, ${NOISE}`, ', indices: height')}precision: { of: height, tolerance: 1% }`;
  const { spec } = load(text);
  expect(load(campaignText(spec)).spec).toEqual(spec);
});

it('gives a bare --set to the section that the campaign has', () => {
  const text = `${design(X)}precision: { of: height, tolerance: 1% }`;
  expect(load(text, 'tolerance=0.5', 'points=8').spec).toMatchObject({
    precision: { tolerance: 0.5 },
    design: { points: 8 },
  });
});

it.each([
  [`${design(X)}parameters: { x: 0 }`, 'the design samples x, so leave it out'],
  [design(X) + SEARCH, 'the search sets x, so the design cannot sample it'],
  [design(NOISE, ', indices: [height]') + SEARCH, 'Leave out indices'],
  [design('x: { from: 0, to: 2 }'), 'x must be a number from -1 to 1'],
  [design('x: { from: 0, to: 1, scale: log }'), 'must start above 0'],
  [design('x: { from: 0, to: 1, count: 5 }'), '"points" says how many'],
  [design('x: { from: 1, to: 1 }'), 'holds only 1'],
  [design('x: [0, 1]'), 'must be written as { from'],
  [design('kind: { from: 0, to: 1 }'), 'kind is not a number'],
  [design('nois: { from: 0, to: 1 }'), 'noise'],
  [design(''), 'a design takes 1 to 100 ranges'],
  [design(X, ', indices: [heigt]'), 'height'],
  [design(X, ', indices: [height]').replace('32', '8'), 'indices need 32 or more'],
  [design(X, ', indices: [height]').replace('32', '5e5'), 'take 3 runs for each'],
  [
    `${design(X).replace('32', '1e6')}parameters: { width: [1, 2] }`,
    '× 1,000,000 runs of the design',
  ],
  [
    `${design(`${X}, ${NOISE}`)}analysis: { scaling: { of: height, over: noise } }`,
    'cannot be over noise',
  ],
  [precision('of: height'), 'precision needs "tolerance"'],
  [precision('of: heigt, tolerance: 1'), 'height'],
  [precision('of: height, tolerance: 0%'), 'tolerance must be a number above 0'],
  [precision('of: height, tolerance: 1, max_replicas: 5'), 'less than 1 block of 10'],
  [`${precision('of: height, tolerance: 1, max_replicas: 50')}replicas: 60`, 'less than replicas'],
  [precision('of: height, tolerance: 1') + SEARCH, 'cannot have both search and precision'],
])('refuses %j', (text, message) => {
  expect(() => load(text)).toThrow(message);
});
