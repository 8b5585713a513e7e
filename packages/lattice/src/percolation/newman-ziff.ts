// Site percolation on a square lattice, by the Newman–Ziff algorithm.
import type { Xoshiro } from '@episweep/model';
import { shuffle } from './shuffle.js';

const EMPTY: number = 0;

/**
 * Occupies sites in random order until they span (Newman and Ziff, 2000). The count at which that
 * happens settles the replica for every p at once.
 */
export class NewmanZiff {
  /** The length of a row. With an empty column beside the lattice and a full row above and below, no site is on an edge. */
  private readonly stride: number;
  /** The clusters as trees: each occupied site holds its parent, and a root holds minus its cluster's size. */
  private readonly parents: Int32Array;
  /** All sites. The occupied ones come first, in the order in which they were occupied. */
  private readonly order: Int32Array;
  /** The roots of the two full rows. The lattice spans when they are in one cluster. */
  private readonly top: number = 1;
  private readonly bottom: number;

  constructor(
    private readonly size: number,
    private readonly generator: Xoshiro,
  ) {
    const stride = (this.stride = size + 1);
    this.bottom = (size + 1) * stride + 1;
    this.parents = new Int32Array((size + 2) * stride);
    this.order = new Int32Array(size * size);
    for (let i = 0; i < size * size; i++) this.order[i] = stride + 1 + i + Math.floor(i / size);
  }

  /** Runs one replica, and returns how many sites were occupied when it first spanned. */
  sitesToSpan(): number {
    const { size, stride, parents, order, generator, top, bottom } = this;
    parents.fill(EMPTY);
    for (const row of [top, bottom]) {
      parents.fill(row, row, row + size);
      // Larger than any real cluster, so that the two stay roots until they meet.
      parents[row] = -order.length;
    }
    let count = 0;
    while (parents[top] < 0 && parents[bottom] < 0) {
      // One step of a Fisher–Yates shuffle. It is uniform whatever order the last replica left.
      const other = count + generator.below(order.length - count);
      const site = order[other];
      order[other] = order[count];
      order[count++] = site;
      parents[site] = -1;
      let root = site;
      if (parents[site - 1] !== EMPTY) root = this.join(root, site - 1);
      if (parents[site + 1] !== EMPTY) root = this.join(root, site + 1);
      if (parents[site - stride] !== EMPTY) root = this.join(root, site - stride);
      if (parents[site + stride] !== EMPTY) this.join(root, site + stride);
    }
    return count;
  }

  /** All sites, each as y·size + x, in the order of the last replica, which had stopped at `count` of them. */
  wholeOrder(count: number): Int32Array {
    const { stride, size, order, generator } = this;
    shuffle(order.subarray(count), generator);
    return order.map((site) => (Math.floor(site / stride) - 1) * size + (site % stride) - 1);
  }

  /** Merges the cluster at `root` with that of `site`, the smaller under the larger. Returns the new root. */
  private join(root: number, site: number): number {
    const { parents } = this;
    let other = site;
    for (let next = parents[other]; next > 0; next = parents[other]) other = next;
    if (other !== site) parents[site] = other;
    if (other === root) return root;
    const larger = parents[other] < parents[root] ? other : root;
    const smaller = other + root - larger;
    parents[larger] += parents[smaller];
    parents[smaller] = larger;
    return larger;
  }
}
