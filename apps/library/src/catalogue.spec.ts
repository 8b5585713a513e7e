// The contagion models against the models that have the same rules built in.
import { expectAgreement } from '@episweep/model/test';
import { loadCampaign } from '@episweep/study';
import { tablesOf } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { catalogue } from './catalogue.js';

const load = (campaign) =>
  loadCampaign('c.yaml', {
    catalogue,
    text: JSON.stringify(campaign, null, 1),
    warn: () => undefined,
  });
const run = (campaign) => tablesOf(load(campaign));

const flows = (infection, recovery, to) => ({
  stocks: { S: 0, I: 1, R: 0 },
  flows: [
    { from: 'S', to: 'I', rate: infection, infection: true },
    { from: 'I', to, rate: recovery },
  ],
});

function expectSame(ours, theirs, ...names) {
  for (const name of names) expectAgreement(ours, name, theirs[name], theirs[`${name}_se`]);
}

it('gives sir-spreading from its rules', () => {
  const parameters = { size: 30, dilution: 0.2, mobility: 0.4, c: 0.17 };
  const theirs = run({ model: 'sir-spreading', parameters: { ...parameters, steps: 50 } });
  const ours = run({
    model: 'contagion-spreading',
    definition: flows('(1 - c) * S * I / 4', 'c * I', 'R'),
    parameters: { ...parameters, solver: 'agents', duration: 50 },
  });
  expectSame(ours.series[50], theirs.series[50], 'infected', 'density', 'survival', 'spread');
  expectSame(ours.points[0], theirs.points[0], 'theta', 'delta', 'z');
});

it.each(['simple', 'biased'])(
  'gives sis-network from its rules, with %s diffusion',
  (diffusion) => {
    const parameters = { nodes: 300, lambda: 0.15, d: 1, diffusion, relax: 100, average: 400 };
    const campaign = { replicas: 32 };
    const [theirs] = run({
      ...campaign,
      model: 'sis-network',
      parameters: { ...parameters, gamma: 2.5 },
    }).points;
    const [ours] = run({
      ...campaign,
      model: 'contagion-stationary',
      definition: flows('lambda * S * I', 'I', 'S'),
      parameters: { ...parameters, exponent: 2.5 },
    }).points;
    expectSame(ours, theirs, 'density', 'susceptibility', 'events');
  },
);

it('gives si-network from its rules', () => {
  const parameters = { network: 'barabasi-albert', nodes: 200, beta: 0.2, duration: 4 };
  const theirs = run({ model: 'si-network', parameters, replicas: 1024 }).series.at(-1);
  const definition = { ...flows('beta * S * I', '0 * I', 'R'), variables: { infected: 'I / 200' } };
  expectSame(
    run({ model: 'contagion', definition, parameters, replicas: 1024 }).series.at(-1),
    theirs,
    'infected',
  );
});

it('gives compartments on a large complete graph', () => {
  const campaign = { definition: 'seir', replicas: 512 };
  const parameters = { I0: 5, duration: 60 };
  const [theirs] = run({
    ...campaign,
    model: 'compartments',
    parameters: { ...parameters, solver: 'gillespie' },
  }).points;
  const [ours] = run({
    ...campaign,
    model: 'contagion',
    parameters: { ...parameters, network: 'complete', nodes: 1000 },
  }).points;
  expectSame(ours, theirs, 'final_R', 'peak_I', 'peak_time_I');
});

it('refuses a delay in compartments, and shows the rate with the same mean', () => {
  const definition = { stocks: { I: 1, R: 0 }, flows: [{ from: 'I', to: 'R', delay: '1 + 2' }] };
  expect(() => load({ model: 'compartments', definition })).toThrow('write "rate: I / (1 + 2)"');
});
