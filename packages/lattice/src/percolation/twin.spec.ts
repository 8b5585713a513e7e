import { blockStream, Xoshiro } from '@episweep/model';
import { errorOfShare, expectAgreement, mean, summary } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { openBonds, randomPicks, spans } from '../../test/random-picks.js';
import { SirCourse } from './sir-course.js';
import { SirEpidemic } from './sir-epidemic.js';
import { sirPercolation } from './sir.js';
import { replayEpidemic } from './site-times.js';
import { sitePercolation } from './site.js';
import { SivCourse } from './siv-course.js';
import { SivEpidemic } from './siv-epidemic.js';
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
    parameters: { ...parameters, ...(isSir ? VARIANTS : { fencing: true }), generations: [0, 6] },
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
  if (!isSir) {
    const times = twins.map(({ picks }) => picks / parameters.size ** 2);
    expectAgreement(points[0], 'fenced_in', ...summary(times, points[0].replicas));
    expect(points[1].fenced_in).toBe(points[0].fenced_in);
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

it.each([
  [{ size: 5, gamma: 0.2 }, SirEpidemic, [0.2, false], SirCourse, 'R'],
  [{ size: 5, beta: 0.8, epsilon: 0.12 }, SivEpidemic, [0.8, 0.12], SivCourse, 'V'],
])(
  'has the snapshots of picks made one by one at %j',
  (parameters, Epidemic, rates, Course, removed) => {
    const [count, t] = [4000, 4];
    const generator = new Xoshiro(blockStream('snapshots', 0));
    const twins = Array.from(
      { length: count },
      () =>
        randomPicks({ ...parameters, generations: t }, () => generator.uniform()).course[t].lattice,
    );
    const epidemic = new Epidemic(5, ...rates, generator);
    const ours = twins.map(() => {
      const newCourse = () => new Course(epidemic, generator);
      const request = { replica: 0, until: t };
      const { infectedAt, removedAt } = replayEpidemic(epidemic, newCourse, 0, generator, request);
      return Array.from(removedAt, (at, site) =>
        at <= t ? removed : infectedAt[site] <= t ? 'I' : 'S',
      );
    });
    // Two corners, and the centre with three sites at growing distances from it.
    const measures = [0, 24, 12, 13, 6, 2].flatMap((site) =>
      ['I', removed].map((health) => (lattice) => Number(lattice[site] === health)),
    );
    for (const measure of [...measures, (lattice) => openBonds(lattice, 5)]) {
      const [value, value_se] = summary(ours.map(measure));
      expectAgreement({ value, value_se }, 'value', ...summary(twins.map(measure)));
    }
  },
);

it.each([
  // The centre's neighbours are vaccinated at the rates 4ε, 3ε, 2ε and ε in turn.
  [{ size: 5, beta: 0, epsilon: 0.1 }, [0.4, 0.3, 0.2, 0.1]],
  [{ size: 5, beta: 1e-300, epsilon: 0.1 }, [0.4, 0.3, 0.2, 0.1]],
  [{ size: 2, beta: 0, epsilon: 0.1 }, [0.2, 0.1]],
  // Each of the three infections has four bonds to come by, at β/4 each.
  [{ size: 2, beta: 0.5, epsilon: 0 }, [0.5, 0.5, 0.5]],
])('is fenced in after the exact time at %j', (parameters, rates) => {
  const { points } = runInMemory(sivPercolation, { parameters: { ...parameters, fencing: true } });
  const total = (power) => rates.reduce((sum, rate) => sum + rate ** -power, 0);
  expectAgreement(points[0], 'fenced_in', total(1), 0, Math.sqrt(total(2) / points[0].replicas));
});

it('is never fenced in if nothing happens', () => {
  const parameters = { size: 5, beta: 0, epsilon: 0, fencing: true };
  expect(runInMemory(sivPercolation, { parameters }).points).toMatchObject([
    { fenced_in: NaN, infected: 1 / 25 },
  ]);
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
