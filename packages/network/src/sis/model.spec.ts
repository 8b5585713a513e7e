import { analysisStream, completeModel, runShard } from '@episweep/model';
import { expectAgreement, scatterOverError, summary } from '@episweep/model/test';
import { build, neighboursIn, TEN } from '@episweep/space/test';
import { campaignOf, runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { gillespie } from '../../test/gillespie.js';
import { runOn } from '../../test/run-on.js';
import { sisNetwork } from './model.js';
import { THRESHOLD } from './threshold.js';

it.each([
  [0.6, 0, 'simple', 0.27474507, 0.85215462, 4.05621881],
  [0.6, 2.5, 'simple', 0.30801366, 0.90540327, 5.15043284],
  [0.6, 2.5, 'biased', 0.31180886, 0.89235006, 5.39768926],
  [0.3, 10, 'biased', 0.20925398, 0.68510071, 2.49525738],
])('gives the exact state at λ = %f, d = %f, %s', (lambda, d, diffusion, ...exact) => {
  const [row] = runOn(TEN, sisNetwork, {
    parameters: { lambda, d, diffusion, average: 4e5 },
  }).points;
  ['density', 'susceptibility', 'lifespan'].forEach((name, i) =>
    // The state forgets itself within a few units of time, so 4e5 of them give about 1e5 samples.
    expectAgreement(row, name, exact[i], 0, exact[i] / Math.sqrt(1e5)),
  );
  expect(row.relaxed).toBe(1);
});

// Hubs in several degree classes, and an epidemic that never dies.
it.each([
  { lambda: 0.5, d: 0, diffusion: 'simple', process: 'sis' },
  { lambda: 0.4, d: 3, diffusion: 'biased', process: 'sis' },
  { lambda: 3, d: 1, diffusion: 'simple', process: 'contact' },
])('agrees with a plain Gillespie twin at %j', (rules) => {
  const network = { network: 'barabasi-albert', nodes: 60, links: 3 };
  const lists = neighboursIn(build(network));
  const densities = Array(41).fill(0);
  let time = 0;
  gillespie(lists, rules, new Set(lists.keys()), analysisStream('twin'), (infected, wait) => {
    densities[Math.floor(time / 15)] += (infected.size * wait) / 60 / 15;
    return (time += wait) < 41 * 15;
  });
  const [row] = runInMemory(sisNetwork, {
    parameters: { ...network, ...rules, average: 5000 },
  }).points;
  expectAgreement(row, 'density', ...summary(densities.slice(1), 5000 / 15));
  expect(row.lifespan).toBeNaN();
});

it.each([1, 3])(
  'reports errors that match the scatter over seeds, with %i replicas',
  (replicas) => {
    const parameters = {
      network: 'complete',
      nodes: 50,
      lambda: 0.022,
      relax: 200,
      average: 6000 / replicas,
    };
    const rows = Array.from(
      { length: 80 },
      (_, seed) => runInMemory(sisNetwork, { seed, replicas, parameters }).points[0],
    );
    for (const name of ['density', 'susceptibility', 'lifespan'])
      expect(Math.abs(scatterOverError(rows, name) - 1), name).toBeLessThan(4 / Math.sqrt(2 * 80));
  },
);

it('warns when replicas have made the errors smaller than the bias', () => {
  const parameters = { network: 'complete', nodes: 30, lambda: 0.02, relax: 200, average: 1000 };
  const [few, many] = [1, 100].map((replicas) => runInMemory(sisNetwork, { replicas, parameters }));
  expect([few.warnings, many.warnings]).toEqual([[], [expect.stringContaining('raise average')]]);
});

it('flags a run that has not relaxed', () => {
  const parameters = { nodes: 3000, gamma: 2.75, lambda: 0.1, relax: 0, average: 200 };
  const { points, warnings } = runInMemory(sisNetwork, { parameters });
  expect([points[0].relaxed, warnings]).toEqual([
    0,
    [expect.stringContaining('one random graph'), expect.stringContaining('has not relaxed')],
  ]);
});

it('resumes from any snapshot to the very same tally', () => {
  const { points } = campaignOf(sisNetwork, {
    parameters: {
      nodes: 300,
      gamma: 2.25,
      lambda: 0.1,
      d: 2,
      diffusion: 'biased',
      relax: 100,
      average: 1000,
    },
  });
  const run = (checkpoint, keep = [[{ kind: 'samples', blocks: 1, perBlock: 1 }]]) =>
    runShard(
      completeModel(sisNetwork),
      1,
      { points, firstBlock: 0, blockCount: 1, keep },
      { checkpoint },
    );
  const snapshots = [];
  let offers = 0;
  const whole = run({
    offer: (_, state) => offers++ % 97 === 0 && snapshots.push(state()),
  });
  expect(snapshots.length).toBeGreaterThan(8);
  for (const saved of snapshots) {
    let later = 0;
    expect(run({ saved, offer: () => later++ })).toEqual(whole);
    expect(later).toBeLessThan(offers);
  }
  // A run that took no samples cannot be taken up by one that wants them.
  let unsampled;
  run({ offer: (fraction, state) => fraction > 0.5 && (unsampled ??= state()) }, []);
  expect(run({ saved: unsampled, offer: () => undefined })).toEqual(whole);
});

it('gives the quasi-stationary distribution of a complete graph', () => {
  const [nodes, lambda] = [8, 0.2];
  const up = (n) => lambda * n * (nodes - n);
  let shares = Array.from({ length: nodes + 2 }, (_, n) => Number(n === 1));
  for (let step = 0; step < 3000; step++) {
    const flows = (n) =>
      up(n - 1) * shares[n - 1] + (n + 1) * shares[n + 1] - (up(n) + n) * shares[n];
    const next = shares.map((share, n) => (n < 1 || n > nodes ? 0 : share + 0.05 * flows(n)));
    shares = next.map((share) => share / next.reduce((sum, other) => sum + other));
  }
  const { distribution } = runInMemory(sisNetwork, {
    parameters: { network: 'complete', nodes, lambda },
    keep: { outcomes: 1 },
  });
  expect(distribution.map(({ low }) => low)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  for (const bin of distribution) expectAgreement(bin, 'share', shares[bin.low], 0, 0.003);
});

it('finds the same peak by grid and by search, beside the theories', () => {
  const parameters = { network: 'complete', nodes: 200, relax: 200, average: 10_000 };
  const lambda = [0.004, 0.0045, 0.005, 0.0055, 0.006, 0.0065, 0.007];
  const [read] = runInMemory(sisNetwork, { parameters: { ...parameters, lambda } }).critical;
  const [found] = runInMemory(sisNetwork, {
    parameters,
    search: { between: [0.001, 0.05], tolerance: '2%' },
  }).critical;
  const theory = {
    hmf: expect.closeTo(1 / 199, 12),
    qmf: expect.closeTo(1 / 199, 9),
    transition: true,
    at_edge: false,
  };
  expect([read, found]).toMatchObject([theory, { ...theory, converged: true }]);
  expectAgreement(found, 'lambda', read.lambda, read.lambda_se, 0.02 * read.lambda);
});

it('says that there is no transition where the susceptibility only rises, or stays low', () => {
  const rising = { network: 'complete', nodes: 200, average: 2000, lambda: [0.001, 0.002, 0.003] };
  expect(runInMemory(sisNetwork, { parameters: rising }).critical).toMatchObject([
    { at_edge: true, transition: false },
  ]);
  const low = runOn(TEN, sisNetwork, { parameters: { average: 2000, lambda: [0.2, 0.8, 3] } });
  expect(low.critical).toMatchObject([{ at_edge: false, transition: false }]);
});

it('takes, of several peaks, the one where the lifespan diverges', () => {
  const choose = (heights, divergence) =>
    THRESHOLD.methods[0].onGrid(
      heights.map((susceptibility, i) => ({
        susceptibility,
        susceptibility_se: 1,
        lifespan: i < divergence ? 10 : NaN,
      })),
      heights.map((_, i) => i),
    ).position;
  const twoPeaks = [5, 90, 20, 30, 50, 30, 20, 21, 10];
  expect([choose(twoPeaks, 5), choose(twoPeaks, 2), choose(twoPeaks, 8)]).toEqual([4, 1, 4]);
});

it('warns where an epidemic dies although its usual states are too large to store', () => {
  const parameters = { network: 'square', nodes: 9e6, average: 1e8 };
  const warningsAt = (infected, lifespan) =>
    sisNetwork.warnings(
      // As on a critical lattice, the standard deviation is 0.57 of the mean.
      {
        relaxed: 1,
        density: infected / 9e6,
        susceptibility: 0.33 * infected,
        lifespan,
        lifespan_se: 0.1 * lifespan,
      },
      parameters,
    );
  expect(warningsAt(15_000, 1e6)).toEqual([expect.stringContaining('not stored')]);
  expect([warningsAt(5000, 1e5), warningsAt(1e6, NaN)]).toEqual([[], []]);
});
