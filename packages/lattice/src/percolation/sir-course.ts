// The time course of an SIR epidemic whose end is already drawn.
import type { Xoshiro } from '@episweep/model';
import { picksUntilEvent } from './picks.js';
import { countDirections, type SirEpidemic } from './sir-epidemic.js';
import type { Course, SiteTimes } from './site-times.js';

// A site's byte has the directions that it is still to try in its low four bits, and above them how
// many it has tried. The highest bit says that the course has reached it.
const TO_TRY: number = 15;
const ONE_TRIED: number = 16;
const REACHED: number = 128;

/**
 * Plays the random picks, given the set of directions that each site tries before it recovers.
 *
 * A site that has tried k of its n directions repeats one of them with the probability (1 − γ)·k/n,
 * whatever its set is, and that changes nothing. Any other pick takes one of the directions that are
 * left in its set, each with the same chance, or makes it recover if none is left. So the course has
 * exactly the distribution of picks made one by one, and ends in the epidemic's own cluster.
 */
export class SirCourse implements Course {
  private readonly bytes: Uint8Array;
  private readonly infectedSites: Int32Array;

  constructor(
    private readonly epidemic: SirEpidemic,
    private readonly generator: Xoshiro,
  ) {
    const { states, size } = epidemic.cluster;
    this.bytes = epidemic.triesBySite = new Uint8Array(states.length);
    this.infectedSites = new Int32Array(size * size);
  }

  record(infected: Float64Array, recovered: Float64Array, times?: SiteTimes): void {
    const { epidemic, generator, bytes, infectedSites } = this;
    const { cluster, gamma } = epidemic;
    const picksPerGeneration = cluster.size * cluster.size;
    let [count, recoveredCount] = [1, 0];
    infectedSites[0] = cluster.centre;
    bytes[cluster.centre] |= REACHED;
    let picksToEvent = picksUntilEvent(count / picksPerGeneration, generator);
    for (let t = 0; t < infected.length; t++, picksToEvent -= picksPerGeneration) {
      for (
        ;
        picksToEvent <= 0;
        picksToEvent += picksUntilEvent(count / picksPerGeneration, generator)
      ) {
        const index = generator.below(count);
        const site = infectedSites[index];
        const tried = (bytes[site] & ~REACHED) >>> 4;
        const directions = countDirections(epidemic.directionsOf(site));
        if (tried > 0 && generator.uniform() * directions < (1 - gamma) * tried) continue;
        if ((bytes[site] & TO_TRY) === 0) {
          infectedSites[index] = infectedSites[--count];
          recoveredCount++;
          times?.remove(site, t);
          continue;
        }
        let direction: number;
        do direction = generator.int32() >>> 30;
        while (((bytes[site] >>> direction) & 1) === 0);
        bytes[site] += ONE_TRIED - (1 << direction);
        const target = cluster.neighbour(site, direction);
        if (bytes[target] & REACHED) continue;
        bytes[target] |= REACHED;
        infectedSites[count++] = target;
        times?.infect(target, t);
      }
      infected[t] = count;
      recovered[t] = recoveredCount;
    }
  }
}
