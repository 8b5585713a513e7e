import { TEN } from '@episweep/space/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { runOn } from '../../test/run-on.js';
import { networkMeasures } from './model.js';

const about = (value) => expect.closeTo(value, 7);

it('measures the ten-node graph as a count by hand does', () => {
  const { points, degrees, nodes } = runOn(`${TEN}20 21`, networkMeasures, {
    parameters: { component: ['all', 'largest'], top: 1 },
  });
  expect(points[0]).toMatchObject({ node_count: 12, components: 2, largest_component: 10 });
  expect(points[1]).toMatchObject({
    node_count: 10,
    link_count: 11,
    k_mean: 2.2,
    k2_mean: 6.2,
    k_largest: 5,
    // Over the 22 ends, the two degrees' product sums to 148, one of them to 62, and its square to 214.
    pearson: about((148 / 22 - (62 / 22) ** 2) / (214 / 22 - (62 / 22) ** 2)),
    clustering: about((0.1 + 1 + 1 + 1 / 3 + 1 + 1 / 3) / 10),
    mean_distance_se: 0,
    eigenvalue: about(1 / 0.3849887),
  });
  expect(degrees.at(-1)).toMatchObject({
    k: 5,
    count: 1,
    p: 0.1,
    knn: 1.6,
    clustering: about(0.1),
  });
  expect(nodes).toMatchObject([{ rank: 1, node: '0', k: 5 }, { node: '0' }]);
});

it('gives the closed forms of a star and a ring lattice', () => {
  const star = runInMemory(networkMeasures, {
    parameters: { network: 'star', nodes: 101, top: 2 },
  });
  expect(star.points).toMatchObject([
    { pearson: about(-1), mean_distance: about(200 / 101), eigenvalue: about(10) },
  ]);
  expect(star.nodes.map(({ centrality }) => centrality)).toEqual([
    about(Math.SQRT1_2),
    about(Math.SQRT1_2 / 10),
  ]);
  const ring = runInMemory(networkMeasures, {
    parameters: { network: 'watts-strogatz', nodes: 50, degree: 6, rewiring: 0 },
  });
  expect(ring.points).toMatchObject([{ clustering: about(0.6), pearson: NaN }]);
});

it('samples the mean distance of a large graph, with its error', () => {
  const nodes = 20_000;
  const path = Array.from({ length: nodes - 1 }, (_, i) => `${i} ${i + 1}`).join('\n');
  // A triangle at one end gives the chain a leading eigenvalue that stands apart.
  const [{ mean_distance: mean, mean_distance_se: error }] = runOn(
    `0 2\n${path}`,
    networkMeasures,
  ).points;
  expect(Math.abs(mean - (nodes + 1) / 3)).toBeLessThan(4 * error);
  expect(error / mean).toBeLessThan(0.01);
});

it('gives a UCM graph a flat knn(k)', () => {
  const { points, degrees } = runInMemory(networkMeasures, {
    parameters: { nodes: 30_000, gamma: 2.25 },
  });
  const [{ k_mean: k, k2_mean: k2, k3_mean: k3 }] = points;
  const spread = Math.sqrt(k3 / k - (k2 / k) ** 2);
  for (const [low, high] of [
    [3, 3],
    [4, 9],
    [10, 29],
    [30, 79],
    [80, 173],
  ]) {
    const rows = degrees.filter((row) => row.k >= low && row.k <= high);
    const ends = rows.reduce((sum, row) => sum + row.k * row.count, 0);
    const knn = rows.reduce((sum, row) => sum + row.k * row.count * row.knn, 0) / ends;
    // Two hubs cannot be linked twice, which takes up to k·k′/(2·N⟨k⟩) of their links from each other.
    const structural = (high * (k3 / k2)) / (2 * 30_000 * k);
    expect(Math.abs(knn / (k2 / k) - 1)).toBeLessThan(
      structural + (4 * spread) / (k2 / k) / Math.sqrt(ends),
    );
  }
});

it('finds the eigenvector of a star half on its centre, and that of a ring spread evenly', () => {
  const parameters = { network: ['star', 'ring'], nodes: 41 };
  const { points } = runInMemory(networkMeasures, { parameters });
  const iprOf = (kind) => points.find(({ network }) => network === kind).ipr;
  expect([iprOf('star'), iprOf('ring')]).toEqual([about(1 / 4 + 1 / 160), about(1 / 41)]);
});

it('counts the links between each two degrees of the ten-node graph', () => {
  const { degree_pairs: pairs } = runOn(TEN, networkMeasures, { analysis: { degree_pairs: {} } });
  // Three nodes have degree 1, four have 2, two have 3 and one has 5.
  expect(pairs.map(({ ends }) => ends)).toEqual([0, 0, 1, 2, 0, 2, 3, 3, 1, 3, 2, 0, 2, 3, 0, 0]);
  expect(pairs[7]).toMatchObject({
    k: 2,
    k_other: 5,
    ratio: 3 / 4,
    ratio_uncorrelated: about((8 * 5) / 22 / 4),
  });
});
