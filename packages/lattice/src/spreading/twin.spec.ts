import { blockStream, Xoshiro } from '@episweep/model';
import { expectAgreement, mean, summary } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { it } from 'vitest';
import { fullSweep } from '../../test/full-sweep.js';
import { sirSpreading } from './model.js';

function expectAgreementWithFullSweep(parameters) {
  const generator = new Xoshiro(blockStream('twin', 0));
  const twins = Array.from({ length: 12_000 }, () =>
    fullSweep(parameters, () => generator.uniform()),
  );
  const { series, points } = runInMemory(sirSpreading, { replicas: 40_000, parameters });

  for (const t of [1, 3, parameters.steps]) {
    const infected = twins.map((twin) => twin.infected[t]);
    expectAgreement(series[t], 'infected', ...summary(infected, 40_000));
    expectAgreement(series[t], 'survival', ...summary(infected.map(Math.sign), 40_000));
    const spread = mean(twins.map(({ squares }) => squares[t])) / mean(infected);
    const [, ...errors] = summary(
      twins.map(({ squares }, i) => (squares[t] - spread * infected[i]) / mean(infected)),
      40_000,
    );
    expectAgreement(series[t], 'spread', spread, ...errors);
  }
  expectAgreement(
    points[0],
    'wrapped',
    ...summary(
      twins.map(({ wrapped }) => Number(wrapped)),
      40_000,
    ),
  );
}

// Small lattices, so that the edges, the wrapping and contested sites all matter.
it.each([
  { size: 2, steps: 6, dilution: 0.4, mobility: 0.7, c: 0.2 },
  { size: 5, steps: 12, dilution: 0.6, mobility: 1, c: 0.1 },
  { size: 9, steps: 20, dilution: 0.25, mobility: 0, c: 0.1 },
])('agrees with the full sweep at %j', expectAgreementWithFullSweep);

it.each([
  { size: 2, steps: 6, dilution: 0.3, mobility: 0, c: 0.2 },
  // Infections that outlast several windows of exposures, and a lattice wider than one vector of sites.
  { size: 6, steps: 70, dilution: 0.2, mobility: 0, c: 0.03 },
  { size: 15, steps: 12, dilution: 0.5, mobility: 0.8, c: 0.05 },
  { size: 8, steps: 20, dilution: 0, mobility: 0.5, c: 0.25 },
  { size: 12, steps: 23, dilution: 0.3, mobility: 0.5, c: 0.15 },
])('agrees with the full sweep at %j', { tags: 'slow' }, expectAgreementWithFullSweep);
