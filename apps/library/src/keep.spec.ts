// What all random models promise of their single replicas.
import { mean } from '@episweep/model/test';
import { loadCampaign } from '@episweep/study';
import { tablesOf } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { catalogue } from './catalogue.js';

const NETWORK = { nodes: 60, gamma: 2.5 };
const MOVING = { size: 16, dilution: 0.2, mobility: 0.4 };
const SQUARE = { network: 'square', ...MOVING, duration: 6 };
const SEASONS = { N0: 300, immune: 0, duration: 6 };
const EVERY = { record_every: [0.5, 1.5] };
const DELAYED = {
  stocks: { S: 0, I: 2, R: 0 },
  flows: [
    { from: 'S', to: 'I', rate: '0.6 * S * I * (1 + sin(t) / 2)', infection: true },
    { from: 'I', to: 'R', delay: { mean: 1.5, sd: 0.5 } },
  ],
};

/** A model, its definition, a point, and other values of the parameters that only observe it. */
const CASES = [
  ['sir-spreading', null, { size: 16, steps: 15, c: 0.2 }],
  ['sir-spreading', null, { ...MOVING, steps: 15, c: 0.2 }],
  ['sir-outbreak', null, { size: 12, c: 0.2 }],
  ['sir-outbreak', null, { ...MOVING, c: 0.2 }],
  ['site-percolation', null, { size: 8, p: 0.6 }],
  ['sir-percolation', null, { size: 8, gamma: 0.2, generations: 9 }, { generations: [0, 40] }],
  ['siv-percolation', null, { size: 8, epsilon: 0.05, generations: 9 }, { generations: [0, 40] }],
  ['si-network', null, { ...NETWORK, beta: 0.2 }],
  ['network-walk', null, { ...NETWORK, steps: 100 }],
  ['hub-infection', null, { ...NETWORK, lambda: 0.3, duration: 5 }],
  ['sis-network', null, { ...NETWORK, lambda: 0.3, relax: 5, average: 64 }],
  [
    'compartments',
    'sir',
    { N0: 300, duration: 6, solver: 'gillespie' },
    { record_every: [0, 0.37] },
  ],
  [
    'compartments',
    'seirs-cosine',
    { ...SEASONS, solver: 'gillespie' },
    { record_every: [0, 0.37] },
  ],
  ['compartments', 'seirs-school', { ...SEASONS, duration: 50, solver: 'gillespie' }, EVERY],
  ['compartments', 'seirs-cosine', { ...SEASONS, solver: 'agents' }, EVERY],
  ['contagion', 'sir', SQUARE, { record_every: [0, 0.37] }],
  ['contagion', 'sirs', { ...SQUARE, mobility: 0 }, { record_every: [0, 0.37] }],
  ['contagion', DELAYED, { ...SQUARE, d: 1 }, { record_every: [0, 0.37] }],
  ['contagion', 'sir', { ...SQUARE, solver: 'agents', dt: 0.5 }, EVERY],
  [
    'metapopulation',
    'sir',
    { network: 'ring', nodes: 5, N0: 20, d: 0.3, seeds: 2, duration: 6 },
    EVERY,
  ],
  ['contagion-spreading', 'contact-process', { ...SQUARE, lambda: 2, mobility: 0 }, EVERY],
  ['contagion-spreading', DELAYED, SQUARE, EVERY],
  [
    'contagion-spreading',
    'contact-process',
    { ...SQUARE, lambda: 1.9, solver: 'agents', dt: 0.5 },
    EVERY,
  ],
  [
    'contagion-stationary',
    'contact-process',
    { network: 'ring', nodes: 20, lambda: 3, relax: 5, average: 64 },
  ],
];

function run(model, definition, parameters, keep) {
  const replicas = /spreading|outbreak/.test(model) ? 300 : 20;
  const analysis = model.endsWith('spreading') ? { fit_from: 1 } : {};
  const campaign = {
    model,
    definition: definition ?? undefined,
    replicas,
    parameters,
    keep,
    analysis,
  };
  const text = JSON.stringify(campaign, null, 1);
  const loaded = loadCampaign('c.json', { catalogue, text, warn: () => undefined });
  return { ...tablesOf(loaded), parameters: loaded.model.parameters };
}

const without = (rows, names) =>
  rows.map((row) => Object.entries(row).filter(([name]) => !names.includes(name)));

it('covers every random model', () => {
  const random = catalogue.filter((entry) => !entry.isDeterministic).map(({ name }) => name);
  expect(new Set([...CASES.map(([name]) => name), 'reaction-diffusion'])).toEqual(new Set(random));
});

it.each(CASES)(
  '%s keeps the replicas that make its means (%#)',
  (model, definition, point, observers = {}) => {
    const all = run(model, definition, point, { outcomes: 'all', courses: 'all' });
    const none = run(model, definition, point, { outcomes: 0, courses: 0 });
    expect([all.points, all.series]).toEqual([none.points, none.series]);
    expect(none.outcomes).toBeUndefined();

    const [row] = all.points;
    const isMean = (name, rows) => name in rows[0] && !(name in all.parameters) && name !== 't';
    const compared = Object.keys(all.outcomes[0]).filter((name) => isMean(name, all.points));
    expect(all.outcomes).toHaveLength(row.replicas);
    expect(compared).not.toEqual([]);
    // The mean density weighs the runs by their times, which differ a little.
    for (const name of compared)
      expect(mean(all.outcomes.map((own) => own[name])), name).toBeCloseTo(
        row[name],
        name === 'density' ? 3 : 9,
      );
    for (const ofTime of all.series ?? []) {
      const rows = all.courses.filter(({ t }) => t === ofTime.t);
      expect(rows).toHaveLength(row.replicas);
      for (const name of Object.keys(rows[0]).filter((own) => isMean(own, all.series)))
        expect(mean(rows.map((own) => own[name])), name).toBeCloseTo(ofTime[name], 9);
    }

    const some = run(model, definition, point, { outcomes: 11, courses: 5 });
    expect(some.outcomes).toEqual(all.outcomes.slice(0, 11));
    expect(some.courses).toEqual(all.courses?.filter(({ replica }) => replica < 5));

    for (const [name, values] of Object.entries(observers))
      for (const value of values) {
        const other = run(
          model,
          definition,
          { ...point, [name]: value },
          { outcomes: 'all', courses: 5 },
        );
        expect(without(other.outcomes, [name]), `${name}=${value}`).toEqual(
          without(all.outcomes, [name]),
        );
        const isShared = ({ t }) =>
          [some, other].every(({ series }) => series?.some((own) => own.t === t));
        if (name === 'record_every')
          expect(without(other.courses?.filter(isShared) ?? [], [name])).toEqual(
            without(some.courses.filter(isShared), [name]),
          );
      }
  },
);

it.each([
  ['sir-percolation', { gamma: 0.3 }, 'recovered'],
  ['siv-percolation', { epsilon: 0.1 }, 'infected'],
])('ends each course of %s in its own cluster', (model, point, name) => {
  const parameters = { size: 5, generations: 300, ...point };
  const { outcomes, courses } = run(model, null, parameters, { outcomes: 40, courses: 40 });
  expect(courses.filter(({ t }) => t === 300).map((row) => row[name])).toEqual(
    outcomes.map((row) => row[name]),
  );
});

it('draws the same clusters however sir-percolation tests them for spanning', () => {
  const tests = { labelling: ['open', 'periodic'], direction: ['one', 'either'] };
  const { points } = run('sir-percolation', null, { size: 8, gamma: 0.2, ...tests });
  expect(new Set(points.map(({ recovered }) => recovered)).size).toBe(1);
  expect(new Set(points.map(({ spanning }) => spanning)).size).toBe(4);
});
