import type { Xoshiro } from '@episweep/core';
import { Coins } from '../coins.js';
import type { History } from './history.js';

/** In one step the front gains at most one site by infection and one by movement. */
const FRONT_SPEED: number = 2;

const NEVER: number = 0x7fffffff;

/**
 * Several epidemics at one c that ride on one `History`, each from its own origin. They never
 * meet: each has its own list of infected agents and its own record of who has been ill.
 *
 * The loops have no branch that depends on chance. They write every candidate to a list, and
 * advance the list's end by 0 or 1.
 */
export class Epidemics {
  /** Over all of the epidemics. */
  infectedCount: number = 0;
  /** Epidemics that `measure` has seen half way round the lattice. */
  wrapped: number = 0;

  /** The infected agents of all epidemics, one epidemic after the other. */
  private infected: Int32Array;
  private spare: Int32Array;
  private exposed: Int32Array;
  private readonly counts: Int32Array;
  /** One bit for each epidemic and agent: set from the moment of infection. */
  private readonly immune: Int32Array;
  private readonly wordsEach: number;
  private readonly origins: Int32Array;
  /** The earliest time at which each epidemic could stand half way round the lattice. */
  private readonly wrapCheckAt: Int32Array;
  /** Staying infected and falling ill after exposure both have probability 1 − c. */
  private readonly coins: Coins;

  constructor(
    private readonly history: History,
    count: number,
    c: number,
    generator: Xoshiro,
  ) {
    this.wordsEach = (history.agents >>> 5) + 1;
    this.immune = new Int32Array(count * this.wordsEach);
    this.counts = new Int32Array(count).fill(1);
    this.infected = new Int32Array(count);
    this.spare = new Int32Array(count);
    this.exposed = new Int32Array(count);
    this.origins = new Int32Array(count);
    this.wrapCheckAt = new Int32Array(count);
    this.coins = new Coins(1 - c, generator);

    // Evenly spaced from a random start: each origin alone is uniform, and no two crowd together.
    const start = Math.floor(generator.uniform() * history.agents);
    for (let epidemic = 0; epidemic < count; epidemic++) {
      const agent =
        1 + ((start + Math.floor((epidemic * history.agents) / count)) % history.agents);
      this.infected[epidemic] = agent;
      this.origins[epidemic] = history.site[agent];
      this.immune[epidemic * this.wordsEach + (agent >>> 5)] = 1 << agent;
    }
  }

  /** Updates health by one step. Returns how many of the epidemics are still alive. */
  advance(): number {
    const { counts } = this;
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
    this.infected = this.spare;
    this.spare = previous;
    this.infectedCount = written;
    return alive;
  }

  /** Over all of the epidemics. */
  everInfected(): number {
    let count = 0;
    for (let word of this.immune) for (; word !== 0; word &= word - 1) count++;
    return count;
  }

  /** For each agent, in the first epidemic: 0 if susceptible, 1 if recovered, 2 if infected. */
  health(): Uint8Array {
    const health = new Uint8Array(this.history.agents + 1).map(
      (_, agent) => (this.immune[agent >>> 5] >>> agent) & 1,
    );
    for (let i = 0; i < this.counts[0]; i++) health[this.infected[i]] = 2;
    return health;
  }

  /** Reads `count` infected agents from `read`, writes the next ones from `end`, returns the end. */
  private step(epidemic: number, read: number, count: number, end: number): number {
    const { infected, spare: next, exposed, immune } = this;
    const { firstExposed, nextExposed } = this.history;
    const coins = this.coins.bits;
    const base = epidemic * this.wordsEach;
    let coin = this.coins.position;
    let exposedCount = 0;

    for (let i = read; i < read + count; i++, coin++) {
      const agent = infected[i];
      next[end] = agent;
      end += (coins[coin >>> 5] >>> coin) & 1;
      const first = firstExposed[agent];
      exposed[exposedCount] = first;
      exposedCount += -first >>> 31;
    }

    // An agent faces one site only, so nobody is on this list twice.
    for (let i = 0; i < exposedCount; i++, coin++) {
      const agent = exposed[i];
      const following = nextExposed[agent];
      exposed[exposedCount] = following;
      exposedCount += -following >>> 31;
      const word = base + (agent >>> 5);
      const immunities = immune[word];
      const fallsIll = (coins[coin >>> 5] >>> coin) & ~(immunities >>> agent) & 1;
      immune[word] = immunities | (fallsIll << agent);
      next[end] = agent;
      end += fallsIll;
    }
    this.coins.position = coin;
    return end;
  }

  /** Makes room for the worst case, in which each infected agent infects four others. */
  private reserve(written: number, count: number): void {
    const mostExposed = Math.min(4 * count, this.history.agents) + 1;
    this.coins.reserve(count + mostExposed);
    if (this.exposed.length < mostExposed) this.exposed = new Int32Array(2 * mostExposed);
    const needed = written + count + mostExposed;
    if (this.spare.length < needed) {
      const larger = new Int32Array(needed + (needed >>> 1));
      larger.set(this.spare);
      this.spare = larger;
    }
  }

  /**
   * Watches for wrapping at time t, after the agents have moved. With `inFull`, it returns the sum of
   * the infected agents' square distances from their origins.
   */
  measure(t: number, inFull: boolean): number {
    const { counts, infected, wrapCheckAt } = this;
    let squares = 0;
    const { site, stride, size } = this.history;
    const half = size >>> 1;
    for (let epidemic = 0, start = 0; epidemic < counts.length; start += counts[epidemic++]) {
      if (!inFull && t < wrapCheckAt[epidemic]) continue;
      const originY = (this.origins[epidemic] / stride) | 0;
      const originX = this.origins[epidemic] - originY * stride;
      let reach = 0;
      for (let i = start; i < start + counts[epidemic]; i++) {
        const at = site[infected[i]];
        const y = (at / stride) | 0;
        const dx = shortestWay(at - y * stride - originX, size);
        const dy = shortestWay(y - originY, size);
        squares += dx * dx + dy * dy;
        reach = Math.max(reach, dx, dy);
      }
      if (wrapCheckAt[epidemic] === NEVER) continue;
      if (reach === half) this.wrapped++;
      wrapCheckAt[epidemic] = reach === half ? NEVER : t + Math.ceil((half - reach) / FRONT_SPEED);
    }
    return squares;
  }
}

function shortestWay(difference: number, size: number): number {
  const direct = Math.abs(difference);
  return Math.min(direct, size - direct);
}
