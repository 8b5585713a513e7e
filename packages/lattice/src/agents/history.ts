import type { Xoshiro } from '@episweep/core';
import { Coins } from '../coins.js';

/** Agents are numbered from 1, so that 0 can mean an empty site or the end of a list. */
export const NOBODY: number = 0;

/** 12 is divisible by every possible number of empty neighbours, and of claimants to a site. */
const FACES: number = 12;

/** For each set of directions (4 bits) and each face of a die, one direction in the set. */
const PICK: Uint8Array = Uint8Array.from({ length: 16 * FACES }, (_, i) => {
  const directions = [0, 1, 2, 3].filter((d) => (Math.floor(i / FACES) >> d) & 1);
  return directions[i % directions.length];
});

/**
 * Everything in an epidemic on a mobile lattice that does not depend on health, one step at a time:
 * where the agents are, and which of its four neighbouring sites each agent is exposed to.
 *
 * Exposure is the infection rule in another form. An agent that faces one direction at random faces
 * one of its k infected neighbours with probability k/4, and then falls ill with probability 1 − c.
 */
export class History {
  /** Sites along a row of `occupant`: the lattice, and a copy of the opposite edge on each side. */
  readonly stride: number;
  /** Each agent's site, as y · stride + x with x and y from 1 to `size`. */
  readonly site: Int32Array;
  /** The agents exposed to agent a are firstExposed[a], nextExposed[that], … until NOBODY. */
  readonly firstExposed: Int32Array;
  readonly nextExposed: Int32Array;

  private readonly occupant: Int32Array;
  private readonly offsets: Int32Array;
  /** For a site on the border, the one that it copies; for any other, itself. */
  private readonly original: Int32Array;
  private readonly claims: Uint8Array;
  private readonly movers: Int32Array;
  private readonly targets: Int32Array;
  private readonly wantsToMove: Coins;

  constructor(
    readonly size: number,
    readonly agents: number,
    mobility: number,
    private readonly generator: Xoshiro,
  ) {
    const stride = (this.stride = size + 2);
    this.site = new Int32Array(agents + 1);
    this.firstExposed = new Int32Array(agents + 1);
    this.nextExposed = new Int32Array(agents + 1);
    this.movers = new Int32Array(agents + 1);
    this.targets = new Int32Array(agents + 1);
    this.occupant = new Int32Array(stride * stride);
    this.claims = new Uint8Array(stride * stride);
    this.offsets = Int32Array.of(-1, 1, -stride, stride);
    this.original = new Int32Array(stride * stride);
    for (let i = 0; i < this.original.length; i++) this.original[i] = i;
    this.copyEdges(this.original);
    this.wantsToMove = new Coins(mobility, generator);
    this.scatter();
  }

  /** Draws this step's exposures, from the present positions. */
  expose(): void {
    const { agents, site, occupant, offsets, firstExposed, nextExposed, generator } = this;
    firstExposed.fill(NOBODY);
    for (let agent = 1; agent <= agents;) {
      let directions = generator.int32();
      for (const last = Math.min(agents, agent + 15); agent <= last; agent++, directions >>= 2) {
        const source = occupant[site[agent] + offsets[directions & 3]];
        nextExposed[agent] = firstExposed[source];
        firstExposed[source] = agent;
      }
    }
  }

  /** Moves all agents at once. */
  move(): void {
    this.settle(this.claim(this.drawMovers()));
    this.copyEdges(this.occupant);
  }

  private drawMovers(): number {
    const { agents, movers, wantsToMove } = this;
    wantsToMove.reserve(agents);
    const coins = wantsToMove.bits;
    let coin = wantsToMove.position;
    let count = 0;
    for (let agent = 1; agent <= agents; agent++, coin++) {
      movers[count] = agent;
      count += (coins[coin >>> 5] >>> coin) & 1;
    }
    wantsToMove.position = coin;
    return count;
  }

  /** Each mover with an empty neighbour claims one. Returns how many did. */
  private claim(moverCount: number): number {
    const { site, occupant, stride, offsets, original, claims, movers, targets } = this;
    let count = 0;
    for (let i = 0; i < moverCount; i++) {
      const agent = movers[i];
      const at = site[agent];
      const empty =
        ((occupant[at - 1] - 1) >>> 31) |
        (((occupant[at + 1] - 1) >>> 31) << 1) |
        (((occupant[at - stride] - 1) >>> 31) << 2) |
        (((occupant[at + stride] - 1) >>> 31) << 3);
      const target = original[at + offsets[PICK[empty * FACES + this.roll()]]];
      const hasRoom = -empty >>> 31;
      movers[count] = agent;
      targets[count] = target;
      claims[target] += hasRoom;
      count += hasRoom;
    }
    return count;
  }

  /** With n claimants left to a free site, the next wins with probability 1/n: a uniform choice. */
  private settle(claimCount: number): void {
    const { site, occupant, claims, movers, targets } = this;
    for (let i = 0; i < claimCount; i++) {
      const target = targets[i];
      const claimants = claims[target];
      if (claimants === 1 || (claimants > 1 && this.roll() * claimants < FACES)) {
        const agent = movers[i];
        occupant[site[agent]] = NOBODY;
        occupant[target] = agent;
        site[agent] = target;
        claims[target] = 0;
      } else if (claimants > 1) {
        claims[target] = claimants - 1;
      }
    }
  }

  /** A face from 0 to 11. Rejecting the last 8 of 2²⁷ values makes all equally likely. */
  private roll(): number {
    for (;;) {
      const scaled = (this.generator.int32() >>> 5) * FACES;
      if ((scaled & 0x7ffffff) >= 8) return scaled >>> 27;
    }
  }

  /** Places the agents uniformly, numbered in scan order so that neighbours share cache lines. */
  private scatter(): void {
    const { size, stride, agents } = this;
    let placed = 0;
    for (let y = 1, sitesLeft = size * size; y <= size; y++) {
      for (let x = 1; x <= size; x++, sitesLeft--) {
        if (this.generator.uniform() * sitesLeft >= agents - placed) continue;
        this.site[++placed] = y * stride + x;
        this.occupant[y * stride + x] = placed;
      }
    }
    this.copyEdges(this.occupant);
  }

  private copyEdges(lattice: Int32Array): void {
    const { size, stride } = this;
    for (let i = 1; i <= size; i++) {
      lattice[i] = lattice[size * stride + i];
      lattice[(size + 1) * stride + i] = lattice[stride + i];
      lattice[i * stride] = lattice[i * stride + size];
      lattice[i * stride + size + 1] = lattice[i * stride + 1];
    }
  }
}
