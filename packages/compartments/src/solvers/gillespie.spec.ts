import { expectAgreement } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { growth, solve } from '../../test/run.js';

const run = (definition, parameters, replicas = 16) =>
  solve(definition, { solver: 'gillespie', record_every: 0, ...parameters }, { replicas })
    .points[0];

/** The share that an outbreak with r0 = 3 leaves susceptible, if a thousandth starts infected. */
const SPARED = 0.05944777;

it('ends an outbreak the same way, however long the run goes on', () => {
  const point = run('sir', { N0: 10_000, I0: 10, beta: 3, gamma: 1, duration: 1e9 }, 128);
  expect(point.diverged).toBe(0);
  expectAgreement(point, 'final_S', 10_000 * SPARED);
});

it(
  'finishes an outbreak of millions of events, whose present rate would never let it',
  { tags: 'slow' },
  () => {
    const point = run('sir', { N0: 2.2e6, I0: 2200, beta: 3, gamma: 1, duration: 1e9 });
    expect(point.final_S / (2.2e6 * SPARED)).toBeCloseTo(1, 2);
  },
);

it('follows a burst that is shorter than the last digit of the time', () => {
  const definition = {
    stocks: { a: 100, b: 0 },
    flows: [{ from: 'a', to: 'b', rate: '1e16 * a * (t > 50)' }],
  };
  expect(run(definition, {})).toMatchObject({ final_b: 100, peak_time_b: 50, diverged: 0 });
});

it.each([
  ['growth without bound', growth('x', 10), { duration: 1e4 }],
  ['an explosion', growth('x^2', 10), {}],
  ['an endemic state that lasts too long', 'sis', { N0: 1e4, I0: 100, duration: 1e8 }],
  ['too large a population', 'sir', { N0: 1e12, I0: 1e9 }],
])('soon gives up on %s', (_, definition, parameters) => {
  expect(run(definition, parameters).diverged).toBe(1);
});
