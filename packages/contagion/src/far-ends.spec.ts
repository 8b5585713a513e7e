// Definitions and values at the far ends of what the engines must run.
import { expectAgreement } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { define, run, sir } from '../test/run.js';

const RING = { network: 'ring', size: 100, record_every: 0 };

const expectAlike = (a, b, name) =>
  expect(Math.abs(a[name] - b[name])).toBeLessThan(
    4 * Math.hypot(a[`${name}_se`], b[`${name}_se`]),
  );

it('infects no empty site of a shared crowd, where the first stock changes by itself', () => {
  const definition = define({ S: 0, I: 1, V: 0 }, 'S>I 0.2*S*I', 'S>V 1e-9*S');
  const parameters = { size: 8, solver: 'agents', dilution: 0.8, mobility: 0.5, duration: 300 };
  const { series } = run({ model: 'contagion-spreading', definition, parameters, replicas: 256 });
  expect(series.at(-1).density).toBeCloseTo(1, 1);
});

it('lets the infected swap when they are the first stock', () => {
  const [first, second] = [
    { I: 0, S: 0.9 },
    { S: 0, I: 0.1 },
  ].map(
    (stocks) =>
      run({
        definition: define(stocks, 'S>I 0.2*S*I'),
        parameters: { ...RING, d: 20, duration: 5 },
        replicas: 1024,
      }).points[0],
  );
  expectAlike(first, second, 'final_I');
});

it('gives a pulse of any height the effect of its area', () => {
  const definition = define({ S: 0, I: 1 }, 'S>I S*I*if(5 < t < 5 + 1/h, h, 0)');
  // Each of the two fronts advances by a Poisson number of sites, with mean 1.
  for (const point of run({ definition, parameters: { ...RING, h: [1, 1e6] }, replicas: 1024 })
    .points)
    expectAgreement(point, 'final_I', 3, 0, Math.sqrt(2 / 1024));
});

it('ends a seasonal epidemic when it dies, however long the run', () => {
  const parameters = { ...RING, duration: 1e8 };
  const [point] = run({ definition: sir('(1+cos(t))*S*I'), parameters, replicas: 32 }).points;
  expect(point.end_time).toBeLessThan(20);
});

it('ends a run whose rates have stopped for good', () => {
  const definition = define({ S: 0, I: 0 }, 'S>I S*if(t < 0.9, 1, 0)');
  const [point] = run({ definition, parameters: RING, replicas: 32 }).points;
  expect(point.end_time).toBeCloseTo(0.88, 1);
});

it.each([0.5, 4])('gives a lone infection that ends at the rate %f its lifespan', (gamma) => {
  const [point] = run({
    model: 'contagion-stationary',
    definition: define({ S: 0, I: 1 }, 'S>I 0*S*I', 'I>S gamma*I'),
    parameters: { network: 'ring', size: 10, gamma, relax: 100, average: 4000 / gamma },
  }).points;
  expectAgreement(point, 'lifespan', 1 / gamma, 0, 1 / gamma / Math.sqrt(4000));
});

it('counts a stock as infected whose coefficient is above 0 only for a large parameter', () => {
  const definition = define({ S: 0, I: 1, H: 0, R: 0 }, 'S>I 0.1*S*(I + log(k)*H)', 'I>H 1e6*I');
  const parameters = { size: 10, k: 2, duration: 30 };
  const { points } = run({ model: 'contagion-spreading', definition, parameters, replicas: 256 });
  expect(points[0].survival).toBe(1);
});

const weighted = (rate, ...weights) =>
  run({
    definition: define({ S: 0, I: 1 }, `S>I ${rate}`),
    links: ['a,b,w', ...weights.map((weight, i) => `${i},${i + 1},${weight}`)].join('\n'),
    parameters: { source_column: 'a', target_column: 'b', weight_column: 'w', duration: 1000 },
    replicas: 32,
  }).points[0];

it('accepts a rate that is below 0 only for sums of weights that cannot occur', () =>
  expect(weighted('S*I*(0.5 - I)', 0.1, 0.1).final_I).toBe(3));

it('refuses weights that it would have to round away', () =>
  expect(() => weighted('S*I', 1e16, 1, 1)).toThrow(/weight 1 is too small beside/));
