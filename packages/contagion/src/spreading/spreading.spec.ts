import { analysisStream } from '@episweep/model';
import { expectAgreement } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { define, load, rowAt, run, sir } from '../../test/run.js';

const model = 'contagion-spreading';
const CRUZ = define({ S: 0, I: 1, R: 0 }, 'S>I (1 - c)*S*I/4', 'I>R c*I');

// The values are from a separate program for the rules of sir-spreading.
it.each([
  [0, 0, 0.22, [2.164, 0.0024], [6.939, 0.01], [17.357, 0.028], 0.68],
  [0.2, 0.4, 0.1785, [1.9927, 0.0022], [6.714, 0.01], [19.133, 0.031], 0.706],
])(
  "follows Cruz's rules at dilution %f and mobility %f",
  (dilution, mobility, c, at2, at10, at40, survival) => {
    const parameters = { solver: 'agents', size: 48, duration: 40, dilution, mobility, c };
    const { series } = run({ model, definition: CRUZ, parameters, replicas: 6144 });
    expectAgreement(rowAt(series, 1), 'infected', (1 - c) * (2 - dilution), 0, 0.012);
    expectAgreement(rowAt(series, 2), 'infected', ...at2, 0.02);
    expectAgreement(rowAt(series, 10), 'infected', ...at10, 0.08);
    expectAgreement(rowAt(series, 40), 'infected', ...at40, 0.25);
    expectAgreement(rowAt(series, 40), 'survival', survival, 0.001, 0.006);
  },
);

// A rate that is not written as a linear one is run by the general engine, and a linear one by a shortcut.
it.each([
  ['agents', 0],
  ['agents', 0.5],
  ['gillespie', 0.5],
])(
  'gives the same SEIRS with %s at mobility %d, with the shortcut and without',
  (solver, mobility) => {
    const [linear, general] = ['I', 'abs(I)'].map((count) => {
      const flows = [
        `S>E 0.1*S*${count}`,
        'S>I 0.05*S*I + 0.05*S*E',
        'E>I 0.5*E',
        'E>R 0.1*E',
        'I>R 0.3*I',
        'R>S 0.2*R',
      ];
      const parameters = {
        network: 'triangular',
        size: solver === 'agents' ? 40 : 16,
        solver,
        dilution: 0.3,
        mobility,
        duration: 12,
      };
      const definition = define({ S: 0, E: 0, I: 0, R: 0 }, ...flows);
      return run({ model, definition, parameters, replicas: solver === 'agents' ? 4096 : 2048 })
        .series[12];
    });
    for (const name of ['infected', 'survival', 'spread'])
      expectAgreement(linear, name, general[name], general[`${name}_se`]);
  },
);

it.each(['ring', 'square', 'triangular', 'honeycomb', 'cubic'])(
  'gives a walker on the %s lattice a spread equal to its number of steps',
  (network) => {
    const definition = define({ S: 0, I: 1 }, 'S>I 0*S*I');
    const parameters = { network, size: 40, d: 2, duration: 5 };
    const { series } = run({ model, definition, parameters, replicas: 4096 });
    expectAgreement(rowAt(series, 5), 'spread', 10, 0, 0.2);
  },
);

it.each([{}, { solver: 'agents', dt: 0.5 }, { d: 1 }])(
  'counts the replicas that reach half way round, with %j',
  (more) => {
    const parameters = { network: 'ring', size: [10, 400], duration: 40, ...more };
    const { points } = run({
      model,
      definition: define({ S: 0, I: 1, R: 0 }, 'S>I S*I', 'I>R 0*I'),
      parameters,
      replicas: 256,
    });
    expect(points.map(({ wrapped }) => wrapped)).toEqual([1, 0]);
  },
);

it('has no distances on a network', () => {
  const parameters = { network: 'complete', nodes: 50, duration: 20 };
  const [point] = run({ model, definition: 'sis', parameters, replicas: 256 }).points;
  expect([point.z, point.wrapped, point.theta > 0]).toEqual([NaN, NaN, true]);
});

it('draws the lattice at three times, and no network', () => {
  const draw = (parameters) => {
    const campaign = load({ model, definition: sir('2*S*I'), parameters });
    return campaign.model.picture(campaign.points[0], analysisStream(''));
  };
  const { t, state } = draw({ size: 20, dilution: 0.1 });
  expect([new Set(t).size, state.length, [...new Set(state)].sort()]).toEqual([
    3,
    1200,
    [0, 1, 2, 3],
  ]);
  expect(draw({ network: 'star', nodes: 9 })).toEqual({});
});

const search = (definition, control, parameters, between, more = {}) =>
  run({ model, definition, control, parameters, search: { between, tolerance: '2%', ...more } })
    .critical[0];

it.each([
  ['contact-process', 'lambda', { network: 'ring' }, [1, 10], 3.2978, 0.3137, 0.1595],
  ['contact-process', 'lambda', { network: 'square' }, [0.5, 5], 1.6488, 0.23, 0.451],
  // The epidemic grows as gamma falls, and its times are a hundred times longer.
  [
    define({ S: 0, I: 1, R: 0 }, 'S>I 0.01*S*I', 'I>R gamma*I'),
    'gamma',
    {},
    [0.001, 0.1],
    0.04 / 4.66571,
    0.5845,
    0.0921,
  ],
])(
  'finds the critical point and the exponents of case %#, without being told their class',
  { tags: 'slow' },
  (definition, control, parameters, between, value, theta, delta) => {
    const row = search(definition, control, parameters, between);
    expect(row.status).toBe('converged');
    expectAgreement(row, control, value, 0, 0.01 * value);
    expectAgreement(row, 'theta', theta, 0, 0.08);
    expectAgreement(row, 'delta', delta, 0, 0.05);
  },
);

it.each([
  [0.5, 2],
  [6, 9],
])('finds no critical point of the ring between %f and %f', (...between) =>
  expect(search('contact-process', 'lambda', { network: 'ring' }, between).status).toBe(
    'no transition',
  ),
);

it(
  'does not vouch for the contact process among empty sites that never move',
  { tags: 'slow' },
  () => {
    const { critical, warnings } = run({
      model,
      definition: 'contact-process',
      parameters: { dilution: 0.05 },
      search: { between: [1, 3], tolerance: '10%' },
    });
    expect(critical).toMatchObject([{ status: 'limit', converged: false }]);
    expect(critical[0].lambda).toBeGreaterThan(1.6488);
    expect(JSON.stringify(warnings)).toMatch(/assumes power laws.*many errors away/);
  },
);
