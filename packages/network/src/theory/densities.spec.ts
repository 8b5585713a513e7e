import { parse, TEN } from '@episweep/space/test';
import { unpack } from '@episweep/space';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { runOn } from '../../test/run-on.js';
import { sisNetwork } from '../index.js';

const SHORT = { relax: 0, average: 64 };
const analysis = { densities: {} };

/** The mean density after a long time, by Euler steps. `links[i][j]` is the number of i's neighbours in class j. */
function integrate(links, sizes, { process, diffusion, d, lambda }) {
  const sum = (valueOf) => sizes.reduce((total, _, j) => total + valueOf(j), 0);
  const k = links.map((row) => sum((j) => row[j]));
  const odds = k.map((degree) => (diffusion === 'biased' ? degree : 1));
  const totals = links.map((row) => sum((j) => row[j] * odds[j]));
  const rho = sizes.map(() => 1);
  for (let step = 0; step < 4000; step++)
    for (let i = 0; i < rho.length; i++) {
      let change = -rho[i];
      for (let j = 0; j < rho.length; j++) {
        const arrival = lambda / (process === 'contact' ? k[j] : 1) + (d * odds[i]) / totals[j];
        const departure = (d * odds[j]) / totals[i];
        change +=
          links[i][j] * (arrival * rho[j] * (1 - rho[i]) - departure * rho[i] * (1 - rho[j]));
      }
      rho[i] += 0.06 * change;
    }
  return sum((j) => sizes[j] * rho[j]) / sum((j) => sizes[j]);
}

it.each([
  { process: 'sis', diffusion: 'simple', d: 0, lambda: 0.5 },
  { process: 'sis', diffusion: 'simple', d: 2.5, lambda: 1.2 },
  { process: 'sis', diffusion: 'biased', d: 2.5, lambda: 0.45 },
  { process: 'contact', diffusion: 'biased', d: 1, lambda: 1.3 },
])('gives the state to which the equations settle, for %j', (rules) => {
  const text = `${TEN}20 21`;
  const { offsets, targets } = unpack(parse(text));
  const lists = Array.from({ length: 12 }, (_, i) => targets.subarray(offsets[i], offsets[i + 1]));
  const adjacency = lists.map((list) => lists.map((_, j) => Number(list.includes(j))));
  const degrees = [...new Set(lists.map(({ length }) => length))];
  const counts = degrees.map((k) => lists.filter(({ length }) => length === k).length);
  const annealed = degrees.map((k) => degrees.map((other, j) => (k * other * counts[j]) / 24));

  const { densities, points } = runOn(text, sisNetwork, {
    parameters: { ...rules, ...SHORT },
    analysis,
  });
  expect(densities[0]).toMatchObject({
    density: points[0].density,
    hmf_density: expect.closeTo(integrate(annealed, counts, rules), 7),
    qmf_density: expect.closeTo(integrate(adjacency, Array(12).fill(1), rules), 7),
  });
});

it.each([
  ['simple', 0.35483871, 0.35806358],
  ['biased', 0.30575125, 0.34272389],
])('rises from 0 at the thresholds of %s diffusion', (diffusion, hmf, qmf) => {
  for (const [name, threshold] of Object.entries({ hmf_density: hmf, qmf_density: qmf })) {
    const lambda = [1 - 1e-5, 1 + 1e-5, 1 + 2e-5].map((factor) => factor * threshold);
    const parameters = { diffusion, d: 2.5, lambda, ...SHORT };
    const [below, above, further] = runOn(TEN, sisNetwork, { parameters, analysis }).densities;
    expect(below[name]).toBe(0);
    expect(further[name] / above[name]).toBeCloseTo(2, 2);
  }
});

it('is not held up by a component that is exactly at its threshold', () => {
  // A ring has the threshold 1/2, and four nodes that are all linked have the density 1/3 there.
  const text = '5 6\n6 7\n7 8\n8 5\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n';
  const { densities } = runOn(text, sisNetwork, {
    parameters: { lambda: 0.5, ...SHORT },
    analysis,
  });
  expect(densities[0].qmf_density).toBeCloseTo(1 / 6, 5);
});

it('gives 1 − 1/(λk) on a regular graph, and no table unless it is asked for', () => {
  const parameters = { network: 'ring', nodes: 50, lambda: [0, 0.5, 2], d: 3, ...SHORT };
  const { densities } = runInMemory(sisNetwork, { parameters, analysis });
  const expected = [0, expect.closeTo(0, 9), expect.closeTo(0.75, 9)];
  expect(densities.map((row) => row.hmf_density)).toEqual(expected);
  expect(densities.map((row) => row.qmf_density)).toEqual(expected);
  expect(runInMemory(sisNetwork, { parameters }).densities).toBeUndefined();
});
