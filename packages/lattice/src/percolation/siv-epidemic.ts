// SIV (Neves, 2023) on a periodic square lattice. Infection crosses each bond at rate β/4, each
// susceptible site is vaccinated at rate ε, and nobody recovers.
import { Exponentials, type Xoshiro } from '@episweep/model';
import { offsetToNext, offsetToPrevious } from '@episweep/space';
import { Cluster, SUSCEPTIBLE, VACCINATED } from './cluster.js';

/** The least value of 4ε/β. Nobody is ever vaccinated at it, but unlike 0 it lets time pass. */
const LEAST_RATIO: number = 1e-100;

/** Is told what an epidemic does. Its times are in units of 1/ε. */
export interface SivLog {
  /** One of `bonds` open bonds is crossed. */
  crossed(time: number, bonds: number, infects: boolean): void;
  /** Infection has come to a site that was vaccinated at this earlier time. */
  foundVaccinated(time: number): void;
}

/**
 * Only bonds out of the cluster are followed. Whether a site is vaccinated has no effect until
 * infection first reaches it, so `run` draws that then, and never visits the rest of the lattice.
 */
export class SivEpidemic {
  readonly cluster: Cluster;
  log: SivLog | undefined;
  /** The sites that infection has found vaccinated, in the order in which it came to them. */
  readonly vaccinated: Int32Array;
  /** The far ends of the bonds out of the cluster. Some may no longer be susceptible. */
  private bonds: Int32Array = new Int32Array(1024);
  private bondCount: number = 0;
  private vaccinatedCount: number = 0;
  private readonly exponentials: Exponentials;

  constructor(
    size: number,
    readonly beta: number,
    readonly epsilon: number,
    private readonly generator: Xoshiro,
  ) {
    this.cluster = new Cluster(size);
    this.vaccinated = new Int32Array(size * size);
    this.exponentials = new Exponentials(generator);
  }

  private restart(): void {
    const { cluster, vaccinated } = this;
    for (let i = 0; i < this.vaccinatedCount; i++) cluster.states[vaccinated[i]] = SUSCEPTIBLE;
    cluster.restart();
    this.vaccinatedCount = this.bondCount = 0;
    this.addBonds(cluster.centre);
  }

  /**
   * Runs a new epidemic to its end, and returns the time in generations at which it was fenced in.
   * That is when its last site was infected or the last site beside it was vaccinated, whichever came
   * later. Picks come here at random times, size² in a generation on average.
   */
  run(): number {
    this.restart();
    const { exponentials, log } = this;
    const { states } = this.cluster;
    if (this.beta === 0) return this.timeToFenceCentre();
    const ratio = Math.max(LEAST_RATIO, (4 * this.epsilon) / this.beta);
    // The time is in units of 1/ε, so a site's time of vaccination is exponential with mean 1.
    let time = 0;
    let fencedAt = 0;
    while (this.bondCount > 0) {
      time += (ratio * exponentials.next()) / this.bondCount;
      const bonds = this.bondCount;
      const site = this.takeBond();
      if (states[site] !== SUSCEPTIBLE) {
        log?.crossed(time, bonds, false);
        continue;
      }
      const vaccinatedAt = exponentials.next();
      log?.crossed(time, bonds, vaccinatedAt >= time);
      if (vaccinatedAt >= time) {
        this.infect(site);
        fencedAt = time;
      } else {
        this.vaccinate(site);
        log?.foundVaccinated(vaccinatedAt);
        fencedAt = Math.max(fencedAt, vaccinatedAt);
      }
    }
    return fencedAt / Math.max(this.epsilon, (LEAST_RATIO * this.beta) / 4);
  }

  /** The time to vaccinate the centre's neighbours, of which a lattice of side 2 has only two. */
  private timeToFenceCentre(): number {
    let time = 0;
    for (let left = this.cluster.size === 2 ? 2 : 4; left > 0; left--)
      time += this.exponentials.next() / left;
    return time / this.epsilon;
  }

  /** Removes a random bond from the list, and returns the site at its far end. */
  private takeBond(): number {
    const { bonds } = this;
    const index = this.generator.below(this.bondCount);
    const site = bonds[index];
    bonds[index] = bonds[--this.bondCount];
    return site;
  }

  private infect(site: number): void {
    this.cluster.add(site);
    this.addBonds(site);
  }

  private vaccinate(site: number): void {
    this.cluster.states[site] = VACCINATED;
    this.vaccinated[this.vaccinatedCount++] = site;
  }

  private addBonds(site: number): void {
    if (this.bondCount + 4 >= this.bonds.length) {
      const larger = new Int32Array(2 * this.bonds.length);
      larger.set(this.bonds);
      this.bonds = larger;
    }
    const { size, shift } = this.cluster;
    const x = site & ((1 << shift) - 1);
    const y = site >>> shift;
    this.addBond(site + offsetToPrevious(x, size));
    this.addBond(site + offsetToNext(x, size));
    this.addBond(site + (offsetToPrevious(y, size) << shift));
    this.addBond(site + (offsetToNext(y, size) << shift));
  }

  /** Lists the bond to this site if the site is susceptible, without a branch. */
  private addBond(site: number): void {
    this.bonds[this.bondCount] = site;
    // Only SUSCEPTIBLE, which is 0, turns negative and so has its top bit set.
    this.bondCount += (this.cluster.states[site] - 1) >>> 31;
  }
}
