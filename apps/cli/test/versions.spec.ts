import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { catalogue } from '@episweep/library/catalogue';
import { FIT_VERSION, runShard } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { loadCampaign } from '@episweep/study';
import { firstRound, tablesOf } from '@episweep/study/test';
import { expect, it } from 'vitest';

const NETWORK = { nodes: 200, gamma: 2.5 };

/** Points that reach each engine of the contagion models. */
const SPACES = {
  network: ['square', 'random-regular', 'barabasi-albert'],
  size: 12,
  nodes: 40,
  degree: 3,
  solver: ['gillespie', 'agents'],
  dt: 0.25,
  dilution: 0.1,
  mobility: [0, 1],
  d: [0, 1],
};

/** For each model: some points, its version, and the hash of a block of each. */
const PINS = {
  'sir-spreading': [
    { size: 30, steps: 60, dilution: 0.2, mobility: [0, 0.4], c: 0.15 },
    2,
    '18ddd2aabc7f5818',
  ],
  'sir-outbreak': [{ size: 12, dilution: 0.2, mobility: [0, 0.4], c: 0.15 }, 2, '44ee4bd3ecbb53d1'],
  'site-percolation': [{ size: 12, p: 0.6 }, 1, '459918a934d840b5'],
  'sir-percolation': [
    { size: 12, boundary: ['periodic', 'open'], generations: [0, 9], gamma: 0.18 },
    2,
    '410d5bef3bb0c61f',
  ],
  'siv-percolation': [{ size: 12, generations: [0, 9], epsilon: 0.04 }, 2, 'aa59983537156c70'],
  'sis-network': [
    { ...NETWORK, diffusion: ['simple', 'biased'], d: 1, relax: 50, average: 200, lambda: 0.15 },
    2,
    '37ff51449cc792e8',
  ],
  'sis-theory': [{ ...NETWORK, diffusion: ['simple', 'biased'], d: [0, 3] }, 1, '0a56656142e5ffc6'],
  'sis-star': [
    { leaves: 50, diffusion: ['simple', 'biased'], d: 2, lambda: 0.2 },
    2,
    'f5e74ae515852a02',
  ],
  'hub-infection': [{ ...NETWORK, d: 1, lambda: 0.3 }, 2, '79971924be22fdfd'],
  'network-measures': [
    {
      ...NETWORK,
      network: ['ucm', 'erdos-renyi', 'barabasi-albert', 'watts-strogatz'],
      degree: 4,
      rewiring: 0.2,
    },
    1,
    '43b694078e6cacec',
  ],
  'network-walk': [{ ...NETWORK, diffusion: 'biased', steps: 1000 }, 1, '210ce41255d96510'],
  'si-network': [{ ...NETWORK, beta: 0.3 }, 1, 'f7a9b2a875f14a79'],
  compartments: [
    { solver: ['map', 'rk4', 'rk45', 'gillespie', 'agents'], N0: 5000, immune: 0, duration: 20 },
    3,
    'd3003885293824dd',
  ],
  'reaction-diffusion': [{ size: 21, D_SI: 0.1, duration: 30 }, 3, '190fa8398f05ff89'],
  contagion: [{ ...SPACES, duration: 5 }, 1, 'ecf8ca17e9e35517'],
  metapopulation: [
    {
      network: ['square', 'barabasi-albert'],
      size: 4,
      nodes: 16,
      diffusion: ['simple', 'biased'],
      d: 1,
      seeds: 2,
      N0: 20,
      E0: 0,
      I0: 0,
      immune: 0,
      duration: 5,
    },
    1,
    '71fdbd98958b9f37',
  ],
  'contagion-spreading': [{ ...SPACES, duration: 2, lambda: 2 }, 1, 'df6730d75038e99a'],
  'contagion-stationary': [{ ...SPACES, relax: 1, average: 16 }, 1, 'fbea1fab47581e30'],
};

const SEIS = {
  stocks: { S: 0, E: 0, I: 3 },
  flows: [
    { from: 'S', to: 'E', rate: '0.5 * S * I^2 / neighbours', infection: true },
    { from: 'E', to: 'I', delay: { mean: 0.5, sd: 0.2 } },
    { from: 'I', to: 'S', rate: 'I' },
  ],
};

const DEFINITIONS = {
  compartments: 'seirs-cosine',
  'reaction-diffusion': 'turing',
  contagion: 'sirs',
  metapopulation: 'seirs-cosine',
  'contagion-spreading': 'contact-process',
  'contagion-stationary': SEIS,
};

/** The same for each kind of network, through a contact process and SIS that run on it. */
const KINDS = {
  ucm: [NETWORK, '29bb82a5e920bc30'],
  'erdos-renyi': [{ nodes: 200, degree: 4.5 }, 'cbf8cceaf63f0d5b'],
  'barabasi-albert': [{ nodes: 200, links: 2 }, 'a1116ab96fe37b5b'],
  'watts-strogatz': [{ nodes: 200, degree: 4, rewiring: 0.2 }, 'c167cffeeaea26b1'],
  'random-regular': [{ nodes: 200, degree: 3 }, '16a88edb38fd5940'],
  star: [{ nodes: 200 }, '17f5aabb3f949e52'],
  complete: [{ nodes: 30 }, 'e27a9d04bf5684c4'],
  ring: [{ nodes: 200 }, 'c75819e0b20560f4'],
  square: [{ nodes: 196 }, '60d3525ec19374ef'],
  file: [{ path: 'links.txt', component: ['all', 'largest'] }, 'ea092e7649bda49f'],
};
const LINKS = 'ann bob\nbob cy\ncy ann\ncy dee\ndee eve\nflo gus\n';

/** The model's version, and the hash of the first block of each point. */
function pinOf(name, parameters, definition = DEFINITIONS[name], analysis = {}) {
  const text = JSON.stringify({ model: name, definition, parameters, analysis }, null, 1);
  const path = join(scratch({ 'links.txt': LINKS }), 'c.json');
  const campaign = loadCampaign(path, { catalogue, text, warn: () => undefined });
  const readInput = () => campaign.inputs[0].content;
  const hash = createHash('sha256');
  for (const { parameters: point, isComputation } of firstRound(campaign)) {
    const shard = { points: [point], firstBlock: 0, blockCount: 1 };
    const numbers = Object.values(runShard(campaign.model, 1, shard, { readInput })[0].tally).join(
      ';',
    );
    // The pin of si-network is of a first block that held the equations, and then a 1.
    hash.update(isComputation ? `;${numbers};1` : numbers);
  }
  return [campaign.model.version, hash.digest('hex').slice(0, 16)];
}

it.each(catalogue.map(({ name }) => name))(
  '%s changes its numbers only together with its version',
  (name) => {
    const [parameters, ...pinned] = PINS[name];
    expect(pinOf(name, parameters)).toEqual(pinned);
  },
);

it('events and the solver stiff change only together with the version of compartments', () => {
  const definition = {
    stocks: { S: 190, I: 10, contact: 1 },
    variables: { cases: 'contact * S * I / 200' },
    flows: [
      { from: 'S', to: 'I', rate: 'cases', infection: true },
      { from: 'I', rate: 'I / 4' },
    ],
    events: [
      { when: 'I > 30', set: { contact: 0.4 } },
      { at: 1.5, every: 3, set: { S: '0.9 * S' } },
    ],
  };
  const solver = ['map', 'rk4', 'rk45', 'stiff', 'gillespie', 'agents'];
  expect(pinOf('compartments', { solver, duration: 10 }, definition)).toEqual([
    3,
    '15101378c694e463',
  ]);
});

it.each([
  ['site-percolation', {}, { snapshots: { replica: 3 } }, '797bbfa2398f2665'],
  ['sir-percolation', {}, { snapshots: { at: 20, replica: 3 } }, '44ae2c3b13dd1335'],
  ['siv-percolation', { fencing: true }, { snapshots: { at: 20, replica: 3 } }, '26c7adde0bbf3615'],
  ['si-network', { top: 3 }, {}, 'dc87cb26a40cb2d6'],
])(
  '%s changes what it gives on request only together with its version',
  (name, asked, analysis, hash) => {
    const [parameters, version] = PINS[name];
    expect(pinOf(name, { ...parameters, ...asked }, undefined, analysis)).toEqual([version, hash]);
  },
);

const sisNetwork = catalogue.find(({ name }) => name === 'sis-network');

it.each(sisNetwork.parameters.network.choices)(
  'the network %s changes only together with the versions of the models on it',
  (network) => {
    const [parameters, hash] = KINDS[network];
    const rules = { process: ['sis', 'contact'], d: [0, 1], relax: 10, average: 64, lambda: 1.5 };
    expect(pinOf('sis-network', { network, ...parameters, ...rules })).toEqual([2, hash]);
  },
);

it('a fit changes its numbers only together with its version', () => {
  const text = `model: compartments
definition: sir
parameters: { solver: map }
fit:
  data: data.csv
  observe: { cases: new(I) }
  noise: negative-binomial
  free: { beta: [0.1, 2] }
  starts: 4`;
  const path = join(scratch({ 'data.csv': 't,cases\n2,1\n4,9\n6,2\n8,25\n10,21\n' }), 'c.yaml');
  const { fit, curves } = tablesOf(loadCampaign(path, { catalogue, text, warn: () => undefined }));
  const hash = createHash('sha256').update(JSON.stringify([fit, curves]));
  expect([FIT_VERSION, hash.digest('hex').slice(0, 16)]).toEqual([2, '26d9c0bcba530f3d']);
});

it('the modified star changes only together with the version of sis-network', () => {
  const star = { network: 'star', nodes: 30, leaf_degree: 3, diffusion: ['simple', 'biased'] };
  const rules = { d: 1, relax: 10, average: 64, lambda: 0.3 };
  expect(pinOf('sis-network', { ...star, ...rules })).toEqual([2, 'c96cd7886d1283c9']);
});
