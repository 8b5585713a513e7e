// The cluster of sites that an epidemic has reached, and the test of whether it spans the lattice.
import { offsetToNext, offsetToPrevious, coordinateBits } from '@episweep/space';

export const SUSCEPTIBLE: number = 0;
/** The site is or has been infected. */
export const IN_CLUSTER: number = 1;
export const VACCINATED: number = 2;

/**
 * A lattice on which one cluster grows from the centre. It lists the cluster's sites, so that
 * testing for spanning and starting again take a time proportional to the cluster, not to the lattice.
 */
export class Cluster {
  /** Site (x, y) has the index y << shift | x. */
  readonly shift: number;
  readonly centre: number;
  /** The state of each site. */
  readonly states: Uint8Array;
  /** The cluster's sites, in the order in which they joined. */
  readonly sites: Int32Array;
  count: number = 0;
  private readonly stack: Int32Array;

  constructor(readonly size: number) {
    this.shift = coordinateBits(size);
    this.centre = ((size >>> 1) << this.shift) | (size >>> 1);
    this.states = new Uint8Array(size << this.shift);
    // One spare place, for loops that write a site before they know whether it counts.
    this.sites = new Int32Array(size * size + 1);
    this.stack = new Int32Array(size * size + 1);
  }

  /** Starts a new cluster that holds only the centre. */
  restart(): void {
    const { states, sites } = this;
    for (let i = 0; i < this.count; i++) states[sites[i]] = SUSCEPTIBLE;
    this.count = 0;
    this.add(this.centre);
  }

  add(site: number): void {
    this.states[site] = IN_CLUSTER;
    this.sites[this.count++] = site;
  }

  /** The neighbour to the left, to the right, above or below, for `direction` 0 to 3. The edges are periodic. */
  neighbour(site: number, direction: number): number {
    const { size, shift } = this;
    const axis = direction < 2 ? 0 : shift;
    const coordinate = (site >>> axis) & ((1 << shift) - 1);
    return (
      site +
      ((direction & 1 ? offsetToNext(coordinate, size) : offsetToPrevious(coordinate, size)) <<
        axis)
    );
  }

  /**
   * Whether the cluster reaches from the first row to the last, or with `horizontal` from the first
   * column to the last. With `open`, a path that crosses an edge of the lattice does not count.
   */
  spans(horizontal: boolean, open: boolean): boolean {
    const { size, shift, states } = this;
    const [along, sideways] = horizontal ? [1, 1 << shift] : [1 << shift, 1];
    let [touchesFirst, touchesLast] = [false, false];
    for (let i = 0; i < size; i++) {
      touchesFirst ||= states[i * sideways] === IN_CLUSTER;
      touchesLast ||= states[(size - 1) * along + i * sideways] === IN_CLUSTER;
    }
    // The cluster grew from one site, so it is connected unless open edges cut it.
    return touchesFirst && touchesLast && (!open || this.hasOpenPath(horizontal));
  }

  /** A depth-first search from the first row, which tries the way towards the last row first. */
  private hasOpenPath(horizontal: boolean): boolean {
    const { size, shift, states, stack, sites } = this;
    const [alongShift, sidewaysShift] = horizontal ? [0, shift] : [shift, 0];
    const mask = (1 << shift) - 1;
    let top = 0;
    for (let i = 0; i < size; i++) top = this.visit(i << sidewaysShift, top);
    let found = false;
    while (top > 0 && !found) {
      const site = stack[--top];
      const along = (site >>> alongShift) & mask;
      const sideways = (site >>> sidewaysShift) & mask;
      found = along === size - 1;
      if (along > 0) top = this.visit(site - (1 << alongShift), top);
      if (sideways > 0) top = this.visit(site - (1 << sidewaysShift), top);
      if (sideways < size - 1) top = this.visit(site + (1 << sidewaysShift), top);
      if (!found) top = this.visit(site + (1 << alongShift), top);
    }
    for (let i = 0; i < this.count; i++) states[sites[i]] = IN_CLUSTER;
    return found;
  }

  /** Pushes the site if it is in the cluster, and takes it out so that it is visited once. Returns the stack's height. */
  private visit(site: number, top: number): number {
    const state = this.states[site];
    this.stack[top] = site;
    this.states[site] = state & ~IN_CLUSTER;
    return top + (state & IN_CLUSTER);
  }
}
