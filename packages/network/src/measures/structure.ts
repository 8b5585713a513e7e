// Measures of a graph's structure: its triangles, its degree correlation and its mean distance.
import type { Xoshiro } from '@episweep/model';
import { BreadthFirstSearch, degreeOf, type Graph, nodeCount } from '@episweep/space';

/**
 * The mean distance is sampled from as many sources as this many steps along links allow, but from
 * at least `FEWEST_SOURCES`.
 */
const DISTANCE_BUDGET: number = 5e8;
const FEWEST_SOURCES: number = 32;

/** For each node, the triangles that it is part of. */
export function triangles(graph: Graph): Float64Array {
  const nodes = nodeCount(graph);
  // Each link is followed only towards the larger degree, so that even a hub has few links to
  // follow.
  const offsets = new Int32Array(nodes + 1);
  const upwardTargets = new Int32Array(graph.targets.length / 2);
  for (let node = 0, count = 0; node < nodes; offsets[++node] = count) {
    for (let at = graph.offsets[node]; at < graph.offsets[node + 1]; at++) {
      const other = graph.targets[at];
      if ((degreeOf(graph, other) - degreeOf(graph, node) || other - node) > 0)
        upwardTargets[count++] = other;
    }
  }
  const counts = new Float64Array(nodes);
  const markedBy = new Int32Array(nodes).fill(-1);
  for (let a = 0; a < nodes; a++) {
    for (let i = offsets[a]; i < offsets[a + 1]; i++) markedBy[upwardTargets[i]] = a;
    for (let i = offsets[a]; i < offsets[a + 1]; i++) {
      const b = upwardTargets[i];
      for (let j = offsets[b]; j < offsets[b + 1]; j++) {
        if (markedBy[upwardTargets[j]] !== a) continue;
        counts[a]++;
        counts[b]++;
        counts[upwardTargets[j]]++;
      }
    }
  }
  return counts;
}

/**
 * Pearson's r of the degrees at the two ends of a link, or NaN if all degrees are equal.
 * `neighbourSums` has the sum of each node's neighbours' degrees.
 */
export function assortativity(graph: Graph, neighbourSums: Float64Array): number {
  const ends = graph.targets.length;
  const mean = neighbourSums.reduce((sum, value) => sum + value, 0) / ends;
  let [covariance, variance] = [0, 0];
  for (let node = 0; node < neighbourSums.length; node++) {
    const k = degreeOf(graph, node);
    covariance += (k - mean) * (neighbourSums[node] - k * mean);
    variance += k * (k - mean) * (k - mean);
  }
  return covariance / variance;
}

/**
 * The mean length of a shortest path, over the pairs that have one. It is exact for a small graph,
 * and otherwise sampled from random sources.
 */
export function meanDistance(graph: Graph, generator: Xoshiro): [mean: number, error: number] {
  const nodes = nodeCount(graph);
  const sources = Math.min(
    nodes,
    Math.max(FEWEST_SOURCES, Math.floor(DISTANCE_BUDGET / (nodes + graph.targets.length))),
  );
  const breadthFirst = new BreadthFirstSearch(graph);
  const [totals, pairs] = [new Float64Array(sources), new Float64Array(sources)];
  for (let i = 0; i < sources; i++) {
    const count = breadthFirst.search(sources === nodes ? i : generator.below(nodes));
    for (let j = 1; j < count; j++) totals[i] += breadthFirst.distances[breadthFirst.reached[j]];
    pairs[i] = count - 1;
    breadthFirst.forget(count);
  }
  const allPairs = pairs.reduce((sum, value) => sum + value, 0);
  const mean = totals.reduce((sum, value) => sum + value, 0) / allPairs;
  const squares = totals.reduce(
    (sum, total, i) => sum + (total - mean * pairs[i]) * (total - mean * pairs[i]),
    0,
  );
  return [mean, sources === nodes ? 0 : Math.sqrt((squares * sources) / (sources - 1)) / allPairs];
}
