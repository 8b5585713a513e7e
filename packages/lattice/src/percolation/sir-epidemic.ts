// SIR (Neves, 2023) on a square lattice. Sites are picked at random. A picked infected site
// recovers with probability γ, and otherwise tries to infect a random neighbour.
import { AliasTable, type Xoshiro } from '@episweep/model';
import { offsetToNext, offsetToPrevious } from '@episweep/space';
import { Cluster, IN_CLUSTER } from './cluster.js';

/** A set of directions is four bits: left, right, up and down. */
const ALL_DIRECTIONS: number = 15;

/** The number of such sets. An alias table has a column for each. */
const SETS: number = 16;

/**
 * One such epidemic, which can be run again and again.
 *
 * Which neighbours a site tries before it recovers depends on no other site. The final cluster is
 * all that such tries can reach from the centre, in whatever order they come. So `run` draws
 * each site's set of tries at once, with one random number, and needs no clock.
 */
export class SirEpidemic {
  readonly cluster: Cluster;
  /** If this is set, `run` writes here the set of directions that each site of the cluster tried. */
  triesBySite: Uint8Array | undefined;
  /** For each set of directions in which a site has neighbours, an alias table of the sets that it tries. */
  private readonly thresholds: Int32Array = new Int32Array(SETS * SETS);
  private readonly aliases: Uint8Array = new Uint8Array(SETS * SETS);

  constructor(
    size: number,
    readonly gamma: number,
    private readonly hasOpenBoundary: boolean,
    private readonly generator: Xoshiro,
  ) {
    this.cluster = new Cluster(size);
    const table = new AliasTable(SETS);
    for (let directions = 1; directions <= ALL_DIRECTIONS; directions++)
      this.storeAliasTable(directions, table);
  }

  /** Runs a new epidemic to its end. */
  run(): void {
    this.cluster.restart();
    const { cluster, generator, thresholds, aliases, triesBySite } = this;
    const { size, shift, sites } = cluster;
    let { count } = cluster;
    for (let next = 0; next < count; next++) {
      const site = sites[next];
      const x = site & ((1 << shift) - 1);
      const y = site >>> shift;
      const random = generator.int32();
      // Four bits choose the column of the alias table, and the other 28 whether to keep it.
      const column = (this.directionsOf(site) << 4) | (random & ALL_DIRECTIONS);
      const keepMask = ((random >>> 4) - thresholds[column]) >> 31;
      const tries = (random & ALL_DIRECTIONS & keepMask) | (aliases[column] & ~keepMask);
      if (triesBySite) triesBySite[site] = tries;
      count = this.tryToInfect(site + offsetToPrevious(x, size), tries, count);
      count = this.tryToInfect(site + offsetToNext(x, size), tries >>> 1, count);
      count = this.tryToInfect(site + (offsetToPrevious(y, size) << shift), tries >>> 2, count);
      count = this.tryToInfect(site + (offsetToNext(y, size) << shift), tries >>> 3, count);
    }
    cluster.count = count;
  }

  /** Infects the site if it is susceptible and the lowest bit of `tries` is set. Returns the new count. */
  private tryToInfect(site: number, tries: number, count: number): number {
    const { states, sites } = this.cluster;
    const state = states[site];
    states[site] = state | (tries & IN_CLUSTER);
    sites[count] = site;
    return count + (tries & ~state & 1);
  }

  /** The directions in which the site has a neighbour. */
  directionsOf(site: number): number {
    if (!this.hasOpenBoundary) return ALL_DIRECTIONS;
    const { size, shift } = this.cluster;
    const x = site & ((1 << shift) - 1);
    const y = site >>> shift;
    return (x > 0 ? 1 : 0) | (x < size - 1 ? 2 : 0) | (y > 0 ? 4 : 0) | (y < size - 1 ? 8 : 0);
  }

  /** Stores the alias table for sites that have these directions, with thresholds of 28 bits. */
  private storeAliasTable(directions: number, table: AliasTable): void {
    table.shares.set(chancesOfTries(directions, this.gamma).map((chance) => SETS * chance));
    table.buildSmallestFirst(SETS);
    for (let set = 0; set < SETS; set++) {
      this.thresholds[(directions << 4) | set] = Math.round(table.shares[set] * (1 << 28));
      this.aliases[(directions << 4) | set] = table.aliases[set];
    }
  }
}

export function countDirections(set: number): number {
  return (set & 1) + ((set >> 1) & 1) + ((set >> 2) & 1) + (set >> 3);
}

/** For each set, the chance that it is exactly the directions that a site tries before it recovers. */
function chancesOfTries(directions: number, gamma: number): number[] {
  const all = countDirections(directions);
  const bySize: number[] = [];
  // `reached` is the chance that the tries so far are a given set of k. Repeated tries change nothing.
  for (let k = 0, reached = 1; k <= all; k++) {
    const onward = ((1 - gamma) * (all - k)) / all;
    const stops = k === all ? 1 : gamma / (gamma + onward);
    bySize.push(reached * stops);
    reached *= ((1 - stops) * (k + 1)) / (all - k);
  }
  return Array.from({ length: SETS }, (_, set) =>
    set & ~directions ? 0 : bySize[countDirections(set)],
  );
}
