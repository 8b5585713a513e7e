import { join } from 'node:path';
import { scratch, toy } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { loadCampaign } from '../load.js';

const [highest] = toy.transition.methods;
const catalogue = [
  {
    ...toy,
    transition: {
      control: 'x',
      methods: [highest, { ...highest, name: 'free', chooses: ['width'] }],
    },
  },
  { ...toy, name: 'still', transition: undefined },
];

function load(text, settings = []) {
  const warnings = [];
  const path = join(
    scratch({ 'c.yaml': text.startsWith('model') ? text : `model: toy\n${text}` }),
    'c.yaml',
  );
  return {
    ...loadCampaign(path, { catalogue, settings, warn: (line) => warnings.push(line) }),
    warnings,
  };
}

const SEARCH = 'search: { between: [0, 1], tolerance: 0.01 }\n';

it('fills in the defaults, and gives a campaign that loads again as it is', () => {
  const { spec, points } = load(
    `${SEARCH}parameters: { noise: [1, 2] }\nanalysis: { scaling: { of: x, over: noise } }`,
  );
  expect(spec.search).toEqual({
    between: [0, 1],
    tolerance: 0.01,
    method: 'highest',
    max_replicas: 1e7,
  });
  expect(points).toEqual([1, 2].map((noise) => ({ width: 1, noise, kind: 'plain' })));
  expect(
    load(
      `model: toy\n${Object.entries(spec)
        .slice(1)
        .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
        .join('')}`,
    ).spec,
  ).toEqual(spec);
});

it('takes its keys from --set, and keeps a percentage', () => {
  const { spec } = load(SEARCH, [
    'tolerance=0.5 %',
    'search.max_replicas=1e3',
    'between=[0.1, 0.2]',
  ]);
  expect(spec.search).toMatchObject({ between: [0.1, 0.2], tolerance: '0.5%', max_replicas: 1000 });
});

it('says so when it ignores a parameter that the method chooses', () => {
  const { points, warnings } = load(`${SEARCH}parameters: { width: [1, 2] }`, ['method=free']);
  expect(points).toEqual([{ noise: 1, kind: 'plain' }]);
  expect(warnings).toEqual([expect.stringMatching(/c.yaml:3:15: free chooses its own width/)]);
});

it.each([
  [`${SEARCH}parameters: { x: 0 }`, /3:15: the search finds x, so leave it out/],
  [`model: still\n${SEARCH}`, /2:1: still has no control parameter/],
  ['search: { between: [0, 1] }', /2:1: search needs "tolerance"/],
  ['search:', /search needs "between"/],
  ['search: { between: [1, 0], tolerance: 1 }', /2:20: between runs backward/],
  ['search: { between: [1, 1], tolerance: 1 }', /no room/],
  ['search: { between: [0, 2], tolerance: 1 }', /x must be a number from -1 to 1, but is 2/],
  ['search: { between: 0.5, tolerance: 1 }', /two ends of an interval/],
  ['search: { between: [0,1, 0,3], tolerance: 1 }', /looks like a decimal comma/],
  ['search: { between: [0, 1], tolerance: 0 }', /tolerance must be a number above 0/],
  ['search:\n  between: [0, 1]\n  tolerance: 0,01', /4:14: 0,01 has a decimal comma/],
  ['search: { between: [0, 1], tolerence: 1 }', /Did you mean "tolerance"/],
  ['search: { between: [0, 1], tolerance: 1, method: higest }', /Did you mean "highest"/],
  ['tolerance: 1', /belongs indented under "search"/],
  [`${SEARCH}parameters: { width: { from: 1, to: 10001, step: 1 } }`, /10,001 cells to search/],
  [`${SEARCH}analysis: { scaling: { of: hight, over: noise } }`, /Did you mean "height"/],
  [`${SEARCH}analysis: { scaling: { of: x } }`, /scaling needs "over"/],
  [
    `${SEARCH}analysis: { scaling: { of: x, over: noise } }`,
    /3:13: scaling over noise needs 2 or more/,
  ],
  [`${SEARCH}analysis: { scaling: { of: height, over: x } }`, /no point is given a value of x/],
  [
    'parameters: { x: 0, noise: [1, 2] }\nanalysis: { scaling: { of: x, over: noise } }',
    /needs a search, or 3/,
  ],
])('refuses %j', (text, message) => {
  expect(() => load(text)).toThrow(message);
});
