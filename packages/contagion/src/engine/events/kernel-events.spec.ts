// The kernel against the general engine, on graphs that are large enough for its plans, heap and queue to matter.
import { expect, it } from 'vitest';
import { define, run } from '../../../test/run.js';

const GRAPH = { network: 'barabasi-albert', nodes: 200, links: 2 };
const SQUARE = { network: 'square', size: 14 };
const STOCKS = { S: 0, E: 0, I: 20, R: 0 };
const GAMMA = { delay: { mean: 1, sd: 0.5 } };

/** A rate that counts two stocks is beyond the kernel, and this one is too small to have any effect. */
const NEVER = 'R>S 1e-12*R*E*I';

const CASES = [
  ['one list', SQUARE, 'S>I 0.6*S*I', 'I>S I'],
  ['one list that is not refilled', SQUARE, 'S>I S*I', 'I>R I'],
  ['one list with a non-linear rule', SQUARE, 'S>I 0.5*S*I^1.5', 'I>S I'],
  ['shares of neighbours', GRAPH, 'S>E 3*S*I/(S+E+I+R)', 'E>I 2*E', 'I>R I'],
  ['a threshold at hubs', GRAPH, 'S>I S*if(I>=2,2,0)', 'I>S 0.5*I'],
  ['a season', GRAPH, 'S>I 0.5*(1+cos(2*t))*S*I', 'I>R I', 'S>R 0.1*S'],
  [
    'fixed delays',
    SQUARE,
    'S>E S*I',
    ['E>I', { delay: 0.25 }],
    ['I>S', { delay: 0.5 }],
    'I>R 0.1*I',
  ],
  [
    'swaps of timers',
    { ...GRAPH, d: 4, diffusion: 'biased', dilution: 0.2 },
    'S>E 0.5*S*I',
    'E>I 4*E',
    ['I>S', GAMMA],
  ],
];

it.each(CASES)('agrees with the general engine for %s', (_, space, ...flows) => {
  const [fast, general] = [flows, [...flows, NEVER]].map(
    (lines) =>
      run({
        definition: define(STOCKS, ...lines),
        parameters: { ...space, duration: 4, record_every: 0 },
        replicas: 640,
      }).points[0],
  );
  expect(fast.peak_I).toBeGreaterThan(STOCKS.I);
  for (const name of Object.keys(fast).filter((key) => /^(final|peak|end)_.*(?<!_se)$/.test(key)))
    expect(Math.abs(fast[name] - general[name]), name).toBeLessThanOrEqual(
      4 * Math.hypot(fast[`${name}_se`], general[`${name}_se`]),
    );
});
