import type { Xoshiro } from '@episweep/core';
import { Coins } from '../coins.js';
import { after, before, shiftFor } from '../square.js';

// A cell is one byte. Its three low bits count the infected neighbours.
const NEIGHBOURS: number = 7;
/** The site is on the frontier list, or is closed to infection for good: empty, ill or immune. */
const KNOWN_BIT: number = 3;

/**
 * One epidemic among agents that never move. It visits only the infected sites and the frontier:
 * the susceptible sites that touch one. Whether a site is empty matters to nothing until it would
 * fall ill, so it is drawn then, and the rest of the lattice is never drawn at all.
 */
export class StillEpidemic {
  infectedCount: number = 0;
  everInfected: number = 0;
  /** Sites whose occupancy has been drawn, the origin among them. */
  sitesDrawn: number = 0;
  /** The farthest that an infected site has been from the origin, along either axis. */
  reach: number = 0;

  /** Site (x, y) is cell y << shift | x. The origin is at the centre. */
  private readonly cells: Uint8Array;
  private readonly shift: number;
  private infected: Int32Array = new Int32Array(0);
  private frontier: Int32Array = new Int32Array(0);
  private frontierCount: number = 0;
  /** This step's recoveries, then its infections. */
  private changes: Int32Array = new Int32Array(0);
  private readonly spared: Coins;
  private readonly occupied: Coins;

  constructor(
    private readonly size: number,
    dilution: number,
    c: number,
    private readonly generator: Xoshiro,
  ) {
    this.shift = shiftFor(size);
    this.cells = new Uint8Array(size << this.shift);
    this.spared = new Coins(1 - c, generator);
    this.occupied = new Coins(1 - dilution, generator);
  }

  restart(): void {
    const { size, shift, cells } = this;
    const centre = size >>> 1;
    const nearEdge = centre + this.reach + 2 > size;
    const low = nearEdge ? 0 : centre - this.reach - 1;
    const high = nearEdge ? size : centre + this.reach + 2;
    for (let y = low; y < high; y++) cells.fill(0, (y << shift) + low, (y << shift) + high);

    this.infectedCount = this.frontierCount = this.reach = 0;
    this.everInfected = this.sitesDrawn = 1;
    this.reserve();
    cells[(centre << shift) | centre] = 1 << KNOWN_BIT;
    this.infect((centre << shift) | centre);
  }

  /** Returns whether anybody is still infected. */
  step(): boolean {
    this.reserve();
    const recoveries = this.drawRecoveries();
    const end = this.drawOccupants(recoveries, this.drawInfections(recoveries));
    const { changes } = this;
    for (let i = 0; i < recoveries; i++) this.recover(changes[i]);
    for (let i = recoveries; i < end; i++) this.infect(changes[i]);
    return this.infectedCount > 0;
  }

  squareDistances(): number {
    const { infected, shift } = this;
    const centre = this.size >>> 1;
    let sum = 0;
    for (let i = 0; i < this.infectedCount; i++) {
      const dx = (infected[i] & ((1 << shift) - 1)) - centre;
      const dy = (infected[i] >>> shift) - centre;
      sum += dx * dx + dy * dy;
    }
    return sum;
  }

  private drawRecoveries(): number {
    const { infected, infectedCount, changes } = this;
    const coins = this.spared.bits;
    const coin = this.spared.position;
    let kept = 0;
    for (let i = 0; i < infectedCount; i++) {
      changes[i - kept] = infected[kept] = infected[i];
      kept += (coins[(coin + i) >>> 5] >>> (coin + i)) & 1;
    }
    this.spared.position += infectedCount;
    this.infectedCount = kept;
    return infectedCount - kept;
  }

  /** Two random bits lie below k with probability k/4, and the coin gives the factor 1 − c. */
  private drawInfections(end: number): number {
    const { frontier, frontierCount, changes, cells, generator } = this;
    const coins = this.spared.bits;
    const coin = this.spared.position;
    let kept = 0;
    for (let i = 0, quarters = 0; i < frontierCount; i++, quarters >>= 2) {
      if ((i & 15) === 0) quarters = generator.int32();
      const site = frontier[i];
      const k = cells[site] & NEIGHBOURS;
      const fallsIll = (((quarters & 3) - k) >>> 31) & (coins[(coin + i) >>> 5] >>> (coin + i));
      const touches = -k >>> 31;
      cells[site] = k | (touches << KNOWN_BIT);
      changes[end] = frontier[kept] = site;
      end += fallsIll;
      kept += touches - fallsIll;
    }
    this.spared.position += frontierCount;
    this.frontierCount = kept;
    return end;
  }

  /** Drops the would-be infections that turn out to be empty sites. They stay closed. */
  private drawOccupants(start: number, end: number): number {
    const { changes } = this;
    const coins = this.occupied.bits;
    let coin = this.occupied.position;
    let kept = start;
    for (let i = start; i < end; i++, coin++) {
      changes[kept] = changes[i];
      kept += (coins[coin >>> 5] >>> coin) & 1;
    }
    this.occupied.position = coin;
    this.sitesDrawn += end - start;
    this.everInfected += kept - start;
    return kept;
  }

  private infect(site: number): void {
    const { size, shift } = this;
    const x = site & ((1 << shift) - 1);
    const y = site >>> shift;
    const centre = size >>> 1;
    this.infected[this.infectedCount++] = site;
    this.reach = Math.max(this.reach, Math.abs(x - centre), Math.abs(y - centre));
    this.expose(site + before(x, size));
    this.expose(site + after(x, size));
    this.expose(site + (before(y, size) << shift));
    this.expose(site + (after(y, size) << shift));
  }

  private expose(site: number): void {
    const cell = this.cells[site];
    this.cells[site] = (cell + 1) | (1 << KNOWN_BIT);
    this.frontier[this.frontierCount] = site;
    this.frontierCount += 1 - (cell >>> KNOWN_BIT);
  }

  private recover(site: number): void {
    const { size, shift, cells } = this;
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
    this.changes = new Int32Array(capacity);
    this.frontier = grown(this.frontier, 4 * capacity + 1);
  }
}

function grown(list: Int32Array, capacity: number): Int32Array {
  const larger = new Int32Array(capacity);
  larger.set(list);
  return larger;
}
