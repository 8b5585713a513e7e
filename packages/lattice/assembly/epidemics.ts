// The rules of health for agents that move. In each step, all at once:
//   - an infected agent recovers with probability c, and can still infect in that step;
//   - a susceptible agent that faces an infected one (see history.ts) is infected with probability 1 − c.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { Coins } from './coins';
import { Distances } from './distances';
import { History } from './history';
import { allocate, bitOf, compactingShuffles, Ints, ints, List } from './lists';
import { RandomBits } from './random-bits';

/** In one step the front gains at most one site by infection and one by movement. */
const FRONT_SPEED: i32 = 2;

const NEVER: i32 = 0x7fffffff;

/**
 * Several epidemics with the same c on one `History`, each from its own origin. They do not
 * interact: each has its own list of infected agents and its own record of who is still susceptible.
 *
 * The loops have no branch that depends on chance. They write every candidate to a list, and
 * advance the list's end by as many as belong there.
 */
export class Epidemics {
  /** The number of infected agents, summed over the epidemics. */
  infectedCount: i32 = 0;
  /** How many epidemics have wrapped, which means that they reached half way round the lattice. */
  wrapped: i32 = 0;

  /** The infected agents of one epidemic after the other. NOBODY fills up each epidemic to a multiple of four. */
  infected: List = new List();
  /** The same list for the next step, while it is being written. */
  private nextInfected: List = new List();
  /** The agents that face an infected one, in the epidemic that is being updated. */
  private readonly exposed: List = new List();
  /** The number of infected agents in each epidemic. */
  readonly counts: Ints;
  /** One bit for each epidemic and agent: set until the moment of infection. */
  readonly susceptibleBits: i32;
  private readonly bytesPerEpidemic: i32;
  private readonly origins: Ints;
  /** The earliest time at which each epidemic could have wrapped, or NEVER once it has. */
  private readonly wrapCheckAt: Ints;
  /** Staying infected and being infected after exposure both have probability 1 − c. */
  private readonly coins: Coins;
  private readonly keepHeads: i32 = compactingShuffles();
  private readonly distances: Distances;

  constructor(
    private readonly history: History,
    count: i32,
    c: f64,
    generator: Xoshiro,
  ) {
    const agents = history.lattice.agents;
    const bytesPerEpidemic = 4 * (agents >>> 5) + 4;
    this.bytesPerEpidemic = bytesPerEpidemic;
    this.susceptibleBits = allocate(count * bytesPerEpidemic);
    this.distances = new Distances(history.lattice);
    this.counts = ints(count).fill(1);
    this.origins = ints(count);
    this.wrapCheckAt = ints(count);
    this.coins = new Coins(1 - c, new RandomBits(generator));
    memory.fill(this.susceptibleBits, 255, count * bytesPerEpidemic);

    // Evenly spaced from a random start: each origin alone is uniform, and no two have close numbers.
    const start = i32(generator.uniform() * f64(agents));
    this.infected.reserve(16 * count);
    for (let epidemic = 0; epidemic < count; epidemic++) {
      const agent = 1 + ((start + i32((i64(epidemic) * agents) / count)) % agents);
      v128.store(this.infected.start + 16 * epidemic, i32x4(agent, 0, 0, 0));
      this.origins[epidemic] = history.lattice.site[agent];
      store<i32>(this.bitsOf(epidemic) + 4 * (agent >>> 5), ~(1 << agent));
    }
  }

  /** Updates health by one step. Returns how many of the epidemics are still alive. */
  advance(): i32 {
    const counts = this.counts;
    let read = this.infected.start;
    let written = 0;
    let total = 0;
    let alive = 0;
    for (let epidemic = 0; epidemic < counts.length; epidemic++) {
      const count = counts[epidemic];
      if (count === 0) continue;
      // Room for the worst case, in which each infected agent infects four others.
      const most = count + min(4 * count, this.history.lattice.agents) + 8;
      this.coins.reserve(most);
      this.exposed.reserve(4 * most);
      this.nextInfected.reserve(written + 4 * most);
      const next = this.step(this.bitsOf(epidemic), read, count, this.nextInfected.start + written);
      counts[epidemic] = next;
      read += bytesFor(count);
      written += bytesFor(next);
      total += next;
      alive += i32(next > 0);
    }
    const previous = this.infected;
    this.infected = this.nextInfected;
    this.nextInfected = previous;
    this.infectedCount = total;
    return alive;
  }

  /** The number of agents that one epidemic has ever infected. */
  everInfectedBy(epidemic: i32): i32 {
    let count = 0;
    for (let at = this.bitsOf(epidemic); at < this.bitsOf(epidemic + 1); at += 4)
      count += popcnt(~load<i32>(at));
    return count;
  }

  @inline
  private bitsOf(epidemic: i32): i32 {
    return this.susceptibleBits + epidemic * this.bytesPerEpidemic;
  }

  /** Updates one epidemic, whose `count` agents start at `read`. Writes from `start` on, and returns the new count. */
  private step(susceptible: i32, read: i32, count: i32, start: i32): i32 {
    const site = this.history.lattice.site;
    const facedBy = this.history.facedBy;
    const sets = this.history.neighbourSets;
    const keepHeads = this.keepHeads;
    const coins = this.coins.bits.start;
    const exposed = this.exposed.start;
    let coin = this.coins.position;
    let end = start;
    let exposedEnd = exposed;
    let heads = 0;

    for (const last = read + 4 * count; read < last; read += 16, coin += 4) {
      heads = (i32(load<u8>(coins + (coin >>> 3))) >>> (coin & 4)) & 15;
      v128.store(end, i8x16.swizzle(v128.load(read), v128.load(keepHeads + 16 * heads)));
      end += 4 * popcnt(heads);
      exposedEnd = addExposed(exposedEnd, site[load<i32>(read)], facedBy, sets);
      exposedEnd = addExposed(exposedEnd, site[load<i32>(read, 4)], facedBy, sets);
      exposedEnd = addExposed(exposedEnd, site[load<i32>(read, 8)], facedBy, sets);
      exposedEnd = addExposed(exposedEnd, site[load<i32>(read, 12)], facedBy, sets);
    }
    // The last four may have ended in NOBODY.
    end -= 4 * popcnt(heads >>> (((count - 1) & 3) + 1));

    let susceptibleEnd = exposed;
    for (let at = exposed; at < exposedEnd; at += 4) {
      const agent = load<i32>(load<i32>(at));
      store<i32>(susceptibleEnd, agent);
      susceptibleEnd += 4 * bitOf(susceptible, agent);
    }

    // An agent faces one site only, so nobody is on this list twice.
    for (let at = exposed; at < susceptibleEnd; at += 4, coin++) {
      const agent = load<i32>(at);
      const isInfected = bitOf(coins, coin);
      const word = susceptible + ((agent >>> 5) << 2);
      store<i32>(word, load<i32>(word) ^ (isInfected << agent));
      store<i32>(end, agent);
      end += 4 * isInfected;
    }
    v128.store(end, i32x4.splat(0));
    this.coins.position = (coin + 3) & ~3;
    return (end - start) >>> 2;
  }

  /**
   * Checks for wrapping at time t, after the agents have moved. With `withDistances`, it returns the sum of
   * the infected agents' square distances from their origins.
   */
  measure(t: i32, withDistances: bool): f64 {
    const counts = this.counts;
    const wrapCheckAt = this.wrapCheckAt;
    const distances = this.distances;
    const half = this.history.lattice.size >>> 1;
    let squares: i64 = 0;
    let start = this.infected.start;
    for (let epidemic = 0; epidemic < counts.length; start += bytesFor(counts[epidemic++])) {
      if (counts[epidemic] === 0 || (!withDistances && t < wrapCheckAt[epidemic])) continue;
      distances.measure(start, bytesFor(counts[epidemic]), this.origins[epidemic]);
      squares += distances.squares;
      const reach = distances.reach;
      if (wrapCheckAt[epidemic] === NEVER) continue;
      if (reach === half) this.wrapped++;
      wrapCheckAt[epidemic] =
        reach === half ? NEVER : t + (half - reach + FRONT_SPEED - 1) / FRONT_SPEED;
    }
    return f64(squares);
  }
}

/** Lists the addresses in `occupant` of the agents that face a site, and returns the list's new end. */
// @inline
function addExposed(end: i32, site: i32, facedBy: i32, sets: i32): i32 {
  const set = i32(load<u8>(facedBy + site));
  v128.store(end, i32x4.add(i32x4.splat(site << 2), v128.load(sets + set)));
  return end + 4 * popcnt(set);
}

/** The bytes that an epidemic with so many infected agents takes in the list. */
// @inline
function bytesFor(count: i32): i32 {
  return (4 * count + 15) & ~15;
}
