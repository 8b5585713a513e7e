// The configuration model: a random simple graph with given degrees.
import type { Xoshiro } from '@episweep/model';
import { degreeOf, Ends, fromEnds, type Graph, nodeCount, sortNeighbours } from './graph.js';

/** If this many swaps fail in a row, the graph is too dense to be repaired one link at a time. */
const MOST_TRIES: number = 1000;

/** Random swaps for each link that turn a Havel–Hakimi graph into a random one. */
const SWAPS_PER_LINK: number = 20;

/**
 * A random simple graph with exactly these degrees, whose sum must be even. The links' ends are
 * paired at random, and each self-loop or repeated link then swaps ends with a random link. If that
 * fails, a graph is constructed by rule and then randomised by swaps.
 */
export function configurationModel(degrees: Int32Array, generator: Xoshiro): Graph {
  const graph = fromEnds(degrees.length, shuffledEnds(degrees, generator));
  sortNeighbours(graph);
  if (makeSimple(graph, generator)) return graph;

  const built = fromEnds(degrees.length, havelHakimi(degrees));
  for (let i = 0; i < (SWAPS_PER_LINK * built.targets.length) / 2; i++) {
    const at = generator.below(built.targets.length);
    trySwapEnds(built, startNodeOf(built, at), built.targets[at], generator);
  }
  return built;
}

/** Each node as many times as its degree, in random order. */
function shuffledEnds(degrees: Int32Array, generator: Xoshiro): Int32Array {
  const ends = new Int32Array(degrees.reduce((sum, degree) => sum + degree, 0));
  for (let node = 0, count = 0; node < degrees.length; node++) {
    for (let k = degrees[node]; k > 0; k--, count++) {
      const other = generator.below(count + 1);
      ends[count] = ends[other];
      ends[other] = node;
    }
  }
  return ends;
}

/** Swaps self-loops and repeated links away, and returns whether all are gone. The neighbours must be sorted. */
function makeSimple(graph: Graph, generator: Xoshiro): boolean {
  const { offsets, targets } = graph;
  const badLinks = new Ends();
  for (let node = 0; node < nodeCount(graph); node++)
    for (let at = offsets[node] + 1; at < offsets[node + 1]; at++)
      if (targets[at] === targets[at - 1] && targets[at] >= node) badLinks.add(node, targets[at]);

  for (let i = 0; i < badLinks.length; i += 2) {
    const [from, to] = [badLinks.at(i), badLinks.at(i + 1)];
    // An earlier swap may have removed this link already. If not, `to` is still twice in the list of `from`.
    const isStillBad = (): boolean =>
      targets
        .subarray(findLink(graph, from, to) + 1 || offsets[from + 1], offsets[from + 1])
        .includes(to);
    if (!isStillBad()) continue;
    for (let tries = 0; !trySwapEnds(graph, from, to, generator);)
      if (++tries === MOST_TRIES) return false;
  }
  return true;
}

/** Turns a–b and a random link x–y into a–x and b–y, unless that would make a self-loop or a repeated link. */
function trySwapEnds(graph: Graph, a: number, b: number, generator: Xoshiro): boolean {
  const { targets } = graph;
  const at = generator.below(targets.length);
  const [x, y] = [startNodeOf(graph, at), targets[at]];
  if (a === x || b === y || (a === b && x === y) || (a === y && b === x)) return false;
  if (areLinked(graph, a, x) || areLinked(graph, b, y)) return false;
  for (const [node, old, target] of [
    [a, b, x],
    [b, a, y],
    [x, y, a],
    [y, x, b],
  ])
    targets[findLink(graph, node, old)] = target;
  return true;
}

function areLinked(graph: Graph, a: number, b: number): boolean {
  return (
    (degreeOf(graph, a) < degreeOf(graph, b) ? findLink(graph, a, b) : findLink(graph, b, a)) >= 0
  );
}

/** The index in `targets` of the first link from `node` to `target`, or −1. */
function findLink({ offsets, targets }: Graph, node: number, target: number): number {
  for (let at = offsets[node]; at < offsets[node + 1]; at++) if (targets[at] === target) return at;
  return -1;
}

/** The node from which the link with this index in `targets` starts. */
function startNodeOf({ offsets }: Graph, at: number): number {
  return firstWhere(0, offsets.length, (node) => offsets[node] > at) - 1;
}

/** Binary search: the first index from `low` on that passes the test, or `high`. All later ones must pass too. */
export function firstWhere(low: number, high: number, test: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * The Havel–Hakimi construction: the node that lacks the most links is joined to those that lack the next
 * most, and so on. It fails only if no simple graph has these degrees.
 */
function havelHakimi(degrees: Int32Array): Int32Array {
  const order = degrees.map((_, node) => node).sort((a, b) => degrees[b] - degrees[a] || a - b);
  const lacking = order.map((node) => degrees[node]);
  const ends = new Ends();
  for (let i = 0; i < order.length && lacking[i] > 0; i++) {
    const last = i + lacking[i];
    if (!(lacking[last] > 0))
      throw new Error(
        'no simple graph has the degrees that were drawn; lower k_max, or take another sample',
      );
    // Among the nodes that lack equally many, the last ones are taken, which keeps the list sorted.
    const tie = lacking[last];
    const tieStart = firstWhere(i + 1, last, (j) => lacking[j] <= tie);
    const skip = firstWhere(last, order.length, (j) => lacking[j] < tie) - last - 1;
    for (let j = i + 1; j <= last; j++) {
      const other = j < tieStart ? j : j + skip;
      lacking[other]--;
      ends.add(order[i], order[other]);
    }
  }
  return ends.view();
}
