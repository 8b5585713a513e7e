// The two ways to find who faces whom (facing.ts): for a whole crowd at once, or only next to one outbreak.
import type { Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import type { Setting } from '../epidemic.js';
import { doubled, type Workspace } from '../workspace.js';
import type { Crowd } from '../crowd.js';
import { type FacingRules, STATE_BITS, STATE_MASK } from './facing.js';

/** What an outbreak spreads on. An entry of a list is an individual, shifted up, and a state. */
export interface Ground {
  /**
   * Lists in `rules.exposed` those in the first stock who face one of the first `count` of the active, each
   * with that one's state. Returns their number. `hasLeft` has a bit for each who is not in the first stock.
   */
  listExposed(active: Int32Array, count: number, rules: FacingRules, hasLeft: Int32Array): number;
  /** Whether there is anyone to leave the first stock. It is asked each time that one would. */
  holds(individual: number): boolean;
  nodeOf(individual: number): number;
}

/** Many outbreaks share the facings of a crowd, which its owner draws for each step. */
export class CrowdGround implements Ground {
  /**
   * By individual plus one: the first of those that face it, and the next that faces the same one as it
   * does. In these lists too an individual has its number plus one, and 0 is the end.
   */
  private readonly first: Int32Array;
  private readonly next: Int32Array;

  constructor(
    private readonly space: Space,
    private readonly crowd: Crowd,
    workspace: Workspace,
  ) {
    this.first = workspace.get('first facing', () => new Int32Array(space.nodes + 1));
    this.next = workspace.get('next facing', () => new Int32Array(space.nodes + 1));
  }

  draw(generator: Xoshiro): void {
    const { space, first, next } = this;
    const { occupants, vacant } = this.crowd;
    const { nodes, targets } = space;
    const share = space.largestDegree / 0x100000000;
    first.fill(0);
    for (let site = 0; site < nodes; site++) {
      const other =
        site + targets[space.firstLink(site) + (((generator.int32() >>> 0) * share) | 0)];
      // An empty site goes on the list of entry 0, which is nobody's.
      const faced = (1 + (other ^ occupants[other])) & (vacant[site] - 1);
      const individual = 1 + (site ^ occupants[site]);
      next[individual] = first[faced];
      first[faced] = individual;
    }
  }

  listExposed(active: Int32Array, count: number, rules: FacingRules, hasLeft: Int32Array): number {
    const { first, next } = this;
    const { exposed, isSource } = rules;
    let end = 0;
    for (let i = 0; i < count; i++) {
      const state = active[i] & STATE_MASK;
      const link = first[(active[i] >> STATE_BITS) + 1];
      exposed[end] = ((link - 1) << STATE_BITS) | state;
      end += (-link >>> 31) & isSource[state];
    }
    // Each faces one neighbour only, so nobody is on this list twice. The list grows by one link of each
    // chain at a time, so that no read waits for the write just before it.
    for (let start = 0, stop = end; start < stop; start = stop, stop = end)
      for (let i = start; i < stop; i++) {
        const link = next[(exposed[i] >> STATE_BITS) + 1];
        exposed[end] = ((link - 1) << STATE_BITS) | (exposed[i] & STATE_MASK);
        end += -link >>> 31;
      }
    let kept = 0;
    for (let i = 0; i < end; i++) {
      const individual = (exposed[kept] = exposed[i]) >> STATE_BITS;
      kept += ~(hasLeft[individual >> 5] >> individual) & 1;
    }
    return kept;
  }

  holds(): boolean {
    return true;
  }

  nodeOf(individual: number): number {
    return this.crowd.nodeOf(individual);
  }
}

/** A lattice on which nobody moves. Only the facings next to the outbreak are drawn, and only the empty sites that it meets. */
export class StillGround implements Ground {
  /** A bit for each site, for the outbreak's `hasLeft`. */
  readonly hasLeft: Int32Array;
  private readonly space: Space;
  private readonly generator: Xoshiro;
  private readonly dilution: number;
  /** A bit for each site that is known to hold an individual, and the sites that have been drawn. */
  private readonly isHeld: Int32Array;
  private drawn: Int32Array = new Int32Array(16);
  private drawnCount: number = 0;
  /** By site, within a step: 0 until it draws whom it faces, and then `FACED` plus the number of neighbours that come before that one. */
  private readonly countdowns: Uint8Array;
  private touching: Int32Array = new Int32Array(0);

  constructor({ rates, space, generator, workspace }: Setting) {
    [this.space, this.generator, this.dilution] = [space, generator, rates.point.dilution];
    const bits = (name: string): Int32Array =>
      workspace.get(name, () => new Int32Array((space.nodes >> 5) + 1));
    [this.hasLeft, this.isHeld] = [bits('has left'), bits('is held')];
    this.countdowns = workspace.get('countdowns', () => new Uint8Array(space.nodes));
  }

  /** Forgets the last outbreak. The next one starts on a site that is not empty. */
  start(origin: number): void {
    this.clear();
    this.drawn[this.drawnCount++] = origin;
    this.isHeld[origin >> 5] = 1 << origin;
  }

  /** Leaves the workspace's arrays as they were made. */
  clear(): void {
    const { drawn, hasLeft, isHeld } = this;
    for (let i = 0; i < this.drawnCount; i++) hasLeft[drawn[i] >> 5] = isHeld[drawn[i] >> 5] = 0;
    this.drawnCount = 0;
  }

  listExposed(active: Int32Array, count: number, rules: FacingRules, hasLeft: Int32Array): number {
    const { space, generator, countdowns } = this;
    const { targets, largestDegree: degree } = space;
    const { exposed, isSource } = rules;
    while (this.touching.length <= count * degree) this.touching = doubled(this.touching);
    const { touching } = this;
    let end = 0;
    for (let i = 0; i < count; i++) {
      const site = active[i] >> STATE_BITS;
      const state = active[i] & STATE_MASK;
      const acts = isSource[state];
      for (let link = space.firstLink(site), last = link + degree; link < last; link++) {
        const other = site + targets[link];
        touching[end] = (other << STATE_BITS) | state;
        end += ~(hasLeft[other >> 5] >> other) & acts;
      }
    }
    // A site's active neighbours come one by one, and it faces each with the chance 1/degree.
    const share = degree / 0x80000000;
    let kept = 0;
    for (let i = 0; i < end; i++) {
      const site = (exposed[kept] = touching[i]) >> STATE_BITS;
      const fresh = FACED + (((generator.int32() >>> 1) * share) | 0);
      const countdown = countdowns[site] | (fresh & ((countdowns[site] - 1) >> 31));
      countdowns[site] = countdown - 1;
      kept += ((countdown ^ FACED) - 1) >>> 31;
    }
    for (let i = 0; i < end; i++) countdowns[touching[i] >> STATE_BITS] = 0;
    return kept;
  }

  holds(site: number): boolean {
    const { isHeld } = this;
    if (((isHeld[site >> 5] >> site) & 1) === 1) return true;
    if (this.drawnCount === this.drawn.length) this.drawn = doubled(this.drawn);
    this.drawn[this.drawnCount++] = site;
    if (this.dilution > 0 && this.generator.uniform() < this.dilution) return false;
    isHeld[site >> 5] |= 1 << site;
    return true;
  }

  nodeOf(site: number): number {
    return site;
  }
}

/** It is above any lattice's degree, so that a countdown never reaches 0. */
const FACED: number = 16;
