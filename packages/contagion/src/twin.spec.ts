// The engines against their twin, on random definitions and small random graphs.
import { analysisStream, Xoshiro } from '@episweep/model';
import { expectAgreement, summary } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { rowAt, run } from '../test/run.js';
import { twin } from '../test/twin.js';

const TIMES = [1, 3];
const share = (part, whole) => (part === 0 ? 0 : part / whole);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Each gives the rate for one individual, as text and as functions, where `X` is the stock `x`. */
const RULES = {
  own: (a) => [`${a}`, () => a],
  linear: (a, X, x) => [`${a} * ${X}`, (n) => a * n[x]],
  fast: (a, X, x) => [`${8 * a} * ${X}`, (n) => 8 * a * n[x]],
  affine: (a, X, x) => [`(0.1 + ${a} * ${X})`, (n) => 0.1 + a * n[x]],
  contact: (a, X, x) => [`${3 * a} * ${X} / neighbours`, (n, k) => 3 * a * share(n[x], k)],
  frequency: (a, X, x) => [`${3 * a} * ${X} / N`, (n) => 3 * a * share(n[x], sum(n))],
  square: (a, X, x) => [`${a / 2} * ${X}^2`, (n) => (a / 2) * n[x] ** 2],
  threshold: (a, X, x) => [`if(${X} >= 2, ${3 * a}, 0)`, (n) => (n[x] >= 2 ? 3 * a : 0)],
  saturating: (a, X, x) => [`(1 - exp(-${a} * ${X}))`, (n) => 1 - Math.exp(-a * n[x])],
  seasonal: (a, X, x) => [
    `${a} * (1 + cos(3 * t)) * ${X}`,
    (n, _, t) => a * (1 + Math.cos(3 * t)) * n[x],
    (n) => 2 * a * n[x],
  ],
  pulse: (a) => [
    `if(0.5 <= t < 0.75, ${3 * a}, 0)`,
    (n, _, t) => (t >= 0.5 && t < 0.75 ? 3 * a : 0),
    () => 3 * a,
  ],
  fading: (a, X, x) => [
    `${a} * exp(-t) * ${X}^2`,
    (n, _, t) => a * Math.exp(-t) * n[x] ** 2,
    (n) => a * n[x] ** 2,
  ],
};

const exponential = (random) => -Math.log(1 - random());
const DELAYS = [
  [0.75, () => 0.75],
  [{ mean: 1, sd: 0.5 }, (random) => sum([0, 0, 0, 0].map(() => exponential(random))) / 4],
  // A Weibull distribution of shape 1/2.
  [{ mean: 1, sd: Math.sqrt(5), kind: 'weibull' }, (random) => exponential(random) ** 2 / 2],
];

function randomCase(random) {
  const choose = (items) => items[Math.floor(random() * items.length)];
  const sometimes = (chance, value) => (random() < chance ? value : {});
  const names = choose([
    ['S', 'I'],
    ['S', 'I', 'R'],
    ['S', 'I', 'R', 'V'],
  ]);
  const inSteps = random() < 0.35;
  // The plain cases are those of the WebAssembly kernel.
  const isPlain = !inSteps && random() < 0.55;
  const flowOf = (from, to, rule, x) => {
    const timing = { from: names[from], to: names[to], infection: from === 0 && to === 1 };
    if (rule === 'delay') {
      const [delay, draw] = choose(DELAYS);
      return { written: { ...timing, delay }, from, to, delay: draw };
    }
    const [text, rate, most] = RULES[rule](choose([0.25, 0.5, 1]) / (inSteps ? 2 : 1), names[x], x);
    return { written: { ...timing, rate: `${names[from]} * ${text}` }, from, to, rate, most };
  };
  const anyRule = (...more) => choose([...Object.keys(RULES), ...more]);
  const infection = isPlain
    ? choose(['linear', 'square', 'threshold', 'saturating', 'contact', 'frequency', 'seasonal'])
    : choose(Object.keys(RULES).filter((rule) => RULES[rule].length > 1));
  const flows = [flowOf(0, 1, infection, 1)];
  for (let i = 0; i < names.length; i++) {
    const from = i === 0 ? 1 : choose([...names.keys()]);
    // Only the infection leads to I, so that I is the one infected stock.
    const to = choose([...names.keys()].filter((stock) => stock !== from && stock !== 1));
    const rule = isPlain
      ? choose(['own', 'own', 'delay', 'delay', 'pulse', 'linear'])
      : anyRule('own', 'own', 'own', 'delay', 'delay', 'delay', 'delay');
    if (to !== undefined) flows.push(flowOf(from, to, rule, choose([...names.keys()])));
  }

  const space = choose(['file', 'file', 'ring', 'weighted', 'directed']);
  const neighbours = Array.from({ length: 7 }, () => []);
  const lines = ['a,b,w'];
  for (let i = 0; i < 7; i++)
    for (let j = i + 1; j < 7; j++) {
      if (j > i + 1 && (space === 'ring' ? j - i < 6 : random() < 0.75)) continue;
      const [a, b] = random() < 0.5 ? [i, j] : [j, i];
      const weight = space === 'weighted' ? choose([0.5, 1, 1.25]) : 1;
      lines.push(`${a},${b},${weight}`);
      neighbours[b].push([a, weight]);
      if (space !== 'directed') neighbours[a].push([b, weight]);
    }
  const parameters = {
    ...{
      ring: { network: 'ring', size: 7 },
      weighted: { weight_column: 'w' },
      directed: { directed: true },
    }[space],
    ...(space !== 'ring' && { source_column: 'a', target_column: 'b' }),
    ...(inSteps && { solver: 'agents', dt: 1 / 32 }),
    ...sometimes(0.5, { dilution: 0.3, ...sometimes(isPlain ? 0 : 0.6, { mobility: 2 }) }),
    ...sometimes(0.35, { d: 1.5, diffusion: choose(['simple', 'biased']) }),
    duration: 3,
  };
  const start = names.map((_, stock) => (stock === 1 ? 2 : choose([0, 1])));
  const definition = {
    stocks: Object.fromEntries(names.map((name, stock) => [name, start[stock]])),
    variables: { N: names.join(' + ') },
    flows: flows.map(({ written }) => written),
  };
  const links = space === 'ring' ? undefined : lines.join('\n');
  return {
    names,
    definition,
    links,
    parameters,
    neighbours,
    flows,
    start,
    infected: [1],
    times: TIMES,
  };
}

function compare(seed, twinReplicas) {
  const generator = new Xoshiro(analysisStream(`twin ${seed}`));
  const random = () => generator.uniform();
  const given = randomCase(random);
  const { names, definition, links, parameters } = given;
  // The longest step in which no probability exceeds 1 shows best what happens at once.
  let tables;
  for (const dt of parameters.dt ? [1 / 4, 1 / 8, 1 / 16, 1 / 32] : [undefined]) {
    if (dt) parameters.dt = dt;
    try {
      tables = run({ definition, links, parameters, replicas: 4 * twinReplicas });
    } catch (error) {
      if (!/is a probability/.test(error.message)) throw error;
    }
    if (tables && !tables.points[0].capped) break;
  }
  expect(tables.warnings).toEqual([]);
  const replicas = Array.from({ length: twinReplicas }, () => twin(given, random));
  TIMES.forEach((time, row) =>
    names.forEach((name, stock) => {
      const [mean, error] = summary(replicas.map((totals) => totals[row][stock]));
      // The twin may not have seen a rare outcome at all.
      expectAgreement(rowAt(tables.series, time), name, mean, Math.max(error, 2 / twinReplicas));
    }),
  );
}

const seeds = (from, count) => Array.from({ length: count }, (_, i) => from + i);

it.each(seeds(0, 16))('agrees with its twin on the random definition %i', (seed) =>
  compare(seed, 500),
);

it.each(seeds(100, 16))(
  'agrees closely with its twin on the random definition %i',
  { tags: 'slow' },
  (seed) => compare(seed, 3000),
);
