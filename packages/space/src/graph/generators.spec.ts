import { analysisStream, Xoshiro } from '@episweep/model';
import { mean } from '@episweep/model/test';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { build, neighboursIn, withDefaults } from '../../test/graphs.js';
import { componentsOf } from './components.js';
import { configurationModel } from './configuration.js';
import { powerLawDegrees } from './generators.js';
import { checkNetwork } from './network.js';

const generator = (name) => new Xoshiro(analysisStream(name));

/** Checks that a graph is simple and undirected, and gives its degrees. */
function degreesOfSimple(graph) {
  const lists = neighboursIn(graph);
  const flawed = lists.findIndex(
    (list, node) =>
      new Set(list).size < list.length ||
      list.some((other) => other === node || !lists[other].includes(node)),
  );
  expect(flawed).toBe(-1);
  return lists.map(({ length }) => length);
}

it('wires exactly the degrees that Erdős and Gallai allow, and refuses the rest', () => {
  const sequences = fc
    .array(fc.nat(9), { minLength: 2, maxLength: 10 })
    .filter((list) => list.reduce((a, b) => a + b) % 2 === 0);
  const property = fc.property(sequences, (degrees) => {
    const sorted = degrees.toSorted((a, b) => b - a);
    const isGraphical = sorted.every(
      (_, i) =>
        sorted.reduce((sum, k, j) => sum + (j <= i ? k : -Math.min(k, i + 1)), 0) <= i * (i + 1),
    );
    const attempt = () => configurationModel(Int32Array.from(degrees), generator(degrees.join()));
    if (isGraphical) expect(degreesOfSimple(attempt())).toEqual(degrees);
    else expect(attempt).toThrow('no simple graph');
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});

it.each([
  [2.25, 141],
  [2.1, 1500],
])('keeps the drawn degrees for γ = %f up to %i', (gamma, most) => {
  const degrees = powerLawDegrees(20_000, gamma, 3, most, generator('degrees'));
  expect(degreesOfSimple(configurationModel(degrees, generator('wire')))).toEqual([...degrees]);
});

it('draws degrees from the power law', () => {
  const degrees = powerLawDegrees(400_000, 2.5, 2, 30, generator('law'));
  const weights = Array.from({ length: 32 }, (_, k) => (k >= 2 && k <= 30 ? k ** -2.5 : 0));
  weights.forEach((weight, k) => {
    const expected = (degrees.length * weight) / (32 * mean(weights));
    expect(
      Math.abs(degrees.filter((degree) => degree === k).length - expected),
    ).toBeLessThanOrEqual(4 * Math.sqrt(expected));
  });
});

it.each([
  [{ network: 'random-regular', nodes: 30, degree: 27 }, 27],
  [{ network: 'random-regular', nodes: 1000, degree: 3 }, 3],
  [{ network: 'watts-strogatz', nodes: 200, degree: 6, rewiring: 0.5 }, 6],
  [{ network: 'watts-strogatz', nodes: 7, degree: 6, rewiring: 1 }, 6],
  [{ network: 'barabasi-albert', nodes: 1000, links: 2 }, 3.994],
  [{ network: 'erdos-renyi', nodes: 12, degree: 11 }, 11],
  [{ network: 'erdos-renyi', nodes: 12, degree: 0 }, 0],
  [{ network: 'complete', nodes: 9 }, 8],
  [{ network: 'star', nodes: 10 }, 1.8],
  [{ network: 'ring', nodes: 3 }, 2],
  [{ network: 'square', nodes: 9 }, 4],
])('makes %j simple, with mean degree %f', (parameters, degree) => {
  expect(mean(degreesOfSimple(build(parameters)))).toBeCloseTo(degree, 12);
});

it('gives the known degree distributions and clustering', () => {
  const nodes = 50_000;
  const share = (degrees, k) => degrees.filter((degree) => degree === k).length / nodes;
  const near = (found, p) => expect(Math.abs(found - p)).toBeLessThan(4 * Math.sqrt(p / nodes));
  const random = degreesOfSimple(build({ network: 'erdos-renyi', nodes, degree: 2 }));
  [1, 2, 2, 4 / 3].forEach((term, k) => near(share(random, k), term * Math.exp(-2)));
  const grown = degreesOfSimple(build({ network: 'barabasi-albert', nodes, links: 3 }));
  for (const k of [3, 4, 10]) near(share(grown, k), 24 / (k * (k + 1) * (k + 2)));
  // The giant component's share S solves S = 1 − exp(−2S).
  near(
    componentsOf(build({ network: 'erdos-renyi', nodes, degree: 2 })).largestSize / nodes,
    0.7968,
  );
});

it('gives another graph for another sample or seed, and the same one again', () => {
  const targets = (sample, seed) => build({ nodes: 100, gamma: 2.5, sample }, seed).targets.join();
  expect(new Set([targets(0, 1), targets(1, 1), targets(0, 2), targets(0, 1)]).size).toBe(3);
});

it.each([
  [{ nodes: 8, gamma: 2.5 }, 'k_min must be at most the largest degree, which is 2'],
  [{ nodes: 9, gamma: 2.5 }, 'nodes must be even when every degree is 3'],
  [{ nodes: 100, gamma: 2.5, k_max: 100 }, 'k_max must be below nodes'],
  [{ network: 'random-regular', nodes: 11, degree: 3 }, 'even when degree is odd'],
  [{ network: 'square', nodes: 10 }, 'the square of a whole number'],
  [{ network: 'complete', nodes: 1e6 }, 'the limit is 500000000'],
])('refuses %j before any work', (parameters, cause) => {
  expect(checkNetwork(withDefaults(parameters)).cause).toContain(cause);
});
