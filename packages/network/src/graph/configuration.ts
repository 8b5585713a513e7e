import type { Xoshiro } from '@episweep/core';
import { degreeOf, Ends, fromEnds, type Graph, nodeCount, sortNeighbours } from './graph.js';

/** If so many exchanges in a row fail, the graph is too dense to be mended one link at a time. */
const MOST_TRIES: number = 1000;

/** Exchanges for each link that make a constructed graph a random one. */
const MIXING: number = 20;

/**
 * A random simple graph with exactly these degrees, whose sum must be even. The links' ends are
 * paired at random, and each of the few loops and repeats then exchanges ends with a random link.
 */
export function wire(degrees: Int32Array, generator: Xoshiro): Graph {
  const graph = fromEnds(degrees.length, shuffledEnds(degrees, generator));
  sortNeighbours(graph);
  if (mend(graph, generator)) return graph;

  const built = fromEnds(degrees.length, havelHakimi(degrees));
  for (let i = 0; i < (MIXING * built.targets.length) / 2; i++) {
    const at = generator.below(built.targets.length);
    exchange(built, ownerOf(built, at), built.targets[at], generator);
  }
  return built;
}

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

/** Returns whether every loop and repeat is gone. The neighbours must be sorted. */
function mend(graph: Graph, generator: Xoshiro): boolean {
  const { offsets, targets } = graph;
  const flaws = new Ends();
  for (let node = 0; node < nodeCount(graph); node++)
    for (let at = offsets[node] + 1; at < offsets[node + 1]; at++)
      if (targets[at] === targets[at - 1] && targets[at] >= node) flaws.add(node, targets[at]);

  for (let i = 0; i < flaws.length; i += 2) {
    const [from, to] = [flaws.at(i), flaws.at(i + 1)];
    // An earlier exchange may have taken this link already. A loop stands twice in its node's list.
    const isFlaw = (): boolean =>
      targets
        .subarray(find(graph, from, to) + 1 || offsets[from + 1], offsets[from + 1])
        .includes(to);
    if (!isFlaw()) continue;
    for (let tries = 0; !exchange(graph, from, to, generator);)
      if (++tries === MOST_TRIES) return false;
  }
  return true;
}

/** Turns a–b and a random link x–y into a–x and b–y, unless that would make a loop or a repeat. */
function exchange(graph: Graph, a: number, b: number, generator: Xoshiro): boolean {
  const { targets } = graph;
  const at = generator.below(targets.length);
  const [x, y] = [ownerOf(graph, at), targets[at]];
  if (a === x || b === y || (a === b && x === y) || (a === y && b === x)) return false;
  if (areLinked(graph, a, x) || areLinked(graph, b, y)) return false;
  for (const [node, old, target] of [
    [a, b, x],
    [b, a, y],
    [x, y, a],
    [y, x, b],
  ])
    targets[find(graph, node, old)] = target;
  return true;
}

function areLinked(graph: Graph, a: number, b: number): boolean {
  return (degreeOf(graph, a) < degreeOf(graph, b) ? find(graph, a, b) : find(graph, b, a)) >= 0;
}

/** Where `target` first stands among the node's neighbours, or −1. */
function find({ offsets, targets }: Graph, node: number, target: number): number {
  for (let at = offsets[node]; at < offsets[node + 1]; at++) if (targets[at] === target) return at;
  return -1;
}

/** The node whose list holds this place in `targets`. */
function ownerOf({ offsets }: Graph, at: number): number {
  return firstWhere(0, offsets.length, (node) => offsets[node] > at) - 1;
}

/** The first index from `low` to `high` that passes a test which all later ones pass too. */
export function firstWhere(low: number, high: number, test: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Links the node that lacks most links to those that lack next most. It fails only if all ways do. */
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
    // Of those that tie with the last, the final ones are taken, which keeps the list sorted.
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
