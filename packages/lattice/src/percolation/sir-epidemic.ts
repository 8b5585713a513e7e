import type { Xoshiro } from '@episweep/core';
import { after, before } from '../square.js';
import { Cluster, IN_CLUSTER, SUSCEPTIBLE } from './cluster.js';
import { picksUntilEvent } from './picks.js';

/** Sets of directions are four bits: left, right, up, down. */
const ALL: number = 15;

/** Columns of an alias table: one for each set. */
const SETS: number = 16;

/**
 * Neves's SIR: a picked infected site recovers with probability γ, or else tries a neighbour.
 *
 * Which neighbours a site tries before it recovers depends on nothing else, and the final cluster is
 * all that such tries can reach from the centre, in whatever order they come. So `finish` draws each
 * site's set of tries at once, with one random number, and needs no clock.
 */
export class SirEpidemic {
  readonly cluster: Cluster;
  /** The first so many of the cluster's sites have recovered. */
  private recovered: number = 0;
  /** An alias table of the sets of tries, for each set of directions that a site has. */
  private readonly thresholds: Int32Array = new Int32Array(SETS * SETS);
  private readonly aliases: Uint8Array = new Uint8Array(SETS * SETS);

  constructor(
    size: number,
    private readonly gamma: number,
    private readonly open: boolean,
    private readonly generator: Xoshiro,
  ) {
    this.cluster = new Cluster(size);
    for (let directions = 1; directions <= ALL; directions++) this.tabulate(directions);
  }

  restart(): void {
    this.cluster.restart();
    this.recovered = 0;
  }

  /** Plays the picks of as many generations as the arrays have room for, and adds up the counts. */
  follow(infected: Float64Array, recovered: Float64Array): void {
    const { cluster, generator, gamma } = this;
    const { sites, cells } = cluster;
    const picks = cluster.size * cluster.size;
    for (let t = 0, wait = 0; t < infected.length; t++) {
      for (let left = t === 0 ? 0 : picks; ; left -= wait, wait = 0) {
        const count = cluster.count - this.recovered;
        wait ||= picksUntilEvent(count / picks, generator);
        if (wait > left) {
          wait -= left;
          break;
        }
        const index = this.recovered + generator.below(count);
        const site = sites[index];
        if (generator.uniform() < gamma) {
          sites[index] = sites[this.recovered];
          sites[this.recovered++] = site;
          continue;
        }
        let direction: number;
        do direction = generator.int32() >>> 30;
        while (((this.directionsOf(site) >>> direction) & 1) === 0);
        const target = cluster.neighbour(site, direction);
        if (cells[target] === SUSCEPTIBLE) cluster.add(target);
      }
      infected[t] += cluster.count - this.recovered;
      recovered[t] += this.recovered;
    }
  }

  /** Runs to the end. A site has no memory, so it does not matter how long it has been infected. */
  finish(): void {
    const { cluster, generator, thresholds, aliases } = this;
    const { size, shift, sites } = cluster;
    let { count } = cluster;
    for (let next = this.recovered; next < count; next++) {
      const site = sites[next];
      const x = site & ((1 << shift) - 1);
      const y = site >>> shift;
      const random = generator.int32();
      const column = (this.directionsOf(site) << 4) | (random & ALL);
      const keep = ((random >>> 4) - thresholds[column]) >> 31;
      const tries = (random & ALL & keep) | (aliases[column] & ~keep);
      count = this.attempt(site + before(x, size), tries, count);
      count = this.attempt(site + after(x, size), tries >>> 1, count);
      count = this.attempt(site + (before(y, size) << shift), tries >>> 2, count);
      count = this.attempt(site + (after(y, size) << shift), tries >>> 3, count);
    }
    this.recovered = cluster.count = count;
  }

  private attempt(site: number, tries: number, count: number): number {
    const { cells, sites } = this.cluster;
    const cell = cells[site];
    cells[site] = cell | (tries & IN_CLUSTER);
    sites[count] = site;
    return count + (tries & ~cell & 1);
  }

  private directionsOf(site: number): number {
    if (!this.open) return ALL;
    const { size, shift } = this.cluster;
    const x = site & ((1 << shift) - 1);
    const y = site >>> shift;
    return (x > 0 ? 1 : 0) | (x < size - 1 ? 2 : 0) | (y > 0 ? 4 : 0) | (y < size - 1 ? 8 : 0);
  }

  /** Walker's alias table, with 28 bits to a column. */
  private tabulate(directions: number): void {
    const shares = chancesOfTries(directions, this.gamma).map((chance) => SETS * chance);
    const left = shares.map((_, set) => set);
    while (left.length > 0) {
      left.sort((a, b) => shares[b] - shares[a] || a - b);
      const [largest, smallest] = [left[0], left.pop() as number];
      this.thresholds[(directions << 4) | smallest] = Math.round(shares[smallest] * (1 << 28));
      this.aliases[(directions << 4) | smallest] = largest;
      shares[largest] -= 1 - shares[smallest];
    }
  }
}

/** For each set, the chance that it is exactly the directions that a site tries before it recovers. */
function chancesOfTries(directions: number, gamma: number): number[] {
  const sizeOf = (set: number): number =>
    (set & 1) + ((set >> 1) & 1) + ((set >> 2) & 1) + (set >> 3);
  const all = sizeOf(directions);
  const bySize: number[] = [];
  // `reached` is the chance that the tries so far are a given set of k. Repeated tries change nothing.
  for (let k = 0, reached = 1; k <= all; k++) {
    const onward = ((1 - gamma) * (all - k)) / all;
    const stops = k === all ? 1 : gamma / (gamma + onward);
    bySize.push(reached * stops);
    reached *= ((1 - stops) * (k + 1)) / (all - k);
  }
  return Array.from({ length: SETS }, (_, set) => (set & ~directions ? 0 : bySize[sizeOf(set)]));
}
