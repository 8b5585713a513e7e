// SIV (Neves, 2023) on a periodic square lattice. Infection crosses each bond at rate β/4, each
// susceptible site is vaccinated at rate ε, and nobody recovers.
import { Exponentials, type Xoshiro } from '@episweep/model';
import { offsetToNext, offsetToPrevious } from '@episweep/space';
import { Cluster, SUSCEPTIBLE, VACCINATED } from './cluster.js';
import { picksUntilEvent } from './picks.js';

/**
 * Only bonds out of the cluster are followed. Whether a site is vaccinated has no effect until
 * infection first reaches it, so `finish` draws that then, and never visits the rest of the lattice.
 */
export class SivEpidemic {
  readonly cluster: Cluster;
  /** The far ends of the bonds out of the cluster. Some may no longer be susceptible. */
  private bonds: Int32Array = new Int32Array(1024);
  private bondCount: number = 0;
  private readonly vaccinated: Int32Array;
  private vaccinatedCount: number = 0;
  private readonly exponentials: Exponentials;

  constructor(
    size: number,
    private readonly beta: number,
    private readonly epsilon: number,
    private readonly generator: Xoshiro,
  ) {
    this.cluster = new Cluster(size);
    this.vaccinated = new Int32Array(size * size);
    this.exponentials = new Exponentials(generator);
  }

  restart(): void {
    const { cluster, vaccinated } = this;
    for (let i = 0; i < this.vaccinatedCount; i++) cluster.states[vaccinated[i]] = SUSCEPTIBLE;
    cluster.restart();
    this.vaccinatedCount = this.bondCount = 0;
    this.addBonds(cluster.centre);
  }

  /**
   * Runs one generation, of size² random picks, for each entry of the arrays after the first. Adds the numbers
   * of sites at each time to the arrays. Picks that change nothing are skipped.
   */
  recordGenerations(infected: Float64Array, vaccinated: Float64Array): void {
    const { cluster, generator, beta, epsilon } = this;
    const { size, shift, states } = cluster;
    const picksPerGeneration = size * size;
    for (let t = 0, picksToEvent = 0; t < infected.length; t++) {
      for (
        let picksLeft = t === 0 ? 0 : picksPerGeneration;
        ;
        picksLeft -= picksToEvent, picksToEvent = 0
      ) {
        const infectionRate = (beta / 4) * this.bondCount;
        const vaccinationRate =
          epsilon * (picksPerGeneration - cluster.count - this.vaccinatedCount);
        picksToEvent ||= picksUntilEvent(
          (infectionRate + vaccinationRate) / picksPerGeneration,
          generator,
        );
        if (picksToEvent > picksLeft) {
          picksToEvent -= picksLeft;
          break;
        }
        if (generator.uniform() * (infectionRate + vaccinationRate) < infectionRate) {
          const site = this.takeBond();
          if (states[site] === SUSCEPTIBLE) this.infect(site);
        } else {
          let site: number;
          do site = (generator.below(size) << shift) | generator.below(size);
          while (states[site] !== SUSCEPTIBLE);
          this.vaccinate(site);
        }
      }
      infected[t] += cluster.count;
      vaccinated[t] += this.vaccinatedCount;
    }
  }

  /** Runs to the end. A susceptible site has no memory, so the clock may start anew. */
  finish(): void {
    const { exponentials } = this;
    const { states } = this.cluster;
    if (this.beta === 0) return;
    const ratio = (4 * this.epsilon) / this.beta;
    // The time is in units of 1/ε, so a site's time of vaccination is exponential with mean 1.
    let time = 0;
    while (this.bondCount > 0) {
      time += (ratio * exponentials.next()) / this.bondCount;
      const site = this.takeBond();
      if (states[site] !== SUSCEPTIBLE) continue;
      if (exponentials.next() >= time) this.infect(site);
      else this.vaccinate(site);
    }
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
