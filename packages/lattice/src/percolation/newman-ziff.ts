import type { Xoshiro } from '@episweep/core';

const EMPTY: number = 0;

/**
 * Occupies sites in random order until they span (Newman and Ziff, 2000). The count at which that
 * happens settles the replica for every p at once.
 */
export class NewmanZiff {
  /** An empty column beside the lattice, and a full row above and below, spare all tests for edges. */
  private readonly stride: number;
  /** For an occupied site, another in its cluster, or at the root minus the cluster's size. */
  private readonly links: Int32Array;
  private readonly order: Int32Array;
  private readonly top: number = 1;
  private readonly bottom: number;

  constructor(
    private readonly size: number,
    private readonly generator: Xoshiro,
  ) {
    const stride = (this.stride = size + 1);
    this.bottom = (size + 1) * stride + 1;
    this.links = new Int32Array((size + 2) * stride);
    this.order = new Int32Array(size * size);
    for (let i = 0; i < size * size; i++) this.order[i] = stride + 1 + i + Math.floor(i / size);
  }

  sitesToSpan(): number {
    const { size, stride, links, order, generator, top, bottom } = this;
    links.fill(EMPTY);
    for (const row of [top, bottom]) {
      links.fill(row, row, row + size);
      // Larger than any real cluster, so that the two stay roots until they meet.
      links[row] = -order.length;
    }
    let count = 0;
    while (links[top] < 0 && links[bottom] < 0) {
      // Shuffling what the last replica left is as random as shuffling afresh.
      const other = count + generator.below(order.length - count);
      const site = order[other];
      order[other] = order[count];
      order[count++] = site;
      links[site] = -1;
      let root = site;
      if (links[site - 1] !== EMPTY) root = this.join(root, site - 1);
      if (links[site + 1] !== EMPTY) root = this.join(root, site + 1);
      if (links[site - stride] !== EMPTY) root = this.join(root, site - stride);
      if (links[site + stride] !== EMPTY) this.join(root, site + stride);
    }
    return count;
  }

  /** Merges the cluster at `root` with that of `site`, the smaller under the larger. */
  private join(root: number, site: number): number {
    const { links } = this;
    let other = site;
    for (let next = links[other]; next > 0; next = links[other]) other = next;
    if (other !== site) links[site] = other;
    if (other === root) return root;
    const larger = links[other] < links[root] ? other : root;
    const smaller = other + root - larger;
    links[larger] += links[smaller];
    links[smaller] = larger;
    return larger;
  }
}
