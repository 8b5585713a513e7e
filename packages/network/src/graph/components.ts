import { type Graph, nodeCount, sharedInts } from './graph.js';

/** Breadth-first searches that reuse their memory. */
export class Explorer {
  /** From the last source; −1 for a node that no search has reached since `forget`. */
  readonly distances: Int32Array;
  /** The nodes that the last search reached come first. */
  readonly reached: Int32Array;

  constructor(private readonly graph: Graph) {
    this.distances = new Int32Array(nodeCount(graph)).fill(-1);
    this.reached = new Int32Array(nodeCount(graph));
  }

  /** Returns how many nodes it reached, the source among them. */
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
  /** A node of the largest. */
  readonly largestRoot: number;
}

export function componentsOf(graph: Graph): Components {
  const explorer = new Explorer(graph);
  const found = { count: 0, largestSize: 0, largestRoot: 0 };
  for (let node = 0; node < nodeCount(graph); node++) {
    if (explorer.distances[node] >= 0) continue;
    const size = explorer.search(node);
    found.count++;
    if (size > found.largestSize) [found.largestSize, found.largestRoot] = [size, node];
  }
  return found;
}

/** The largest component as a graph of its own, and each of its nodes' number in the whole. */
export function largestComponent(graph: Graph): Graph & { readonly originals: Int32Array } {
  const explorer = new Explorer(graph);
  const originals = sharedInts(explorer.search(componentsOf(graph).largestRoot));
  originals.set(explorer.reached.subarray(0, originals.length).sort());
  const numbers = explorer.distances;
  const offsets = sharedInts(originals.length + 1);
  originals.forEach((original, node) => {
    numbers[original] = node;
    offsets[node + 1] = offsets[node] + graph.offsets[original + 1] - graph.offsets[original];
  });
  const targets = sharedInts(offsets[originals.length]);
  originals.forEach((original, node) => {
    for (
      let at = offsets[node], from = graph.offsets[original];
      at < offsets[node + 1];
      at++, from++
    )
      targets[at] = numbers[graph.targets[from]];
  });
  return { offsets, targets, originals };
}
