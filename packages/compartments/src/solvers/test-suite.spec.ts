// The Discrete Stochastic Models Test Suite (Evans, Gillespie and Wilkinson, Bioinformatics 24, 285,
// 2008), without the cases in which one event moves several individuals. Its other cases
// repeat these processes in other notations. The exact values are computed here.
import { mean } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { solve } from '../../test/run.js';

const TIMES = [10, 20, 30, 40, 50];

/** A definition, and by name each quantity's exact mean and variance at a time. */
function birthDeath(start, birth, death) {
  const growth = birth - death;
  const X = (t) => {
    const factor = Math.exp(growth * t);
    return [start * factor, (start * (birth + death) * factor * (factor - 1)) / growth];
  };
  // The dead are the integral of the deaths. Their variance follows from their covariance with X.
  const Sink = (t) => {
    const [factor, sum] = [Math.exp(growth * t), birth + death];
    const integral = (factor - 1) / growth;
    const a = (death * sum) / growth;
    const covariances =
      (a * integral * integral) / 2 - ((a + death) * (t * factor - integral)) / growth;
    return [start * death * integral, start * death * (integral + 2 * covariances)];
  };
  const flows = [
    { to: 'X', rate: `${birth} * X` },
    { from: 'X', to: 'Sink', rate: `${death} * X` },
  ];
  return [
    { stocks: { X: start, Sink: 0 }, variables: { y: '2 * X' }, flows },
    { X, Sink, y: (t) => [2 * X(t)[0], 4 * X(t)[1]] },
  ];
}

/** The living and the dead are both Poisson. */
function immigrationDeath(rate) {
  const living = (t) => (rate * (1 - Math.exp(-0.1 * t))) / 0.1;
  const flows = [
    { to: 'X', rate },
    { from: 'X', to: 'Sink', rate: '0.1 * X' },
  ];
  return [
    { stocks: { X: 0, Sink: 0 }, flows },
    { X: (t) => [living(t), living(t)], Sink: (t) => [rate * t - living(t), rate * t - living(t)] },
  ];
}

/** The same, with X set to 50 at t = 25. Those 50 then die one by one, beside the Poisson newcomers. */
function withReset() {
  const [definition, before] = immigrationDeath(1);
  const X = (t) => {
    if (t < 25) return before.X(t);
    const [survival, [newcomers]] = [Math.exp(-0.1 * (t - 25)), before.X(t - 25)];
    return [50 * survival + newcomers, 50 * survival * (1 - survival) + newcomers];
  };
  return [{ ...definition, events: [{ at: 25, set: { X: 50 } }] }, { X }];
}

/** Pairs P2 that form from single ones. There is no closed form, so the master equation is solved. */
function dimerisation(singles, binding, parting) {
  const up = (n) => (binding * (singles - 2 * n) * (singles - 2 * n - 1)) / 2;
  const P2 = (t) => {
    // The number of jumps at a rate above all others is Poisson.
    const rate = up(0) + (parting * singles) / 2;
    let shares = new Float64Array(singles / 2 + 1).fill(1, 0, 1);
    let [first, second, logWeight] = [0, 0, -rate * t];
    for (let jumps = 1; jumps < rate * t + 8 * Math.sqrt(rate * t); jumps++) {
      const [weight, next] = [Math.exp(logWeight), shares.slice()];
      for (let n = 0; n < shares.length; n++) {
        first += weight * shares[n] * n;
        second += weight * shares[n] * n * n;
        const [rising, falling] = [(shares[n] * up(n)) / rate, (shares[n] * parting * n) / rate];
        next[n] -= rising + falling;
        if (rising > 0) next[n + 1] += rising;
        if (falling > 0) next[n - 1] += falling;
      }
      [shares, logWeight] = [next, logWeight + Math.log((rate * t) / jumps)];
    }
    return [first, second - first * first];
  };
  const flows = [
    { to: 'P2', rate: `${binding} * P * (P - 1) / 2` },
    { from: 'P2', rate: `${parting} * P2` },
  ];
  return [{ stocks: { P2: 0 }, variables: { P: `${singles} - 2 * P2` }, flows }, { P2 }];
}

function expectMoments([definition, exact], replicas) {
  const { courses } = solve(
    definition,
    { solver: 'gillespie', duration: 50, record_every: 10 },
    { replicas, keep: { outcomes: 0, courses: 'all' } },
  );
  for (const [name, momentsAt] of Object.entries(exact))
    for (const t of TIMES) {
      const [average, variance] = momentsAt(t);
      const values = courses.filter((row) => row.t === t).map((row) => row[name]);
      const squares = values.map((value) => (value - average) ** 2);
      // The suite's own test of the variance assumes normal values, which those of case 3 are far from.
      const scatter = Math.sqrt(mean(squares.map((square) => (square - variance) ** 2)));
      const gaps = [
        (mean(values) - average) / Math.sqrt(variance / replicas),
        (mean(squares) - variance) / (scatter / Math.sqrt(replicas)),
      ];
      expect(Math.max(...gaps.map(Math.abs)), `${name} at t = ${t}`).toBeLessThan(4);
    }
}

it.each([
  ['1, 7 and 19', () => birthDeath(100, 0.1, 0.11)],
  ['20', () => immigrationDeath(1)],
  ['28', withReset],
  ['30', () => dimerisation(100, 0.001, 0.01)],
])('has the means and variances of case %s', (_, make) => expectMoments(make(), 2000));

it.for([
  ['1, 7 and 19', () => birthDeath(100, 0.1, 0.11), 10_000],
  ['3', () => birthDeath(100, 1, 1.1), 10_000],
  ['4', () => birthDeath(10, 0.1, 0.11), 10_000],
  ['5', () => birthDeath(10_000, 0.1, 0.11), 400],
  ['11 and 18', () => birthDeath(100, 0.05, 0.055), 10_000],
  ['20', () => immigrationDeath(1), 10_000],
  ['21 and 25', () => immigrationDeath(10), 10_000],
  ['22', () => immigrationDeath(5), 10_000],
  ['23', () => immigrationDeath(1000), 400],
  ['28', withReset, 10_000],
  ['30', () => dimerisation(100, 0.001, 0.01), 10_000],
  ['31', () => dimerisation(1000, 0.0002, 0.004), 10_000],
])('has them in long runs of case %s', { tags: 'slow' }, ([, make, replicas]) =>
  expectMoments(make(), replicas),
);
