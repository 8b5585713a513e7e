import { degreeOf, type Graph, nodeCount } from '../graph/graph.js';

// A node is one byte: this bit, and its degree class above it.
const INFECTED: number = 1;

/** Class c holds the degrees up to 4·2^c. */
export const MOST_CLASSES: number = 24;

/** An infected node's entry: the node, the start of its neighbours, and its degree. */
export const ENTRY: number = 3;

/** The infected nodes, listed in classes of like degree. */
export class Infected {
  count: number = 0;
  /** Classes from this one on have no nodes. */
  readonly classes: number;
  readonly cells: Uint8Array;
  readonly entries: Int32Array;
  /** For each class: where its entries start, how many there are and can be, and its largest degree. */
  readonly starts: Int32Array = new Int32Array(MOST_CLASSES + 1);
  readonly counts: Int32Array = new Int32Array(MOST_CLASSES);
  readonly sizes: Int32Array = new Int32Array(MOST_CLASSES);
  readonly bounds: Int32Array = new Int32Array(MOST_CLASSES);
  private readonly offsets: Int32Array;

  /** With `alike`, all nodes are one class, as if each had one link. */
  constructor(graph: Graph, alike: boolean) {
    const { starts, sizes, bounds } = this;
    this.offsets = graph.offsets;
    this.cells = new Uint8Array(nodeCount(graph));
    this.entries = new Int32Array(ENTRY * (this.cells.length + 1));
    for (let node = 0; node < this.cells.length; node++) {
      const degree = alike ? 1 : degreeOf(graph, node);
      const group = degree <= 4 ? 0 : 30 - Math.clz32(degree - 1);
      this.cells[node] = group << 1;
      sizes[group]++;
      bounds[group] = Math.max(bounds[group], degree);
    }
    this.classes = 1 + sizes.findLastIndex((size) => size > 0);
    for (let group = 0; group < MOST_CLASSES; group++)
      starts[group + 1] = starts[group] + ENTRY * sizes[group];
  }

  /** Returns the node's class, or −1 if it was infected already. */
  add(node: number): number {
    const cell = this.cells[node];
    if (cell & INFECTED) return -1;
    const { entries, offsets } = this;
    const group = cell >> 1;
    const at = this.starts[group] + ENTRY * this.counts[group]++;
    entries[at] = node;
    entries[at + 1] = offsets[node];
    entries[at + 2] = offsets[node + 1] - offsets[node];
    this.cells[node] = cell | INFECTED;
    this.count++;
    return group;
  }

  remove(group: number, at: number): void {
    const { entries } = this;
    const last = this.starts[group] + ENTRY * --this.counts[group];
    this.cells[entries[at]] = group << 1;
    entries[at] = entries[last];
    entries[at + 1] = entries[last + 1];
    entries[at + 2] = entries[last + 2];
    this.count--;
  }

  /** Writes the nodes out. Adding them in this order gives this very state again. */
  list(nodes: Int32Array): void {
    for (let group = 0, i = 0; i < this.count; group++)
      for (let k = 0; k < this.counts[group]; k++)
        nodes[i++] = this.entries[this.starts[group] + ENTRY * k];
  }
}
