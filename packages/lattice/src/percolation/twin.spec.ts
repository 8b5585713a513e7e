import { blockStream, Xoshiro } from '@episweep/model';
import { errorOfShare, expectAgreement, mean, summary } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { randomPicks, spans } from '../../test/random-picks.js';
import { sirPercolation } from './sir.js';
import { sitePercolation } from './site.js';
import { sivPercolation } from './siv.js';

const VARIANTS = { labelling: ['open', 'periodic'], direction: ['one', 'either'] };

// Small lattices, so that the edges and the discreteness of picks matter.
it.each([
  [{ size: 2, boundary: 'periodic', gamma: 0.5 }, sirPercolation],
  [{ size: 3, boundary: 'open', gamma: 0.3 }, sirPercolation],
  [{ size: 7, boundary: 'periodic', gamma: 0.22 }, sirPercolation],
  [{ size: 6, boundary: 'open', gamma: 0.2 }, sirPercolation],
  [{ size: 2, beta: 1, epsilon: 1 }, sivPercolation],
  [{ size: 7, beta: 0.6, epsilon: 0.05 }, sivPercolation],
])('agrees with picks made one by one at %j', (parameters, model) => {
  const isSir = model === sirPercolation;
  const generator = new Xoshiro(blockStream('twin', 0));
  const twins = Array.from({ length: 10_000 }, () =>
    randomPicks({ ...parameters, generations: 6 }, () => generator.uniform()),
  );
  const { points, series } = runInMemory(model, {
    replicas: 40_000,
    parameters: { ...parameters, ...(isSir && VARIANTS), generations: [0, 6] },
  });

  expect(points).toHaveLength(isSir ? 8 : 2);
  for (const row of points) {
    expectAgreement(
      row,
      'spanning',
      ...summary(
        twins.map(({ member }) => Number(spans(member, row.size, row))),
        row.replicas,
      ),
    );
    expectAgreement(
      row,
      isSir ? 'recovered' : 'infected',
      ...summary(
        twins.map(({ member }) => mean(member)),
        row.replicas,
      ),
    );
  }
  for (const t of [0, 1, 6])
    for (const name of ['susceptible', 'infected', isSir ? 'recovered' : 'vaccinated'])
      expectAgreement(
        series[t],
        name,
        ...summary(
          twins.map(({ course }) => course[t][name]),
          40_000,
        ),
      );
});

it.each([2, 3, 4])('site percolation agrees with a count of all lattices of size %i', (size) => {
  const sites = size * size;
  const spanning = Array.from({ length: 2 ** sites }, (_, bits) =>
    Array.from({ length: sites }, (_, site) => (bits >> site) & 1),
  )
    .filter((member) => spans(member, size))
    .map((member) => sites * mean(member));
  const { points } = runInMemory(sitePercolation, {
    replicas: 100_000,
    parameters: { size, p: [0, 0.2, 0.55, 0.9, 1] },
  });
  for (const row of points) {
    const exact = spanning.reduce((sum, n) => sum + row.p ** n * (1 - row.p) ** (sites - n), 0);
    expectAgreement(row, 'spanning', exact, 0, errorOfShare(exact, row.replicas));
  }
});

it.each([
  [sirPercolation, { gamma: 0 }, { spanning: 1, recovered: 1 }],
  [sirPercolation, { gamma: 1 }, { spanning: 0, recovered: 1 / 25 }],
  [sivPercolation, { epsilon: 0 }, { spanning: 1, infected: 1 }],
  [sivPercolation, { epsilon: 0, beta: 0 }, { spanning: 0, infected: 1 / 25 }],
  [sivPercolation, { epsilon: 1, beta: 0 }, { spanning: 0, infected: 1 / 25 }],
])('ends at the edges of its ranges (%#)', (model, parameters, row) => {
  const { points } = runInMemory(model, {
    replicas: 256,
    parameters: { size: 5, generations: [0, 50], ...parameters },
  });
  expect(points).toMatchObject([row, row]);
});
