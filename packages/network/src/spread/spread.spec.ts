import { analysisStream } from '@episweep/model';
import { errorOfShare, expectAgreement, summary } from '@episweep/model/test';
import { unpack } from '@episweep/space';
import { neighboursIn, parse, TEN } from '@episweep/space/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { gillespie } from '../../test/gillespie.js';
import { runOn } from '../../test/run-on.js';
import { hubInfection, networkWalk, siNetwork } from '../index.js';

const LISTS = neighboursIn(unpack(parse(TEN)));
const total = (values) => values.reduce((sum, value) => sum + value, 0);

it.each(['simple', 'biased'])('a %s walker keeps detailed balance', (diffusion) => {
  const bias = (node) => (diffusion === 'biased' ? LISTS[node].length : 1);
  const weights = LISTS.map((list, node) => bias(node) * total(list.map(bias)));
  const { degrees } = runOn(TEN, networkWalk, {
    replicas: 32,
    parameters: { diffusion, steps: 20_000 },
  });
  expect(degrees.map(({ k }) => k)).toEqual([1, 2, 3, 5]);
  for (const row of degrees) {
    const share = total(weights.filter((_, node) => LISTS[node].length === row.k)) / total(weights);
    // The walker needs about four steps to forget where it was.
    const expectedError = errorOfShare(share, (32 * 20_000) / 4) / row.count;
    expectAgreement(row, 'occupation', share / row.count, 0, expectedError);
    expect(row.theory).toBeCloseTo(diffusion === 'biased' ? row.k ** 2 / 62 : row.k / 22, 12);
  }
});

it('a hub takes as long to infect each degree as in a plain Gillespie twin', () => {
  const rules = { lambda: 0.5, d: 2, diffusion: 'simple' };
  const random = analysisStream('hub');
  const twins = Array.from({ length: 1500 }, () => {
    const firsts = new Map();
    let time = 0;
    gillespie(LISTS, { ...rules, source: 0 }, new Set([0]), random, (infected, wait) => {
      for (const node of infected) if (!firsts.has(node)) firsts.set(node, time);
      time += wait;
      return firsts.size < 10;
    });
    return firsts;
  });
  const { points, degrees } = runOn(TEN, hubInfection, { replicas: 1500, parameters: rules });
  expect(points).toMatchObject([{ k_hub: 5, reached: 1 }]);
  for (const row of degrees.slice(0, 3)) {
    const nodes = [...LISTS.keys()].filter((node) => LISTS[node].length === row.k);
    expectAgreement(
      row,
      'time',
      ...summary(
        twins.map((firsts) => total(nodes.map((node) => firsts.get(node))) / nodes.length),
      ),
    );
  }
});

it('a hub that runs out of time gives no mean time', () => {
  const { degrees, warnings } = runOn(TEN, hubInfection, {
    parameters: { lambda: 0.01, duration: 1 },
  });
  expect([degrees.map(({ time }) => time), warnings.length]).toEqual([[NaN, NaN, NaN, NaN], 1]);
});

it('SI gives each node the course of the master equation, and of the node equations', () => {
  const [beta, steps] = [0.5, 400];
  const campaign = { replicas: 4096, parameters: { beta, duration: 2 } };
  const { nodes, series } = runOn(TEN, siNetwork, {
    ...campaign,
    parameters: { ...campaign.parameters, top: 20 },
  });
  const plain = runOn(TEN, siNetwork, campaign);
  expect(series).toEqual(plain.series.map((row) => ({ ...row, top: 20 })));

  const midpoint = (start, slopeOf) => {
    const ahead = (values, slope, h) => values.map((value, i) => value + h * slope[i]);
    let values = start;
    for (let step = 0; step < steps; step++)
      values = ahead(values, slopeOf(ahead(values, slopeOf(values), 1 / steps)), 2 / steps);
    return values;
  };
  const x = midpoint(Array(10).fill(0.1), (now) =>
    LISTS.map((list, node) => beta * (1 - now[node]) * total(list.map((other) => now[other]))),
  );
  // A state has one bit for each infected node.
  const has = (state, node) => (state >> node) & 1;
  const start = new Float64Array(1024);
  LISTS.forEach((_, node) => (start[1 << node] = 0.1));
  const rates = Array.from(start, (_, state) =>
    LISTS.map(
      (list, node) => (1 - has(state, node)) * beta * total(list.map((other) => has(state, other))),
    ),
  );
  const chances = midpoint(start, (now) => {
    const slope = new Float64Array(1024);
    for (let state = 1; state < 1024; state++)
      for (let node = 0; node < 10; node++) {
        slope[state] -= now[state] * rates[state][node];
        slope[state | (1 << node)] += now[state] * rates[state][node];
      }
    return slope;
  });

  const last = nodes.filter(({ t }) => t === 2);
  expect(last.map(({ node, k }) => `${node}:${k}`).join(' ')).toBe(
    '0:5 6:3 8:3 1:2 2:2 5:2 7:2 3:1 4:1 9:1',
  );
  for (const row of last) {
    const exact = total(chances.map((chance, state) => chance * has(state, Number(row.node))));
    expectAgreement(row, 'infected', exact, 0, errorOfShare(exact, campaign.replicas));
    expect(row.equations).toBeCloseTo(x[row.node], 4);
  }
  for (const { t, infected } of [0, 1, 100].map((i) => series[i]))
    expect(total(nodes.filter((row) => row.t === t).map((row) => row.infected)) / 10).toBeCloseTo(
      infected,
      12,
    );
  const few = runOn(TEN, siNetwork, {
    ...campaign,
    parameters: { ...campaign.parameters, top: 2 },
  });
  expect(few.nodes).toEqual(nodes.slice(0, 202).map((row) => ({ ...row, top: 2 })));
});

it('SI gives the exact course on a triangle, and the logistic curve by its equations', () => {
  const { series } = runInMemory(siNetwork, {
    replicas: 20_000,
    parameters: { network: 'complete', nodes: 3, beta: 0.5, duration: 4 },
  });
  for (const row of [0, 10, 50, 100].map((i) => series[i])) {
    // Both infections come at rate 2β = 1.
    const { t } = row;
    const [one, two] = [Math.exp(-t), t * Math.exp(-t)];
    const infected = (one + 2 * two + 3 * (1 - one - two)) / 3;
    const variance = (one + 4 * two + 9 * (1 - one - two)) / 9 - infected ** 2;
    expectAgreement(row, 'infected', infected, 0, Math.sqrt(Math.abs(variance) / 20_000));
    expect(row.equations).toBeCloseTo(1 / (1 + 2 * Math.exp(-t)), 6);
  }
});
