import { bind, CompiledSystem, rateDerivatives, readDefinition } from '@episweep/language';
import { entryOf, EpisweepError } from '@episweep/model';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { diffuse, growth, load, solve } from '../test/run.js';
import { changesAt } from './analysis/steady-state.js';
import { compartments, reactionDiffusion } from './index.js';

const tables = { ramp: { x: [0, 10], y: [1, 3] }, stair: { x: [0, 10], y: [1, 3], steps: true } };
const valueOf = (text) =>
  solve({ stocks: { x: 2 }, variables: { v: text }, tables }, { duration: 1 }).series[1].v;

const MEANINGS = [
  ['-x^2', -4],
  ['2^3^2', 512],
  ['x^-1', 0.5],
  ['(-x)^3', -8],
  ['x^0.5 * x ** 1.5', 4],
  ['8 / x / x - 1 - 1', 0],
  ['1 + x * 3', 7],
  ['1 < x <= 2', 1],
  ['3 > x > 2', 0],
  ['not x > 3 and 0 or x != 2', 0],
  ['x == 2 and 5', 1],
  ['if(x ≥ 2, 10, 1 / 0)', 10],
  ['mod(-7, x + 1)', 2],
  ['floor(-x / 4) + ceil(x / 4) + round(x + 0.5)', 3],
  ['min(5, x, 3) * max(-1, -x)', -2],
  ['abs(−x) × sqrt(8 * x)', 8],
  ['log(exp(x)) + log10(500 * x)', 5],
  ['sin(pi / x) + cos(x * π) + tan(pi / 2 / x)', 3],
  ['asin(x / 2) + acos(x / 2) + 2 * atan(x / 2)', Math.PI],
  ['sinh(x) / cosh(x) - tanh(x)', 0],
  ['ramp(x) + ramp(-5) + ramp(50) + stair(x * 4.9)', 6.4],
  ['1.5e1 + .5 + 2.', 17.5],
];

it.each(MEANINGS)('reads %s as %f', (text, value) => {
  expect(valueOf(text)).toBeCloseTo(value, 12);
});

it.each(MEANINGS.filter(([text]) => /x/.test(text) && !text.includes('1 / 0')))(
  'differentiates %s',
  (text) => {
    const { spec } = load(
      JSON.stringify({ model: 'compartments', definition: { ...growth(text), tables } }, null, 1),
    );
    const equations = new CompiledSystem(
      bind(readDefinition(entryOf(spec.definition, '')), { settings: [] }),
    );
    const [low, high] = [1.69999, 1.70001].map(
      (x) => (changesAt(equations, [x]), equations.rates[0]),
    );
    expect(rateDerivatives(equations, [1.7], 0)[0]).toBeCloseTo((high - low) / 2e-5, 5);
  },
);

it('computes the same on a grid, two cells at a time', () => {
  const stocks = { u: 2, ...Object.fromEntries(MEANINGS.map((_, i) => [`s${i}`, 0])) };
  const flows = MEANINGS.map(([rate], i) => ({ to: `s${i}`, rate: rate.replace(/\bx\b/g, 'u') }));
  const [point] = diffuse({ stocks, flows, tables }, { size: 5, seeds: 0, duration: 1 }).points;
  MEANINGS.forEach(([text, value], i) => expect(point[`mean_s${i}`], text).toBeCloseTo(value, 9));
});

it('agrees with JavaScript on random arithmetic, written with as few brackets as mathematics needs', () => {
  const RANKS = { '+': 1, '-': 1, '*': 2, '/': 2 };
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5 },
      fc.integer({ min: 1, max: 9 }).map((value) => ({ text: String(value), value, rank: 4 })),
      tie('tree').map((a) => ({
        text: `-${a.rank < 3 ? `(${a.text})` : a.text}`,
        value: -a.value,
        rank: 3,
      })),
      fc
        .tuple(tie('tree'), fc.constantFrom(...Object.keys(RANKS)), tie('tree'))
        .map(([a, sign, b]) => ({
          text: `${a.rank < RANKS[sign] ? `(${a.text})` : a.text} ${sign} ${b.rank <= RANKS[sign] ? `(${b.text})` : b.text}`,
          value: {
            '+': a.value + b.value,
            '-': a.value - b.value,
            '*': a.value * b.value,
            '/': a.value / b.value,
          }[sign],
          rank: RANKS[sign],
        })),
    ),
  }));
  fc.assert(
    fc.property(tree, ({ text, value }) => void expect(valueOf(text) + 0).toBe(value + 0)),
    { seed: 1, numRuns: 150 },
  );
});

it('gives a value or an input error for any text', () => {
  const pieces = [
    'x',
    't',
    '1',
    '2e',
    '.',
    '(',
    ')',
    '(',
    ')',
    ',',
    '+',
    '-',
    '^',
    '*',
    '<',
    '=',
    ' ',
    'if',
    'min',
    'and',
    'not',
    'ramp',
    'β',
    '`',
    '"',
    ';',
    '${',
    '\\',
    '\n',
    '😀',
    'constructor',
    '__proto__',
  ];
  let values = 0;
  const text = fc.oneof(
    fc.array(fc.constantFrom(...pieces), { maxLength: 9 }).map((parts) => parts.join('')),
    fc.string({ unit: 'binary' }),
  );
  fc.assert(
    fc.property(text, (written) => {
      try {
        values += Number(typeof valueOf(written) === 'number');
      } catch (error) {
        expect(error).toBeInstanceOf(EpisweepError);
      }
    }),
    { seed: 2, numRuns: 2000 },
  );
  expect(values).toBeGreaterThan(5);
});

it('takes accents, Greek, and the words of JavaScript as names', () => {
  const definition = {
    stocks: { Suscetível: 'β₀', constructor: 1 },
    variables: { toString: 'constructor * valueOf' },
    flows: [{ to: 'Suscetível', rate: 'toString' }],
  };
  const { points, series } = solve(definition, { 'β₀': '1/8', valueOf: [1, 2], duration: 2 });
  expect(points.map((point) => point.final_Suscetível)).toEqual([
    expect.closeTo(2.125, 12),
    expect.closeTo(4.125, 12),
  ]);
  expect(series.at(-1)).toMatchObject({ constructor: 1, toString: 2 });
});

const SIR = `model: compartments
definition:
  stocks: { S: 499, I: 1, R: 0 }
  variables: { N: S + I + R }
  flows:
    - { from: S, to: I, rate: beta * S * I / N, infection: true }
    - { from: I, to: R, rate: gamma * I }
parameters: { beta: 1, gamma: 0.12 }
`;

it.each([
  [
    'gamma * I',
    'gama * I',
    /at character 1: "gama" is no stock, variable or parameter. Did you mean "gamma"/,
  ],
  ['S + I + R', 'S + M, M: I + K, K: N', /circle: N → M → K → N/],
  ['S: 499', 'S: N - 1', /circle: S → N → S/],
  ['to: R', 'to: Rr', /no stock "Rr". Did you mean "R"/],
  ['gamma * I', 'gamma * (I', /character 9: this bracket is never closed/],
  ['gamma * I', 'gamma * I)', /character 10: this bracket was never opened/],
  ['gamma * I', 'min(gamma, 1) * I', /needs quotation marks/],
  ['gamma * I', '"0,12 * I"', /decimal comma/],
  ['gamma * I', 'gamma I', /operator, such as \*, is missing before "I"/],
  ['gamma * I', 'gamma * expo(I)', /no function or table "expo". Did you mean "exp"/],
  ['gamma * I', '"if(I, gamma)"', /takes 3 arguments, not 2/],
  ['gamma * I', 'gamma * dt', /dt is a setting of the solver/],
  ['gamma * I', 'process.exit(1)', /"\." has no meaning here/],
  ['gamma * I', 'constructor(I)', /no function or table "constructor"/],
  ['gamma * I', '__proto__', /a number or a name should stand here/],
  ['R: 0', 'R: 0, __proto__: 1', /cannot be a name/],
  ['R: 0', 'R: 0, t: 1', /t already has a meaning/],
  ['R: 0', 'R: 0, S_se: 1', /already have a column final_S_se/],
  ['R: 0', 'R: [0, 1]', /sweep that under "parameters"/],
  ['gamma * I', `${'('.repeat(5000)}1`, /more than 200 operations deep/],
  ['gamma * I', `${'I+'.repeat(300)}1`, /more than 200 operations deep/],
  ['beta: 1', 'beta: 1, I: 5', /I is a stock/],
  ['gamma * I', 'gamma * ln(I)', /logarithm is log/],
  ['gamma * I', 'gamma * (t == 20)', /Give it a span/],
  [
    /I: 1([^]*)beta: 1/,
    'I: 0.01$1beta: 1, solver: agents',
    /counts individuals, but I starts at 0.01/,
  ],
  ['beta: 1', 'beta: 1, delta: 2', /unknown key "delta"/],
  ['beta: 1', 'beta: 1, solver: map, dt: 0.3', /no whole number of steps/],
  ['0.12 }', '0.12 }\nanalysis: { peaks: { of: J } }', /"J" is no stock/],
  ['0.12 }', '0.12 }\nanalysis: { attractor: { of: I } }', /needs the solver map or rk4/],
])('refuses %s changed to %s', (from, to, cause) => {
  expect(() => load(SIR.replace(from, to))).toThrow(cause);
});

it('keeps the identity of a point through spacing and defaults, and through nothing else', () => {
  const hash = (from, to) => load(SIR.replace(from, to)).model.sha256;
  expect(hash('gamma * I }', '(gamma)*I }\n  defaults: { gamma: 5 }')).toBe(hash('', ''));
  expect(
    new Set([
      hash('', ''),
      hash('499', '498'),
      hash('gamma * I', 'gamma * I^2'),
      hash(', infection: true', ''),
      hash('to: R', 'to: S'),
    ]).size,
  ).toBe(5);
  expect(load(SIR).points).toEqual(
    load(SIR.replace('beta: 1', 'beta: 1, dt: 1, record_every: 1')).points,
  );
});

it('runs every preset without a warning', () => {
  for (const preset of Object.keys(compartments.presets))
    expect(solve(preset).warnings, preset).toEqual([]);
  for (const preset of Object.keys(reactionDiffusion.presets))
    expect(diffuse(preset, { size: 8, seeds: 3, duration: 5 }).warnings, preset).toEqual([]);
});
