import { expectAgreement } from '@episweep/model/test';
import { loadCampaign } from '@episweep/study';
import { tablesOf } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { catalogue } from './catalogue.js';

function pointOf(campaign) {
  const text = JSON.stringify({ ...campaign, keep: { outcomes: 0, courses: 0 } });
  return tablesOf(loadCampaign('c.json', { catalogue, text, warn: () => undefined })).points[0];
}

function expectSameAsCompartments(definition, values) {
  const parameters = { ...values, record_every: 0 };
  const alone = pointOf({
    model: 'compartments',
    definition,
    replicas: 1024,
    parameters: { ...parameters, solver: 'gillespie', dt: 0.5 },
  });
  const four = pointOf({
    model: 'metapopulation',
    definition,
    replicas: 512,
    parameters: { ...parameters, network: 'ring', size: 4, seeds: 0 },
  });
  const finals = Object.keys(alone).filter((name) => /^final_.$/.test(name));
  expect(finals.length).toBeGreaterThan(1);
  for (const name of finals) expectAgreement(four, name, 4 * alone[name], 4 * alone[`${name}_se`]);
}

it('metapopulation without movement is compartments in each node', () => {
  expectSameAsCompartments('sir', { N0: 60, duration: 12 });
});

it('that holds with births, deaths and seasons too', { tags: 'slow' }, () => {
  expectSameAsCompartments('seirs-school', {
    N0: 60,
    E0: 5,
    I0: 5,
    immune: 0,
    beta: 0.3,
    epsilon: 2,
    duration: 60,
  });
  expectSameAsCompartments('si-logistic', {
    N0: 60,
    I0: 10,
    K: 20,
    t_max: 20,
    beta_d: 0.0001,
    duration: 40,
  });
});
