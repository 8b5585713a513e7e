// Breadth-first search on a graph, and the connected components that it finds.
import { type Graph, nodeCount, sharedInts } from './graph.js';

/** Runs one search after another in the same memory. */
export class BreadthFirstSearch {
  /** Each node's distance from the source of the search that reached it, or −1 if none has. */
  readonly distances: Int32Array;
  /** Starts with the nodes that the last search reached, nearest first. */
  readonly reached: Int32Array;

  constructor(private readonly graph: Graph) {
    this.distances = new Int32Array(nodeCount(graph)).fill(-1);
    this.reached = new Int32Array(nodeCount(graph));
  }

  /** Returns how many nodes it reached, including the source. It skips those that earlier searches reached. */
  search(source: number): number {
    const { distances, reached } = this;
    const { offsets, targets } = this.graph;
    distances[(reached[0] = source)] = 0;
    let count = 1;
    for (let i = 0; i < count; i++) {
      const node = reached[i];
      for (let at = offsets[node]; at < offsets[node + 1]; at++)
        if (distances[targets[at]] < 0)
          distances[(reached[count++] = targets[at])] = distances[node] + 1;
    }
    return count;
  }

  /** Undoes the last search, which reached `count` nodes. */
  forget(count: number): void {
    for (let i = 0; i < count; i++) this.distances[this.reached[i]] = -1;
  }
}

export interface Components {
  readonly count: number;
  readonly largestSize: number;
  /** One node of the largest component. */
  readonly largestRoot: number;
}

/**
 * Counts the components by union–find, which reads the links in their order in memory and so is
 * faster than a search.
 */
export function componentsOf({ offsets, targets }: Graph): Components {
  const nodes = offsets.length - 1;
  // A node's parent is a lower node of its component, so the root is the lowest.
  const parents = new Int32Array(nodes);
  for (let node = 0; node < nodes; node++) {
    let root = (parents[node] = node);
    for (let at = offsets[node]; at < offsets[node + 1]; at++) {
      let other = targets[at];
      if (other >= node) continue;
      while (parents[other] !== other) other = parents[other] = parents[parents[other]];
      parents[Math.max(root, other)] = Math.min(root, other);
      root = Math.min(root, other);
    }
  }
  const sizes = new Int32Array(nodes);
  for (let node = 0; node < nodes; node++) sizes[(parents[node] = parents[parents[node]])]++;
  const found = { count: 0, largestSize: 0, largestRoot: 0 };
  for (let node = 0; node < nodes; node++) {
    found.count += Number(sizes[node] > 0);
    if (sizes[node] > found.largestSize)
      [found.largestSize, found.largestRoot] = [sizes[node], node];
  }
  return found;
}

/** The largest component as a graph of its own, with the number that each of its nodes had in the whole graph. */
export function largestComponent(graph: Graph): Graph & { readonly originals: Int32Array } {
  const breadthFirst = new BreadthFirstSearch(graph);
  const originals = sharedInts(breadthFirst.search(componentsOf(graph).largestRoot));
  originals.set(breadthFirst.reached.subarray(0, originals.length).sort());
  const newNumbers = breadthFirst.distances;
  const offsets = sharedInts(originals.length + 1);
  originals.forEach((original, node) => {
    newNumbers[original] = node;
    offsets[node + 1] = offsets[node] + graph.offsets[original + 1] - graph.offsets[original];
  });
  const targets = sharedInts(offsets[originals.length]);
  originals.forEach((original, node) => {
    for (
      let at = offsets[node], from = graph.offsets[original];
      at < offsets[node + 1];
      at++, from++
    )
      targets[at] = newNumbers[graph.targets[from]];
  });
  return { offsets, targets, originals };
}
