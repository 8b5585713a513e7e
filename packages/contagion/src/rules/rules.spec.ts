// How definitions are read for individuals, and which are refused before any work.
import { entryOf } from '@episweep/model';
import { describe, expect, it } from 'vitest';
import { define, load, run, sir, sis } from '../../test/run.js';
import { contagion } from '../index.js';
import { Rules } from './rules.js';

const SQUARE = { network: 'square', size: 6 };
const attempt =
  (definition, parameters = {}, more = {}) =>
  () =>
    load({ definition, parameters: { ...SQUARE, ...parameters }, ...more });
const withFlow = (flow) => ({ stocks: { S: 0, I: 1 }, flows: [flow] });

describe('a flow that cannot be read for one individual', () => {
  it.each([
    [
      { from: 'S', to: 'I', rate: '0.3 * I', infection: true },
      '{ from: S, to: I, rate: S * 0.3 * I, infection: true }',
    ],
    [{ from: 'S', to: 'I', rate: 'S * I + 1' }, '{ from: S, to: I, rate: S * (S * I + 1) }'],
    [{ from: 'S', to: 'I', rate: 'min(S, 10)' }, '{ from: S, to: I, rate: "S * min(S, 10)" }'],
    [{ from: 'I', to: 'S', rate: 'if(I > 0, I, 0)' }, 'must have I as a factor'],
    [{ from: 'S', to: 'I', rate: 'I / S' }, 'must have S as a factor'],
    [{ from: 'I', rate: '0.1 * I' }, '{ from: I, to: D, rate: 0.1 * I }'],
    [{ to: 'S', rate: '5' }, '{ from: D, to: S, rate: birth * D }'],
    [{ from: 'I', to: 'S', rate: 'I', delay: 1 }, 'both a rate and a delay'],
    [{ from: 'I', to: 'S' }, 'needs a rate or a delay'],
    [{ from: 'I', to: 'S', delay: { mean: 1 } }, 'needs sd'],
    [{ from: 'I', to: 'S', delay: { mean: 1, sd: 1, kind: 'normal' } }, 'lognormal'],
    [{ from: 'I', to: 'S', delay: '1 + t' }, 'only on parameters'],
    [{ from: 'I', to: 'S', delay: 0 }, 'must be above 0'],
    [{ from: 'I', to: 'S', delay: { mean: 1, sd: -1 } }, 'must have an sd'],
    [{ from: 'I', to: 'S', rate: 'I * (1 - S)' }, 'which is -3 for one individual with S = 4'],
    [{ from: 'S', to: 'I', rate: 'S / I' }, 'which is Infinity for one individual with I = 0'],
    [{ from: 'I', to: 'S', rate: '1e30 * I' }, 'too fast'],
  ])('is refused: %j', (flow, message) => {
    expect(attempt(withFlow(flow))).toThrow(message);
    expect(attempt(withFlow(flow))).toThrow('c.yaml');
  });
});

it.each([
  [sir('0.3*S*I'), {}, 'with I = 4 would leave S with the probability 1.2'],
  [
    define({ S: 0, I: 1, R: 0 }, 'S>I 0.1*S*I', 'I>R 0.6*I', 'I>S 0.6*I'),
    {},
    'leave I with the probability 1.2',
  ],
  [sir('0.1*S*I*t'), {}, 'at t = 3'],
  [sir('0.1*S*I'), { dilution: 0.1, mobility: 2 }, 'mobility times dt'],
  [sir('0.1*S*I'), { dt: 0.3 }, 'no whole number of steps'],
])('refuses a probability above 1 in steps, case %#', (definition, parameters, message) =>
  expect(attempt(definition, { solver: 'agents', ...parameters })).toThrow(message),
);

it('warns of a probability above 1 that only the graph shows', () => {
  const parameters = { network: 'star', nodes: 20, solver: 'agents' };
  const { points, warnings } = run({ definition: sir('0.2*S*I', 10), parameters });
  expect(points[0].capped).toBe(1);
  expect(warnings.join()).toContain('probability above 1');
});

it('refuses a rate below 0 on a file, but no probability that small weights would keep below 1', () => {
  const links = 'i,j,w\na,b,0.1\nb,c,0.1';
  const parameters = { weight_column: 'w', solver: 'agents' };
  expect(() => load({ definition: sir('-2*S*I'), links, parameters })).toThrow('not below 0');
  expect(run({ definition: sir('2*S*I'), links, parameters }).warnings).toEqual([]);
});

it('stops at a rate below 0 that only the graph shows', () =>
  expect(() =>
    run({ definition: sir('S*I*(3 - I)', 10), parameters: { network: 'star', nodes: 20 } }),
  ).toThrow('A rate must be a finite number, and not below 0'));

it.each([
  [sir('S*I', 37), {}, {}, 'only 36 nodes'],
  [sir('S*I', 0.001), {}, {}, 'is nobody'],
  [sir('S*I', -1), {}, {}, 'must be a number of individuals'],
  [sir('S*I'), { dilution: 1 }, {}, 'below 1'],
  [withFlow({ from: 'I', to: 'S', rate: 'I' }), { d: 1 }, {}, 'no flow is an infection'],
  [{ ...sir('S*I'), variables: { neighbours: 4 } }, {}, {}, 'Choose another name'],
  [sir('S*I'), {}, { control: 'dilution' }, 'takes no control'],
  [
    sir('b*S*I'),
    { b: 1 },
    { model: 'contagion-spreading', control: 'c' },
    'control must be a parameter',
  ],
  [sir('b*S*I'), {}, { model: 'contagion-spreading' }, 'add "control: b"'],
  [sir('S*(0.1 + I)'), {}, { model: 'contagion-spreading' }, 'while nobody is infected'],
  [
    withFlow({ from: 'I', to: 'S', rate: 'I' }),
    {},
    { model: 'contagion-spreading' },
    'infection: true',
  ],
  [sir('S*I'), {}, { model: 'contagion-stationary' }, 'no endemic state'],
  [sis('S*I*t'), {}, { model: 'contagion-stationary' }, 'no stationary state'],
])('refuses what cannot start, case %#', (definition, parameters, more, message) =>
  expect(attempt(definition, parameters, more)).toThrow(message),
);

it('refuses asymptotic on a network', () =>
  expect(() =>
    load({
      model: 'contagion-spreading',
      definition: 'contact-process',
      parameters: { network: 'star', nodes: 9 },
      search: { between: [1, 2], tolerance: 0.1 },
    }),
  ).toThrow('asymptotic is for lattices'));

it.each([
  [['S>E S*I/(S+E+I+R)', 'E>I E', 'I>R I', 'R>S R'], 'EI'],
  [['S>E S*(E>=2)', 'E>I E', 'I>R I'], 'E'],
  [['S>E S*(0.1 + I/(1+R))', 'E>I E', 'I>R I'], 'EI'],
  [['S>E S*I*exp(-R)', 'E>I E', 'I>R I'], 'EI'],
  [['S>I S*I', 'I>R I', 'R>I 0.1*R'], 'IR'],
  [['S>E S*(1 - 0.5^I)', ['E>I', { delay: '1' }], 'I>R I'], 'EI'],
])('finds the infected stocks of %j', (flows, expected) => {
  const plain = JSON.parse(
    JSON.stringify(define({ S: 0, E: 0, I: 1, R: 0 }, ...flows)),
    (_, value) => (typeof value === 'object' ? value : String(value)),
  );
  const { names, infected } = new Rules(entryOf(plain, ''), undefined, [], false);
  expect(infected.map((stock) => names[stock]).join('')).toBe(expected);
});

it.each(Object.keys(contagion.presets))(
  'runs the preset %s as it is, and loses nobody',
  (definition) => {
    const parameters = { network: 'triangular', size: 24, duration: 5 };
    const [last] = run({ definition, parameters, replicas: 1 }).series.slice(-1);
    const total = ['S', 'E', 'I', 'R', 'V'].reduce((sum, name) => sum + (last[name] ?? 0), 0);
    expect([total, last.N]).toEqual([576, 576]);
  },
);
