// The time course of an SIV epidemic whose end is already drawn.
import { Exponentials, type Xoshiro } from '@episweep/model';
import { picksUntilEvent } from './picks.js';
import type { Course, SiteTimes } from './site-times.js';
import type { SivEpidemic, SivLog } from './siv-epidemic.js';

/**
 * Counts an epidemic in random picks. The epidemic has drawn when each bond was crossed, and when the
 * sites around its cluster were vaccinated. The other sites are vaccinated at independent times, which
 * are drawn here. That fixes the order of all events, and the number of picks between two of them
 * depends only on the state between them. So the course has exactly the distribution of picks made one
 * by one, and ends in the epidemic's own cluster.
 */
export class SivCourse implements Course, SivLog {
  /** For each crossing of a bond: its time, and the number of open bonds, which is negative if it infects. */
  private readonly crossingTimes: Float64Array;
  private readonly crossingBonds: Int32Array;
  private crossings: number = 0;
  private readonly foundTimes: Float64Array;
  private found: number = 0;
  private readonly exponentials: Exponentials;

  constructor(
    private readonly epidemic: SivEpidemic,
    private readonly generator: Xoshiro,
  ) {
    const { size } = epidemic.cluster;
    // The lattice has two bonds for each site, and each is opened from one end at most.
    this.crossingTimes = new Float64Array(2 * size * size);
    this.crossingBonds = new Int32Array(2 * size * size);
    this.foundTimes = new Float64Array(size * size);
    this.exponentials = new Exponentials(generator);
    epidemic.log = this;
  }

  crossed(time: number, bonds: number, infects: boolean): void {
    this.crossingTimes[this.crossings] = time;
    this.crossingBonds[this.crossings++] = infects ? -bonds : bonds;
  }

  foundVaccinated(time: number): void {
    this.foundTimes[this.found++] = time;
  }

  record(infected: Float64Array, vaccinated: Float64Array, times?: SiteTimes): void {
    const { crossingTimes, crossingBonds, crossings, exponentials, generator } = this;
    const { cluster, beta, epsilon } = this.epidemic;
    const sites = cluster.size * cluster.size;
    const [foundSites, otherSites] = times
      ? [this.foundInOrder(), times.shuffleSusceptible()]
      : [[], []];
    const foundTimes = this.foundTimes.subarray(0, this.found).sort();
    this.crossings = this.found = 0;
    // The sites that infection never came to, and the time at which the next of them is vaccinated.
    let others = sites - cluster.count - foundTimes.length;
    let otherTime = others > 0 ? exponentials.next() / others : Infinity;
    let [crossing, nextFound, infectedCount, vaccinatedCount] = [0, 0, 1, 0];
    const drawPicks = (): number => {
      const bonds = crossing < crossings ? Math.abs(crossingBonds[crossing]) : 0;
      const rate = (beta / 4) * bonds + epsilon * (sites - infectedCount - vaccinatedCount);
      return picksUntilEvent(rate / sites, generator);
    };
    let picksToEvent = drawPicks();
    for (let t = 0; t < infected.length; t++, picksToEvent -= sites) {
      for (; picksToEvent <= 0; picksToEvent += drawPicks()) {
        const foundTime = nextFound < foundTimes.length ? foundTimes[nextFound] : Infinity;
        if (crossing < crossings && crossingTimes[crossing] <= Math.min(foundTime, otherTime)) {
          if (crossingBonds[crossing++] > 0) continue;
          times?.infect(cluster.sites[infectedCount], t);
          infectedCount++;
          continue;
        }
        vaccinatedCount++;
        times?.remove(foundTime < otherTime ? foundSites[nextFound] : otherSites[others - 1], t);
        if (foundTime < otherTime) nextFound++;
        else otherTime = --others > 0 ? otherTime + exponentials.next() / others : Infinity;
      }
      infected[t] = infectedCount;
      vaccinated[t] = vaccinatedCount;
    }
  }

  /** The vaccinated sites that infection came to, in the order of their vaccination. */
  private foundInOrder(): number[] {
    return Array.from({ length: this.found }, (_, i) => i)
      .sort((a, b) => this.foundTimes[a] - this.foundTimes[b])
      .map((i) => this.epidemic.vaccinated[i]);
  }
}
