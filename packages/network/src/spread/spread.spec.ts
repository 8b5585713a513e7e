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
