import { expectAgreement } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { define, run, sis } from '../../test/run.js';

const model = 'contagion-stationary';

/** The exact quasi-stationary distribution of a chain in which `chance(from, to)` is that of a step between two numbers of infected. */
function quasiStationaryShares(nodes, chance) {
  const numbers = Array.from({ length: nodes }, (_, i) => i + 1);
  let shares = numbers.map(() => 1);
  for (let i = 0; i < 3000; i++) {
    const next = numbers.map((to) =>
      numbers.reduce((sum, from) => sum + shares[from - 1] * chance(from, to), 0),
    );
    shares = next.map((share) => share / next.reduce((sum, other) => sum + other));
  }
  return shares;
}

function expectExactState({ points, distribution }, chance) {
  const shares = quasiStationaryShares(6, chance);
  const density = shares.reduce((sum, share, i) => sum + ((i + 1) * share) / 6, 0);
  expectAgreement(points[0], 'density', density);
  const bins = distribution.filter(({ of }) => of === 'infected');
  expect(bins.length).toBeGreaterThanOrEqual(4);
  for (const bin of bins) expectAgreement(bin, 'share', shares[bin.low - 1], 0, 0.004);
}

it('finds the exact state of a non-linear rule on a complete graph', () => {
  const up = (n) => 0.1 * (6 - n) * n * n;
  const chance = (n, to) => 0.05 * ({ [n + 1]: up(n), [n - 1]: n, [n]: 20 - up(n) - n }[to] ?? 0);
  const tables = run({
    model,
    definition: sis('0.1*S*I^2'),
    parameters: { network: 'complete', nodes: 6 },
  });
  expectExactState(tables, chance);
});

it.each([['I>S I'], [['I>S', { delay: 1 }]]])(
  'finds the exact state in steps, with %j',
  (recovery) => {
    // Everyone recovers in each step, so the next number of infected is binomial.
    const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
    const chance = (n, to) =>
      choose(6 - n, to) * (0.2 * n) ** to * (1 - 0.2 * n) ** Math.max(0, 6 - n - to);
    const definition = define({ S: 0, I: 1 }, 'S>I 0.2*S*I', recovery);
    const tables = run({
      model,
      definition,
      parameters: { network: 'complete', nodes: 6, solver: 'agents' },
    });
    expectExactState(tables, chance);
  },
);

it(
  'finds the same threshold by a rate of infection and by one of recovery',
  { tags: 'slow' },
  () => {
    const definition = define({ S: 0, I: 1 }, 'S>I beta*S*I/neighbours', 'I>S gamma*I');
    const find = (control, other) =>
      run({
        model,
        definition,
        control,
        parameters: { network: 'complete', nodes: 200, relax: 200, average: 10_000, [other]: 1 },
        search: { between: [0.3, 3], tolerance: '2%' },
      }).critical[0];
    const [up, down] = [find('beta', 'gamma'), find('gamma', 'beta')];
    expect([up.transition, down.transition]).toEqual([true, true]);
    expectAgreement(down, 'gamma', 1 / up.beta, up.beta_se / up.beta ** 2, 0.015);
  },
);
