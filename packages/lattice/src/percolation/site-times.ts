// Plays one replica of an epidemic again, and notes the generation in which each site changes.
import { type Random, Xoshiro } from '@episweep/model';
import { type Cluster, SUSCEPTIBLE } from './cluster.js';
import { shuffle } from './shuffle.js';
import type { Replayed, ReplayRequest } from './snapshots.js';

/** The time course of an epidemic whose end is already drawn. */
export interface Course {
  /**
   * Writes the numbers of sites of the last epidemic, at the start and after each generation of size²
   * picks. It draws the same course with `times` and without.
   */
  record(infected: Float64Array, removed: Float64Array, times?: SiteTimes): void;
}

/** Is told of each site by its index in the cluster's lattice, and keeps it at y·size + x. */
export class SiteTimes {
  readonly infectedAt: Float64Array;
  readonly removedAt: Float64Array;

  constructor(
    private readonly cluster: Cluster,
    private readonly generator: Xoshiro,
  ) {
    this.infectedAt = new Float64Array(cluster.size * cluster.size).fill(Infinity);
    this.removedAt = this.infectedAt.slice();
    this.infect(cluster.centre, 0);
  }

  infect(site: number, generation: number): void {
    this.infectedAt[this.placeOf(site)] = generation;
  }

  /** The site recovers, or is vaccinated. */
  remove(site: number, generation: number): void {
    this.removedAt[this.placeOf(site)] = generation;
  }

  /** The sites that infection never came to, in a random order. */
  shuffleSusceptible(): Int32Array {
    const { size, shift, states } = this.cluster;
    const sites = new Int32Array(size * size)
      .map((_, place) => (Math.floor(place / size) << shift) | (place % size))
      .filter((site) => states[site] === SUSCEPTIBLE);
    return shuffle(sites, this.generator);
  }

  placeOf(site: number): number {
    const { size, shift } = this.cluster;
    return (site >>> shift) * size + (site & ((1 << shift) - 1));
  }
}

/**
 * `epidemic` is as its block began, and `generations` is the length of the block's own courses. The
 * earlier replicas draw those again, so that this one has the course that the block gave it.
 */
export function replayEpidemic(
  epidemic: { readonly cluster: Cluster; run(): unknown },
  newCourse: () => Course,
  generations: number,
  random: Random,
  { replica, until }: ReplayRequest,
): Replayed {
  const countsUpTo = (last: number): [Float64Array, Float64Array] => [
    new Float64Array(last + 1),
    new Float64Array(last + 1),
  ];
  const blockCourse = generations > 0 ? newCourse() : undefined;
  const counts = countsUpTo(generations);
  for (let earlier = 0; earlier < replica; earlier++) {
    epidemic.run();
    blockCourse?.record(...counts);
  }
  const course = blockCourse ?? newCourse();
  const { cluster } = epidemic;
  const times = new SiteTimes(cluster, new Xoshiro(random));
  epidemic.run();
  course.record(...countsUpTo(until), times);
  const members = cluster.sites.subarray(0, cluster.count).map((site) => times.placeOf(site));
  return { members, infectedAt: times.infectedAt, removedAt: times.removedAt };
}
