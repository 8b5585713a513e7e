// A graph as compressed adjacency lists, with the basic ways to build and read one.

/** An undirected graph. Node i's neighbours are `targets[j]` for `offsets[i]` ≤ j < `offsets[i + 1]`. */
export type Graph = {
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
};

export const MAX_NODES: number = 20_000_000;

/** The alias tables of biased diffusion hold four numbers for each link, and their indices must fit in 31 bits. */
export const MAX_LINKS: number = 500_000_000;

/** An array of zeros that threads can share. It takes no memory until it is written to. */
export function sharedInts(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

export function nodeCount({ offsets }: Graph): number {
  return offsets.length - 1;
}

export function degreeOf({ offsets }: Graph, node: number): number {
  return offsets[node + 1] - offsets[node];
}

export function largestDegree(graph: Graph): number {
  let largest = 0;
  for (let node = 0; node < nodeCount(graph); node++)
    largest = Math.max(largest, degreeOf(graph, node));
  return largest;
}

/**
 * A bound on how many different degrees a graph has. n of them need at least n²/2 ends of links. The
 * bound is generous, because the number of ends may be only a forecast.
 */
export function mostDistinctDegrees(ends: number): number {
  return Math.ceil(2 * Math.sqrt(Math.min(MAX_LINKS, 50 * ends))) + 2;
}

/** For each node, the sum of its neighbours' degrees. */
export function neighbourDegreeSums(graph: Graph): Float64Array {
  const { offsets, targets } = graph;
  const sums = new Float64Array(nodeCount(graph));
  for (let node = 0; node < sums.length; node++)
    for (let at = offsets[node]; at < offsets[node + 1]; at++)
      sums[node] += degreeOf(graph, targets[at]);
  return sums;
}

/** The graph whose links are `ends[0]`–`ends[1]`, `ends[2]`–`ends[3]` and so on, even self-loops and repeats. */
export function fromEnds(nodes: number, ends: Int32Array): Graph {
  const offsets = sharedInts(nodes + 1);
  for (let i = 0; i < ends.length; i++) offsets[ends[i]]++;
  for (let node = 0; node < nodes; node++) offsets[node + 1] += offsets[node];
  const targets = sharedInts(ends.length);
  // Each list fills from its end, which leaves its offset at its start.
  for (let i = ends.length - 1; i >= 0; i--) targets[--offsets[ends[i]]] = ends[i ^ 1];
  return { offsets, targets };
}

/** Up to this length, sorting by insertion beats a call to the library's sort. */
const SHORT_LIST: number = 24;

export function sortNeighbours({ offsets, targets }: Graph): void {
  for (let node = 0; node + 1 < offsets.length; node++) {
    const start = offsets[node];
    const end = offsets[node + 1];
    if (end - start > SHORT_LIST) {
      targets.subarray(start, end).sort();
      continue;
    }
    for (let i = start + 1; i < end; i++) {
      const target = targets[i];
      let j = i;
      for (; j > start && targets[j - 1] > target; j--) targets[j] = targets[j - 1];
      targets[j] = target;
    }
  }
}

/** A growing list of links, each stored as its two end nodes. */
export class Ends {
  private items: Int32Array;
  length: number = 0;

  constructor(expectedLinks: number = 1024) {
    this.items = new Int32Array(2 * Math.ceil(expectedLinks) + 2);
  }

  add(from: number, to: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = from;
    this.items[this.length++] = to;
  }

  at(index: number): number {
    return this.items[index];
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
