// Values that are known exactly: from master equations, closed forms and the theory of large graphs.
import { expectAgreement } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { define, rowAt, run, sir, sis } from '../test/run.js';

const SEVEN = '0 1\n0 2\n0 3\n1 2\n3 4\n4 5\n4 6\n5 6\n';
const TEN = '0 1\n0 2\n0 3\n0 4\n0 5\n1 2\n5 6\n6 7\n6 8\n7 8\n8 9\n';

describe('the master equation of seven nodes', () => {
  const seirs = define(
    { S: 0, E: 0, I: 1, R: 0 },
    'S>E 3.2*S*I/neighbours',
    'E>I 2*E',
    'I>R I',
    'R>S 0.5*R',
  );
  const nonLinear = define({ S: 0, I: 1 }, 'S>I 0.8*S*I^2', 'I>S I*(0.2 + 0.3*S)');
  it.each([
    ['SIR', sir('0.8*S*I'), {}, { I: [1.032227, 0.27201], R: [1.120228, 2.333811] }],
    [
      'SIR with movement',
      sir('0.8*S*I'),
      { dilution: 0.3, mobility: 2 },
      { I: [0.799598, 0.193111], R: [0.95489, 1.850276] },
    ],
    ['SEIRS', seirs, {}, { E: [0.522716, 0.244972], I: [1.023614, 0.682507] }],
    ['a non-linear SIS', nonLinear, {}, { I: [1.777809, 2.364884] }],
  ])('gives the means of %s', (_, definition, more, means) => {
    const parameters = { duration: 3, ...more };
    const { series } = run({ definition, links: SEVEN, parameters, replicas: 32_768 });
    for (const [name, values] of Object.entries(means))
      [1, 3].forEach((t, i) => expectAgreement(rowAt(series, t), name, values[i], 0, 0.01));
  });

  it('gives the distribution of the final size', () => {
    const shares = [0.358759, 0.153715, 0.21655, 0.142036, 0.055311, 0.030429, 0.0432];
    const { distribution } = run({
      definition: sir('0.8*S*I'),
      links: SEVEN,
      parameters: { record_every: 0 },
      replicas: 32_768,
      keep: { outcomes: 'all' },
    });
    const bins = distribution.filter(({ of }) => of === 'final_R');
    expect(bins.map(({ low, high }) => [low, high])).toEqual(shares.map((_, i) => [i + 1, i + 2]));
    shares.forEach((share, i) => expectAgreement(bins[i], 'share', share, 0, 0.003));
  });
});

it.each([
  [0.6, 0, 'simple', 0.27474507, 0.85215462, 4.05621881],
  [0.6, 2.5, 'simple', 0.30801366, 0.90540327, 5.15043284],
  [0.6, 2.5, 'biased', 0.31180886, 0.89235006, 5.39768926],
  [0.3, 10, 'biased', 0.20925398, 0.68510071, 2.49525738],
])(
  'finds the quasi-stationary state of ten nodes at lambda = %f, d = %f, %s',
  (lambda, d, diffusion, density, susceptibility, lifespan) => {
    const [point] = run({
      model: 'contagion-stationary',
      definition: sis('lambda*S*I'),
      links: TEN,
      parameters: { lambda, d, diffusion },
    }).points;
    expectAgreement(point, 'density', density);
    expectAgreement(point, 'susceptibility', susceptibility);
    expectAgreement(point, 'lifespan', lifespan, 0, 0.015 * lifespan);
    expectAgreement(point, 'moment_ratio', 1 + susceptibility / (10 * density));
  },
);

describe('a large graph of mean degree 10', () => {
  const delayed = define({ S: 0, I: 20, R: 0 }, 'S>I 0.3*S*I', [
    'I>R',
    { delay: { mean: 1, sd: 0.5 } },
  ]);
  const parameters = { nodes: 50_000, degree: 10 };
  it.each([
    ['erdos-renyi', sir('0.3*S*I', 20), 0.863751],
    ['random-regular', sir('0.3*S*I', 20), 0.892204],
    ['erdos-renyi', delayed, 0.894203],
  ])('has the known final size on %s', (network, definition, share) => {
    const [point] = run({
      definition,
      parameters: { ...parameters, network },
      replicas: 32,
    }).points;
    // One graph's mean degree is off by about 0.2%, which moves the share by 0.001.
    expect(Math.abs(point.final_R / parameters.nodes - share)).toBeLessThan(0.003);
    expect(point.end_time).toBeLessThan(30);
  });

  it('starts a large outbreak from one seed with the known probability', () => {
    const { series } = run({
      model: 'contagion-spreading',
      definition: sir('0.3*S*I'),
      parameters: { ...parameters, nodes: 20_000, network: 'erdos-renyi', duration: 5 },
      replicas: 512,
    });
    // Those that are alive at t = 5 have taken off, and have not burnt out yet.
    expect(Math.abs(rowAt(series, 5).survival - 0.626588)).toBeLessThan(4 * 0.0214);
  });
});

describe('individuals that do not meet', () => {
  const left = (timing, parameters = {}) =>
    run({
      definition: {
        stocks: { A: 0, B: 0 },
        flows: [{ from: 'A', to: 'B', ...timing }],
        tables: { ramp: { x: [0, 1, 2], y: [0, 2, 0] } },
      },
      parameters: { network: 'ring', size: 100, duration: 2, record_every: 0.5, ...parameters },
      replicas: 1024,
    });

  it.each([
    // The gamma distribution of shape 1/2 has P(T > t) = erfc(√(t/2)), if its mean is 1.
    [{ delay: { mean: 1, sd: Math.SQRT2 } }, 0.317311],
    [{ delay: { mean: 1, sd: Math.SQRT1_2 } }, 3 * Math.exp(-2)],
    [
      { delay: { mean: Math.sqrt(Math.PI) / 2, sd: Math.sqrt(1 - Math.PI / 4), kind: 'weibull' } },
      Math.exp(-1),
    ],
    [
      { delay: { mean: Math.exp(0.5), sd: Math.sqrt(Math.E * (Math.E - 1)), kind: 'lognormal' } },
      0.5,
    ],
    [{ rate: 'A * t^2' }, Math.exp(-1 / 3)],
    [{ rate: 'A * ramp(2 * t)' }, Math.exp(-1)],
    [{ rate: 'A * if(0.3 < t < 0.300001, 1e6, 0)' }, Math.exp(-1)],
    [{ rate: 'A * (mod(t, 0.25) < 0.05)' }, Math.exp(-0.2)],
    [{ rate: 'A * 40 * exp(-((t - 0.5) / 0.01)^2)' }, Math.exp(-0.4 * Math.sqrt(Math.PI))],
  ])('leave by %j as its closed form says', (timing, staying) =>
    expectAgreement(rowAt(left(timing).series, 1), 'A', 100 * staying, 0, 0.2),
  );

  it.each([{}, { solver: 'agents', dt: 0.1 }])(
    'leave together after a fixed delay, with %j',
    (more) => {
      const { series, points } = left({ delay: 1 }, more);
      expect(series.map(({ B }) => B)).toEqual([0, 0, 100, 100, 100]);
      expect(points[0]).toMatchObject({ peak_B: 100, peak_time_B: 1, peak_time_A: 0, end_time: 1 });
    },
  );
});

it('sees no peak between changes that come at the same time', () => {
  const definition = define(
    { S: 0, E: 5, I: 5, R: 0 },
    'S>E 0*S*I',
    ['E>I', { delay: 1 }],
    ['I>R', { delay: 1 }],
  );
  const [point] = run({
    definition,
    parameters: { network: 'ring', size: 20 },
    replicas: 64,
  }).points;
  expect(point).toMatchObject({ peak_I: 5, peak_time_I: 0, final_R: 10, end_time: 2 });
});

it('ends when the last susceptible neighbour is infected, although others are left', () => {
  const definition = define({ S: 0, I: 1 }, 'S>I 0.1*S*I');
  const parameters = { duration: [40, 400], record_every: 0 };
  const { points } = run({ definition, links: '1 2\n3 4\n', parameters, replicas: 8192 });
  expectAgreement(points[0], 'end_time', 10 * (1 - Math.exp(-4)), 0, 0.1);
  expectAgreement(points[1], 'end_time', 10, 0, 0.11);
});

it('adds weights as decimals, so that 0.1 and 0.2 reach a threshold of 0.3 and do not pass it', () => {
  const final = (test) =>
    run({
      definition: define({ S: 0, I: 2 }, `S>I S * (I ${test} 0.3)`),
      links: 'from to w\na c 0.1\nb c 0.2\n',
      parameters: { weight_column: 'w', directed: true },
      replicas: 4096,
    }).points[0];
  expectAgreement(final('>='), 'final_I', 2 + 1 / 3);
  expect(final('>').final_I).toBe(2);
});

it('solves the mean-field equations beside a run, and meets them on a complete graph', () => {
  const { series } = run({
    definition: 'si',
    parameters: { network: 'complete', nodes: 1000, I0: 100, duration: 20 },
  });
  const logistic = 1000 / (1 + 9 * Math.exp(-0.2 * 10));
  expect(rowAt(series, 10).mean_field_I).toBeCloseTo(logistic, 3);
  expectAgreement(rowAt(series, 10), 'I', logistic, 1, 2);
});
