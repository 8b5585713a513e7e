// The rules of health for agents that do not move. In each step, all at once:
//   - an infected agent recovers with probability c, and can still infect in that step;
//   - a susceptible agent with k infected neighbours is infected with probability (1 − c)·k/4.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { Coins } from './coins';
import { bitOf, grown, Ints, ints } from './lists';

// Each site has a byte in `cells`. Its three low bits count the infected neighbours.
const NEIGHBOURS_MASK: i32 = 7;
/** This bit keeps a site from being added to the frontier: it is there already, or is empty, infected or recovered. */
const KNOWN_BIT: i32 = 3;

/**
 * One epidemic among agents that never move. It visits only the infected sites and the frontier:
 * the susceptible sites that touch one. Whether a site is empty has no effect until it would be
 * infected. So that is drawn only then, which is exact because sites are empty independently.
 */
export class StaticEpidemic {
  infectedCount: i32 = 0;
  everInfected: i32 = 0;
  /** How many sites are known to be empty or occupied, including the origin. */
  sitesDrawn: i32 = 0;
  /** The farthest that an infected site has been from the origin, along either axis. */
  reach: i32 = 0;

  /** Site (x, y) is cell y << shift | x. The origin is at the centre. */
  private readonly cells: StaticArray<u8>;
  private readonly shift: i32;
  private infected: Ints = ints(0);
  private frontier: Ints = ints(0);
  private frontierCount: i32 = 0;
  /** This step's recoveries, then its infections. */
  private changes: Ints = ints(0);
  /** Staying infected and being infected after exposure both have probability 1 − c. */
  private readonly healthCoins: Coins;
  private readonly occupancyCoins: Coins;

  constructor(
    private readonly size: i32,
    dilution: f64,
    c: f64,
    private readonly generator: Xoshiro,
  ) {
    const shift = 32 - clz(size - 1);
    this.shift = shift;
    this.cells = new StaticArray<u8>(size << shift);
    this.healthCoins = new Coins(1 - c, generator);
    this.occupancyCoins = new Coins(1 - dilution, generator);
  }

  /** Clears the square that the last epidemic reached, and infects the origin. */
  restart(): void {
    const size = this.size;
    const shift = this.shift;
    const cells = this.cells;
    const centre = size >>> 1;
    const nearEdge = centre + this.reach + 2 > size;
    const low = nearEdge ? 0 : centre - this.reach - 1;
    const high = nearEdge ? size : centre + this.reach + 2;
    for (let y = low; y < high; y++) cells.fill(0, (y << shift) + low, (y << shift) + high);

    this.infectedCount = this.frontierCount = this.reach = 0;
    this.everInfected = this.sitesDrawn = 1;
    this.reserve();
    cells[(centre << shift) | centre] = u8(i32(1) << KNOWN_BIT);
    this.infect((centre << shift) | centre);
  }

  /** Updates health by one step, and returns how many agents are then infected. */
  step(): i32 {
    this.reserve();
    const recoveries = this.drawRecoveries();
    const end = this.drawOccupants(recoveries, this.drawInfections(recoveries));
    const changes = this.changes;
    for (let i = 0; i < recoveries; i++) this.recover(changes[i]);
    for (let i = recoveries; i < end; i++) this.infect(changes[i]);
    return this.infectedCount;
  }

  /** The sum of the infected sites' square distances from the origin. */
  squareDistances(): f64 {
    const infected = this.infected;
    const shift = this.shift;
    const centre = this.size >>> 1;
    let sum: i64 = 0;
    for (let i = 0; i < this.infectedCount; i++) {
      const dx = (infected[i] & ((1 << shift) - 1)) - centre;
      const dy = (infected[i] >>> shift) - centre;
      sum += dx * dx + dy * dy;
    }
    return f64(sum);
  }

  /** Moves the sites that recover from `infected` to `changes`, and returns how many they are. */
  private drawRecoveries(): i32 {
    const infected = this.infected;
    const infectedCount = this.infectedCount;
    const changes = this.changes;
    const coins = this.healthCoins.bits;
    const coin = this.healthCoins.position;
    let kept = 0;
    for (let i = 0; i < infectedCount; i++) {
      changes[i - kept] = infected[kept] = infected[i];
      kept += bitOf(coins, coin + i);
    }
    this.healthCoins.position += infectedCount;
    this.infectedCount = kept;
    return infectedCount - kept;
  }

  /**
   * Appends the new infections to `changes` from `end` on, and returns the new end. A number of two random
   * bits is below k with probability k/4, and the coin gives the factor 1 − c.
   */
  private drawInfections(end: i32): i32 {
    const frontier = this.frontier;
    const frontierCount = this.frontierCount;
    const changes = this.changes;
    const cells = this.cells;
    const generator = this.generator;
    const coins = this.healthCoins.bits;
    const coin = this.healthCoins.position;
    let kept = 0;
    for (let i = 0, randomBits = 0; i < frontierCount; i++, randomBits >>= 2) {
      if ((i & 15) === 0) randomBits = generator.int32();
      const site = frontier[i];
      const k = i32(cells[site]) & NEIGHBOURS_MASK;
      const isInfected = (((randomBits & 3) - k) >>> 31) & bitOf(coins, coin + i);
      const touches = -k >>> 31;
      cells[site] = u8(k | (touches << KNOWN_BIT));
      changes[end] = frontier[kept] = site;
      end += isInfected;
      kept += touches - isInfected;
    }
    this.healthCoins.position += frontierCount;
    this.frontierCount = kept;
    return end;
  }

  /** Drops the new infections whose sites turn out to be empty. Those never join the frontier again. */
  private drawOccupants(start: i32, end: i32): i32 {
    const changes = this.changes;
    const coins = this.occupancyCoins.bits;
    let coin = this.occupancyCoins.position;
    let kept = start;
    for (let i = start; i < end; i++, coin++) {
      changes[kept] = changes[i];
      kept += bitOf(coins, coin);
    }
    this.occupancyCoins.position = coin;
    this.sitesDrawn += end - start;
    this.everInfected += kept - start;
    return kept;
  }

  private infect(site: i32): void {
    const size = this.size;
    const shift = this.shift;
    const x = site & ((1 << shift) - 1);
    const y = site >>> shift;
    const centre = size >>> 1;
    this.infected[this.infectedCount++] = site;
    this.reach = max(this.reach, max(abs(x - centre), abs(y - centre)));
    this.addInfectedNeighbour(site + before(x, size));
    this.addInfectedNeighbour(site + after(x, size));
    this.addInfectedNeighbour(site + (before(y, size) << shift));
    this.addInfectedNeighbour(site + (after(y, size) << shift));
  }

  /** Counts one more infected neighbour, and adds the site to the frontier if it is new. */
  private addInfectedNeighbour(site: i32): void {
    const cell = i32(this.cells[site]);
    this.cells[site] = u8((cell + 1) | (i32(1) << KNOWN_BIT));
    this.frontier[this.frontierCount] = site;
    this.frontierCount += 1 - (cell >>> KNOWN_BIT);
  }

  private recover(site: i32): void {
    const size = this.size;
    const shift = this.shift;
    const cells = this.cells;
    const x = site & ((1 << shift) - 1);
    const y = site >>> shift;
    cells[site + before(x, size)]--;
    cells[site + after(x, size)]--;
    cells[site + (before(y, size) << shift)]--;
    cells[site + (after(y, size) << shift)]--;
  }

  /** Makes room for the worst case, in which the whole frontier is infected. */
  private reserve(): void {
    const active = this.infectedCount + this.frontierCount;
    this.healthCoins.reserve(active);
    this.occupancyCoins.reserve(this.frontierCount);
    if (this.infected.length > active) return;
    const capacity = 2 * active + 1;
    this.infected = grown(this.infected, capacity);
    this.changes = ints(capacity);
    this.frontier = grown(this.frontier, 4 * capacity + 1);
  }
}

/** The offsets to the previous and the next coordinate on a ring. */
function before(coordinate: i32, size: i32): i32 {
  return coordinate === 0 ? size - 1 : -1;
}

function after(coordinate: i32, size: i32): i32 {
  return coordinate === size - 1 ? 1 - size : 1;
}
