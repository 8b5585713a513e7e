import { Coins } from './coins';
import { bitOf, grown, Ints, ints } from './lists';
import { Xoshiro } from './xoshiro';

// A cell is one byte. Its three low bits count the infected neighbours.
const NEIGHBOURS: i32 = 7;
/** The site is on the frontier list, or is closed to infection for good: empty, ill or immune. */
const KNOWN_BIT: i32 = 3;

/**
 * One epidemic among agents that never move. It visits only the infected sites and the frontier:
 * the susceptible sites that touch one. Whether a site is empty matters to nothing until it would
 * fall ill, so it is drawn then, and the rest of the lattice is never drawn at all.
 */
export class StillEpidemic {
  infectedCount: i32 = 0;
  everInfected: i32 = 0;
  /** Sites whose occupancy has been drawn, the origin among them. */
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
  private readonly spared: Coins;
  private readonly occupied: Coins;

  constructor(
    private readonly size: i32,
    dilution: f64,
    c: f64,
    private readonly generator: Xoshiro,
  ) {
    const shift = 32 - clz(size - 1);
    this.shift = shift;
    this.cells = new StaticArray<u8>(size << shift);
    this.spared = new Coins(1 - c, generator);
    this.occupied = new Coins(1 - dilution, generator);
  }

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

  /** Returns how many are infected after it. */
  step(): i32 {
    this.reserve();
    const recoveries = this.drawRecoveries();
    const end = this.drawOccupants(recoveries, this.drawInfections(recoveries));
    const changes = this.changes;
    for (let i = 0; i < recoveries; i++) this.recover(changes[i]);
    for (let i = recoveries; i < end; i++) this.infect(changes[i]);
    return this.infectedCount;
  }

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

  private drawRecoveries(): i32 {
    const infected = this.infected;
    const infectedCount = this.infectedCount;
    const changes = this.changes;
    const coins = this.spared.bits;
    const coin = this.spared.position;
    let kept = 0;
    for (let i = 0; i < infectedCount; i++) {
      changes[i - kept] = infected[kept] = infected[i];
      kept += bitOf(coins, coin + i);
    }
    this.spared.position += infectedCount;
    this.infectedCount = kept;
    return infectedCount - kept;
  }

  /** Two random bits lie below k with probability k/4, and the coin gives the factor 1 − c. */
  private drawInfections(end: i32): i32 {
    const frontier = this.frontier;
    const frontierCount = this.frontierCount;
    const changes = this.changes;
    const cells = this.cells;
    const generator = this.generator;
    const coins = this.spared.bits;
    const coin = this.spared.position;
    let kept = 0;
    for (let i = 0, quarters = 0; i < frontierCount; i++, quarters >>= 2) {
      if ((i & 15) === 0) quarters = generator.int32();
      const site = frontier[i];
      const k = i32(cells[site]) & NEIGHBOURS;
      const fallsIll = (((quarters & 3) - k) >>> 31) & bitOf(coins, coin + i);
      const touches = -k >>> 31;
      cells[site] = u8(k | (touches << KNOWN_BIT));
      changes[end] = frontier[kept] = site;
      end += fallsIll;
      kept += touches - fallsIll;
    }
    this.spared.position += frontierCount;
    this.frontierCount = kept;
    return end;
  }

  /** Drops the would-be infections that turn out to be empty sites. They stay closed. */
  private drawOccupants(start: i32, end: i32): i32 {
    const changes = this.changes;
    const coins = this.occupied.bits;
    let coin = this.occupied.position;
    let kept = start;
    for (let i = start; i < end; i++, coin++) {
      changes[kept] = changes[i];
      kept += bitOf(coins, coin);
    }
    this.occupied.position = coin;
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
    this.expose(site + before(x, size));
    this.expose(site + after(x, size));
    this.expose(site + (before(y, size) << shift));
    this.expose(site + (after(y, size) << shift));
  }

  private expose(site: i32): void {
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

  /** Makes room for the worst case, in which the whole frontier falls ill. */
  private reserve(): void {
    const active = this.infectedCount + this.frontierCount;
    this.spared.reserve(active);
    this.occupied.reserve(this.frontierCount);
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
