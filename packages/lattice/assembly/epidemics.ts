// The rules of health for agents that move. In each step, all at once:
//   - an infected agent recovers with probability c, and can still infect in that step;
//   - a susceptible agent that faces an infected one (see history.ts) is infected with probability 1 − c.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { Coins } from './coins';
import { History } from './history';
import { bitOf, grown, Ints, ints } from './lists';

/** In one step the front gains at most one site by infection and one by movement. */
const FRONT_SPEED: i32 = 2;

const NEVER: i32 = 0x7fffffff;

/**
 * Several epidemics with the same c on one `History`, each from its own origin. They do not
 * interact: each has its own list of infected agents and its own record of who was ever infected.
 *
 * The loops have no branch that depends on chance. They write every candidate to a list, and
 * advance the list's end by 0 or 1.
 */
export class Epidemics {
  /** The number of infected agents, summed over the epidemics. */
  infectedCount: i32 = 0;
  /** How many epidemics have wrapped, which means that they reached half way round the lattice. */
  wrapped: i32 = 0;

  /** The infected agents of all epidemics, one epidemic after the other. */
  infected: Ints;
  /** The same list for the next step, while it is being written. */
  private nextInfected: Ints;
  /** The agents that face an infected one, in the epidemic that is being updated. */
  private exposed: Ints;
  /** The number of infected agents in each epidemic. */
  readonly counts: Ints;
  /** One bit for each epidemic and agent: set from the moment of infection. */
  readonly everInfectedBits: Ints;
  private readonly wordsPerEpidemic: i32;
  private readonly origins: Ints;
  /** The earliest time at which each epidemic could have wrapped, or NEVER once it has. */
  private readonly wrapCheckAt: Ints;
  /** Staying infected and being infected after exposure both have probability 1 − c. */
  private readonly coins: Coins;

  constructor(
    private readonly history: History,
    count: i32,
    c: f64,
    generator: Xoshiro,
  ) {
    const wordsPerEpidemic = (history.agents >>> 5) + 1;
    this.wordsPerEpidemic = wordsPerEpidemic;
    this.everInfectedBits = ints(count * wordsPerEpidemic);
    this.counts = ints(count).fill(1);
    this.infected = ints(count);
    this.nextInfected = ints(count);
    this.exposed = ints(count);
    this.origins = ints(count);
    this.wrapCheckAt = ints(count);
    this.coins = new Coins(1 - c, generator);

    // Evenly spaced from a random start: each origin alone is uniform, and no two have close numbers.
    const start = i32(generator.uniform() * f64(history.agents));
    for (let epidemic = 0; epidemic < count; epidemic++) {
      const agent = 1 + ((start + i32((i64(epidemic) * history.agents) / count)) % history.agents);
      this.infected[epidemic] = agent;
      this.origins[epidemic] = history.site[agent];
      this.everInfectedBits[epidemic * this.wordsPerEpidemic + (agent >>> 5)] = 1 << agent;
    }
  }

  /** Updates health by one step. Returns how many of the epidemics are still alive. */
  advance(): i32 {
    const counts = this.counts;
    let read = 0;
    let written = 0;
    let alive = 0;
    for (let epidemic = 0; epidemic < counts.length; epidemic++) {
      const count = counts[epidemic];
      if (count === 0) continue;
      this.reserve(written, count);
      const end = this.step(epidemic, read, count, written);
      counts[epidemic] = end - written;
      if (end > written) alive++;
      read += count;
      written = end;
    }
    const previous = this.infected;
    this.infected = this.nextInfected;
    this.nextInfected = previous;
    this.infectedCount = written;
    return alive;
  }

  /** The number of agents that were ever infected, summed over the epidemics. */
  everInfected(): f64 {
    let count: i64 = 0;
    for (let i = 0; i < this.everInfectedBits.length; i++)
      count += popcnt(this.everInfectedBits[i]);
    return f64(count);
  }

  /** The number of agents that one epidemic has ever infected. */
  everInfectedBy(epidemic: i32): i32 {
    let count = 0;
    for (let i = 0; i < this.wordsPerEpidemic; i++)
      count += popcnt(this.everInfectedBits[epidemic * this.wordsPerEpidemic + i]);
    return count;
  }

  /** Updates one epidemic, whose `count` agents start at `read`. Writes from `end` on, and returns the new end. */
  private step(epidemic: i32, read: i32, count: i32, end: i32): i32 {
    const infected = this.infected;
    const next = this.nextInfected;
    const exposed = this.exposed;
    const everInfectedBits = this.everInfectedBits;
    const firstExposed = this.history.firstExposed;
    const nextExposed = this.history.nextExposed;
    const coins = this.coins.bits;
    const base = epidemic * this.wordsPerEpidemic;
    let coin = this.coins.position;
    let exposedCount = 0;

    for (let i = read; i < read + count; i++, coin++) {
      const agent = infected[i];
      next[end] = agent;
      end += bitOf(coins, coin);
      const first = firstExposed[agent];
      exposed[exposedCount] = first;
      // This adds 1 unless the agent is 0, which means nobody.
      exposedCount += -first >>> 31;
    }

    // An agent faces one site only, so nobody is on this list twice.
    for (let i = 0; i < exposedCount; i++, coin++) {
      const agent = exposed[i];
      const following = nextExposed[agent];
      exposed[exposedCount] = following;
      exposedCount += -following >>> 31;
      const word = base + (agent >>> 5);
      const bits = everInfectedBits[word];
      const isInfected = bitOf(coins, coin) & ~(bits >>> agent) & 1;
      everInfectedBits[word] = bits | (isInfected << agent);
      next[end] = agent;
      end += isInfected;
    }
    this.coins.position = coin;
    return end;
  }

  /** Makes room for the worst case, in which each infected agent infects four others. */
  private reserve(written: i32, count: i32): void {
    const mostExposed = min(4 * count, this.history.agents) + 1;
    this.coins.reserve(count + mostExposed);
    if (this.exposed.length < mostExposed) this.exposed = ints(2 * mostExposed);
    const needed = written + count + mostExposed;
    if (this.nextInfected.length < needed)
      this.nextInfected = grown(this.nextInfected, needed + (needed >>> 1));
  }

  /**
   * Checks for wrapping at time t, after the agents have moved. With `withDistances`, it returns the sum of
   * the infected agents' square distances from their origins.
   */
  measure(t: i32, withDistances: bool): f64 {
    const counts = this.counts;
    const infected = this.infected;
    const wrapCheckAt = this.wrapCheckAt;
    let squares: i64 = 0;
    const site = this.history.site;
    const stride = this.history.stride;
    const size = this.history.size;
    const half = size >>> 1;
    for (let epidemic = 0, start = 0; epidemic < counts.length; start += counts[epidemic++]) {
      if (!withDistances && t < wrapCheckAt[epidemic]) continue;
      const originY = this.origins[epidemic] / stride;
      const originX = this.origins[epidemic] - originY * stride;
      let reach = 0;
      for (let i = start; i < start + counts[epidemic]; i++) {
        const at = site[infected[i]];
        const y = at / stride;
        const dx = periodicDistance(at - y * stride - originX, size);
        const dy = periodicDistance(y - originY, size);
        squares += dx * dx + dy * dy;
        reach = max(reach, max(dx, dy));
      }
      if (wrapCheckAt[epidemic] === NEVER) continue;
      if (reach === half) this.wrapped++;
      wrapCheckAt[epidemic] =
        reach === half ? NEVER : t + (half - reach + FRONT_SPEED - 1) / FRONT_SPEED;
    }
    return f64(squares);
  }
}

/** The distance between two coordinates on a ring, from their difference. */
function periodicDistance(difference: i32, size: i32): i32 {
  const direct = abs(difference);
  return min(direct, size - direct);
}
