import { after, before, shiftFor } from '../square.js';

export const SUSCEPTIBLE: number = 0;
/** Ever infected. */
export const IN_CLUSTER: number = 1;
export const VACCINATED: number = 2;

/**
 * A lattice on which one cluster grows from the centre. It lists the sites that have been touched,
 * so that neither a test for spanning nor a fresh start costs more than the cluster did.
 */
export class Cluster {
  readonly shift: number;
  readonly centre: number;
  readonly cells: Uint8Array;
  /** The cluster's sites, in the order in which they joined. */
  readonly sites: Int32Array;
  count: number = 0;
  private readonly stack: Int32Array;

  constructor(readonly size: number) {
    this.shift = shiftFor(size);
    this.centre = ((size >>> 1) << this.shift) | (size >>> 1);
    this.cells = new Uint8Array(size << this.shift);
    // One spare place, for loops that write a site before they know whether it counts.
    this.sites = new Int32Array(size * size + 1);
    this.stack = new Int32Array(size * size + 1);
  }

  /** Leaves the centre alone in the cluster. */
  restart(): void {
    const { cells, sites } = this;
    for (let i = 0; i < this.count; i++) cells[sites[i]] = SUSCEPTIBLE;
    this.count = 0;
    this.add(this.centre);
  }

  add(site: number): void {
    this.cells[site] = IN_CLUSTER;
    this.sites[this.count++] = site;
  }

  /** The neighbour to the left, to the right, above or below, for `direction` 0 to 3, round the edges. */
  neighbour(site: number, direction: number): number {
    const { size, shift } = this;
    const axis = direction < 2 ? 0 : shift;
    const coordinate = (site >>> axis) & ((1 << shift) - 1);
    return site + ((direction & 1 ? after(coordinate, size) : before(coordinate, size)) << axis);
  }

  /**
   * Whether the cluster reaches from the first row to the last, or with `across` from the first
   * column to the last. With `open`, a path that crosses an edge of the lattice does not count.
   */
  spans(across: boolean, open: boolean): boolean {
    const { size, shift, cells } = this;
    const [along, aside] = across ? [1, 1 << shift] : [1 << shift, 1];
    let [touchesFirst, touchesLast] = [false, false];
    for (let i = 0; i < size; i++) {
      touchesFirst ||= cells[i * aside] === IN_CLUSTER;
      touchesLast ||= cells[(size - 1) * along + i * aside] === IN_CLUSTER;
    }
    // Having grown from one site, the cluster is all of a piece unless the edges cut it.
    return touchesFirst && touchesLast && (!open || this.hasOpenPath(across));
  }

  /** A depth-first search from the first row, which tries the way towards the last row first. */
  private hasOpenPath(across: boolean): boolean {
    const { size, shift, cells, stack, sites } = this;
    const [alongShift, asideShift] = across ? [0, shift] : [shift, 0];
    const mask = (1 << shift) - 1;
    let top = 0;
    for (let i = 0; i < size; i++) top = this.visit(i << asideShift, top);
    let found = false;
    while (top > 0 && !found) {
      const site = stack[--top];
      const along = (site >>> alongShift) & mask;
      const aside = (site >>> asideShift) & mask;
      found = along === size - 1;
      if (along > 0) top = this.visit(site - (1 << alongShift), top);
      if (aside > 0) top = this.visit(site - (1 << asideShift), top);
      if (aside < size - 1) top = this.visit(site + (1 << asideShift), top);
      if (!found) top = this.visit(site + (1 << alongShift), top);
    }
    for (let i = 0; i < this.count; i++) cells[sites[i]] = IN_CLUSTER;
    return found;
  }

  /** Stacks a site of the cluster, and hides it from further visits. */
  private visit(site: number, top: number): number {
    const cell = this.cells[site];
    this.stack[top] = site;
    this.cells[site] = cell & ~IN_CLUSTER;
    return top + (cell & IN_CLUSTER);
  }
}
