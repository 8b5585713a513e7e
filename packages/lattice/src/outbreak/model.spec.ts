import { blockStream, Xoshiro } from '@episweep/model';
import { expectAgreement, summary } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { fullSweep } from '../../test/full-sweep.js';
import { sirOutbreak } from './model.js';

it.each([
  [0, 0, 0.2, 0.649, 0.004],
  [0.2, 0, 0.1, 0.746, 0.003],
  [0.2, 0.4, 0.15, 0.713, 0.004],
  [0.2, 0.4, 0.2, 0.229, 0.003],
])(
  'gives the reference at dilution %f, mobility %f, c = %f',
  (dilution, mobility, c, ...reference) => {
    const { points } = runInMemory(sirOutbreak, {
      replicas: 8192,
      parameters: { size: 40, dilution, mobility, c },
    });
    expectAgreement(points[0], 'recovered', ...reference);
  },
);

it.each([
  { size: 2, dilution: 0.5, mobility: 0, c: 0.3 },
  { size: 6, dilution: 0.3, mobility: 0, c: 0.15 },
  { size: 6, dilution: 0.4, mobility: 0.6, c: 0.2 },
])('agrees with the full sweep at %j', (parameters) => {
  const generator = new Xoshiro(blockStream('twin', 0));
  const twins = Array.from({ length: 8000 }, () =>
    fullSweep({ ...parameters, steps: Infinity }, () => generator.uniform()),
  );
  const [row] = runInMemory(sirOutbreak, { replicas: 40_000, parameters }).points;
  expectAgreement(
    row,
    'recovered',
    ...summary(
      twins.map(({ recovered }) => recovered),
      row.replicas,
    ),
  );
  expectAgreement(
    row,
    'duration',
    ...summary(
      twins.map(({ infected }) => infected.length - 1),
      row.replicas,
    ),
  );
});

it('ends after one step at c = 1, and refuses c = 0', () => {
  const parameters = { size: 4, dilution: 0, mobility: 0 };
  expect(runInMemory(sirOutbreak, { parameters: { ...parameters, c: 1 } }).points).toMatchObject([
    { recovered: 1 / 16, duration: 1 },
  ]);
  expect(sirOutbreak.check({ ...parameters, c: 0 }).cause).toContain('c must be above 0');
});

it('finds by search the steepest fall that a precise grid shows', () => {
  const parameters = { size: 16 };
  const [found] = runInMemory(sirOutbreak, {
    parameters,
    search: { between: [0.05, 0.6], tolerance: 0.005 },
  }).critical;
  const c = [0.11, 0.15, 0.19, 0.23, 0.27, 0.31, 0.35];
  const [read] = runInMemory(sirOutbreak, {
    replicas: 16_384,
    parameters: { ...parameters, c },
  }).critical;
  expect([found.converged, read.at_edge]).toEqual([true, false]);
  expectAgreement(found, 'c', read.c, read.c_se, 0.005);
});
