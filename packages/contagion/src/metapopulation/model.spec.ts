import { ModelMistake, runShard } from '@episweep/model';
import { expectAgreement } from '@episweep/model/test';
import { firstRound } from '@episweep/study/test';
import { describe, expect, it } from 'vitest';
import { load, rowAt, run } from '../../test/run.js';

const campaignOf = (definition, parameters, rest = {}) => ({
  model: 'metapopulation',
  definition,
  parameters: { seeds: 0, ...parameters },
  keep: { outcomes: 0, courses: 0 },
  ...rest,
});
const PAIR = { network: 'complete', nodes: 2 };

describe('walkers', () => {
  const walk = (links, parameters) =>
    run(
      campaignOf(
        { stocks: { X: 10 } },
        { d: 1, duration: 40, record_every: 0, ...parameters },
        { links, replicas: 256 },
      ),
    );
  const expectShares = ({ degrees }, sharesByDegree, walkers) => {
    const total = degrees.reduce((sum, { k, count }) => sum + count * sharesByDegree[k], 0);
    expect(degrees.map(({ k }) => String(k))).toEqual(Object.keys(sharesByDegree));
    for (const row of degrees) {
      const exact = (walkers * sharesByDegree[row.k]) / total;
      expectAgreement(row, 'mean_X', exact, 0, Math.sqrt(exact / row.count / 256));
    }
  };

  // A node's share goes as its degree, or if biased as that times the sum of its neighbours' degrees.
  it.each([
    ['simple', { 1: 1, 2: 2, 3: 3, 4: 4 }],
    ['biased', { 1: 1 * 4, 2: 2 * 7, 3: 3 * 8, 4: 4 * 8 }],
  ])('settle to the stationary occupation of %s diffusion', (diffusion, shares) => {
    const links = 'a b\na c\na d\na e\nb c\nb d\n';
    expectShares(walk(links, { diffusion }), shares, 50);
  });

  it('follow weights and directions, and stay where no link leads out', () => {
    const links = 'source target w\na b 1\na c 3\nb c 1\nc a 1\n';
    const weighted = walk(links, { weight_column: 'w', directed: true });
    // a, b and c hold 4, 1 and 4 parts, and only c has two links that lead to it.
    expectShares(weighted, { 1: 2.5, 2: 4 }, 30);
    const [source, sink] = walk('a b\nc b\n', { directed: true }).degrees;
    expect([source.mean_X, sink.mean_X]).toEqual([0, 30]);
  });
});

/** The mean totals at t = 1 and 2 on two linked nodes, by the master equation. A flow is [from, to, rate]. */
function masterEquation(start, flows, d) {
  const stocks = start.length / 2;
  const states = [start];
  const indices = new Map([[start.join(), 0]]);
  const jumps = [];
  for (const [i, state] of states.entries()) {
    const jump = (from, to, rate) => {
      const next = state.map((count, at) => count - (at === from) + (at === to));
      // Births make the states endless, and so many individuals are all but never reached.
      if (state[from] === 0 || next.reduce((sum, count) => sum + count) > 9) return;
      if (!indices.has(next.join())) indices.set(next.join(), states.push(next) - 1);
      jumps.push({ from: i, to: indices.get(next.join()), rate });
    };
    for (const first of [0, stocks]) {
      const own = state.slice(first, first + stocks);
      const place = (stock) => (stock < 0 ? -1 : first + stock);
      for (const [from, to, rate] of flows) {
        jump(place(from), place(to), (t) => Math.max(0, rate(own, t)));
        if (rate(own, 0) < 0) jump(place(to), place(from), (t) => -rate(own, t));
      }
      own.forEach((count, stock) => jump(first + stock, stocks - first + stock, () => d * count));
    }
  }
  const change = (p, t) => {
    const result = new Float64Array(p.length);
    for (const { from, to, rate } of jumps) {
      const flow = p[from] * rate(t);
      result[from] -= flow;
      result[to] += flow;
    }
    return result;
  };
  const h = 0.02;
  let p = Float64Array.from(states, (_, i) => Number(i === 0));
  return [0, 1].map((from) => {
    for (let step = 0; step < 1 / h; step++) {
      const t = from + step * h;
      const first = change(p, t);
      const second = change(
        p.map((value, i) => value + (h / 2) * first[i]),
        t + h / 2,
      );
      p = p.map((value, i) => value + h * second[i]);
    }
    return Array.from({ length: stocks }, (_, stock) =>
      states.reduce((sum, state, i) => sum + p[i] * (state[stock] + state[stocks + stock]), 0),
    );
  });
}

it.each([
  {
    name: 'SIR, whose nodes are often empty',
    definition: {
      stocks: { S: 2, I: 0, R: 0 },
      flows: [
        { from: 'S', to: 'I', rate: '3 / (S + I + R) * S * I', infection: true },
        { from: 'I', to: 'R', rate: 'I' },
      ],
    },
    start: [2, 0, 0, 0, 2, 0],
    flows: [
      [0, 1, ([S, I, R]) => (3 * S * I) / (S + I + R)],
      [1, 2, ([, I]) => I],
    ],
  },
  {
    name: 'births, deaths, a season and a rate that turns negative',
    definition: {
      stocks: { S: 2, I: 0 },
      seeded: { I: 1 },
      flows: [
        { from: 'S', to: 'I', rate: '(1 + sin(4 * t)) * S * sqrt(I)', infection: true },
        { from: 'I', rate: '0.8 * I' },
        { to: 'S', rate: '0.5 - 0.4 * (S + I)' },
      ],
    },
    start: [2, 0, 2, 1],
    flows: [
      [0, 1, ([S, I], t) => (1 + Math.sin(4 * t)) * S * Math.sqrt(I)],
      [1, -1, ([, I]) => 0.8 * I],
      [-1, 0, ([S, I]) => 0.5 - 0.4 * (S + I)],
    ],
  },
])('agrees on two nodes with the master equation of $name', ({ definition, start, flows }) => {
  const parameters = { ...PAIR, seeds: 1, d: 0.7, duration: 2 };
  const { series } = run(campaignOf(definition, parameters, { replicas: 8192 }));
  masterEquation(start, flows, 0.7).forEach((totals, i) =>
    Object.keys(definition.stocks).forEach((name, stock) =>
      expectAgreement(rowAt(series, i + 1), name, totals[stock], 0, 0.012),
    ),
  );
});

// K is 2 throughout, so the births are a Poisson process whose mean is the integral of the rate.
it.each([
  ['exp(-K * (t - 1)^2 / 1e-8) * 1e4', (1e4 * Math.sqrt(Math.PI * 1e-8)) / Math.SQRT2],
  ['abs(K * t - 1)', 2.5],
  ['(K * t - 1)^2', 14 / 3],
  ['K^t', 3 / Math.LN2],
  ['1 / (K + t)', Math.LN2],
  ['1 + sin(K * t)', 2 + (1 - Math.cos(4)) / 2],
  ['if(K * t < 1, 3, max(t * K, 2))', 5.5],
  ['floor(K * t) == 2', 0.5],
  ['tent(K * t)', 2],
  ['K * (mod(t, 0.5) < 0.1)', 0.8],
])('follows the rate %s exactly', (rate, integral) => {
  const definition = {
    stocks: { K: 2, X: 0 },
    tables: { tent: { x: [1, 2, 3], y: [0, 4, 0] } },
    flows: [{ to: 'X', rate: `100 * (${rate})` }],
  };
  const parameters = { network: 'ring', size: 5, duration: 2, record_every: 0 };
  const [point] = run(campaignOf(definition, parameters, { replicas: 128 })).points;
  expect(Math.abs(point.final_X - 500 * integral)).toBeLessThan(
    4 * Math.sqrt((500 * integral) / 128),
  );
});

it('runs flows whose rates differ by many powers of ten', { tags: 'slow' }, () => {
  const definition = {
    stocks: { A: 20, B: 0, C: 0 },
    flows: [
      { from: 'A', to: 'B', rate: 'A' },
      { from: 'B', to: 'C', rate: 'fast * B' },
    ],
  };
  const parameters = { network: 'ring', size: 3, d: 1, duration: 1, fast: [100, 1e6, 1e14] };
  const { points } = run(campaignOf(definition, parameters, { replicas: 256 }));
  for (const point of points)
    expectAgreement(point, 'final_C', 60 * (1 - point.fast / (point.fast - 1) / Math.E), 0, 0.25);
});

it('ends at the last flow, whether or not individuals go on moving', { tags: 'slow' }, () => {
  const definition = {
    stocks: { S: 5, I: 2, R: 0 },
    flows: [
      { from: 'S', to: 'I', rate: 'beta * S * I / (S + I + R)' },
      { from: 'I', to: 'R', rate: 'gamma * I' },
    ],
  };
  const parameters = { ...PAIR, d: [0, 1], beta: 0, gamma: [1e-9, 1], duration: 30 };
  for (const point of run(campaignOf(definition, parameters, { replicas: 1024 })).points) {
    // The last of four recoveries.
    if (point.gamma === 1) expectAgreement(point, 'end_time', 25 / 12, 0, 0.04);
    else expect(point.end_time).toBe(30);
    expect([point.peak_I, point.peak_time_I]).toEqual([4, 0]);
  }
});

it('keeps replicas that add up to the means, and runs alike however often it is looked at', () => {
  const parameters = { ...PAIR, N0: 300, d: 1, duration: 20, record_every: [1, 0.3] };
  const keep = { outcomes: 'all', courses: 32 };
  const { points, outcomes, courses } = run(campaignOf('sir', parameters, { replicas: 32, keep }));
  expect({ ...points[0], record_every: 1 }).toEqual({ ...points[1], record_every: 1 });
  const sum = (rows, name) => rows.reduce((total, row) => total + row[name], 0);
  expect(sum(outcomes, 'peak_I') / 64).toBeCloseTo(points[0].peak_I, 9);
  const ends = courses.filter(({ t }) => t === 20);
  expect(sum(ends, 'R') / 64).toBeCloseTo(points[0].final_R, 9);
});

it('resumes a long run from any snapshot to the same numbers', () => {
  const definition = {
    stocks: { idle: 1e7, S: 300, I: 20 },
    flows: [
      { from: 'S', to: 'I', rate: '(1 + cos(t)) * S * I / 100' },
      { from: 'I', to: 'S', rate: 'I' },
    ],
  };
  const campaign = load(campaignOf(definition, { ...PAIR, d: 1e-5, duration: 10 }));
  const { model } = campaign;
  const point = firstRound(campaign)[0].parameters;
  expect(model.isLongRun(point)).toBe(true);
  const tallyOf = (checkpoint) =>
    runShard(model, 1, { points: [point], firstBlock: 0, blockCount: 1 }, { checkpoint })[0].tally;
  const snapshots = [];
  const unbroken = tallyOf({ offer: (_, state) => snapshots.push(state()) });
  expect(snapshots.length).toBeGreaterThan(10);
  for (const saved of snapshots) {
    let offers = 0;
    expect(tallyOf({ saved, offer: () => offers++ })).toEqual(unbroken);
    expect(offers).toBe(snapshots.length - snapshots.indexOf(saved));
  }
});

it.each([
  ['host-vector', {}, /counts the individuals in each node, but I_H starts at 0.001/],
  ['sir', { seeds: 3 }, /seeds is 3, but there are only 2 nodes/],
  ['sir', { d: 1e4, duration: 1e9, record_every: 0 }, /more than 10¹³ moves/],
  [{ stocks: { X: 1 } }, { seeds: 1 }, /to say what a seed is/],
  [{ stocks: { X: 1 }, diffusion: { X: 1 } }, {}, /every individual moves at the rate d/],
  [{ stocks: { X: 1 }, flows: [{ from: 'X', delay: 1 }] }, {}, /take a delay/],
])('refuses %j with %j', (definition, parameters, message) => {
  expect(() => run(campaignOf(definition, { ...PAIR, ...parameters }))).toThrow(message);
});

it.each([
  [{ stocks: { X: 1 }, flows: [{ to: 'X', rate: '1 / X' }] }, { d: 1 }, /no finite .* X = 0.* d=1/],
  [{ stocks: { X: 0 }, flows: [{ to: 'X', rate: 'sqrt(2 - t)' }] }, {}, /no finite .* t = 2,/],
])('stops the campaign at a rate that is not finite: %j', (definition, parameters, message) => {
  const attempt = () => run(campaignOf(definition, { ...PAIR, ...parameters }));
  expect(attempt).toThrow(message);
  expect(attempt).toThrow(ModelMistake);
});
