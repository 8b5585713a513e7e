// The rule of movement. In each step, all at once, each agent tries to move with probability `mobility`. It
// picks one of its empty neighbouring sites uniformly. Of several that pick one site, a random one moves.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { Coins } from './coins';
import { Ints, ints } from './lists';

/** Agents are numbered from 1, so that 0 can mean an empty site or the end of a list. */
const NOBODY: i32 = 0;

/** Choices among 1 to 4 things use a die with 12 faces, since each of those numbers divides 12. */
const FACES: i32 = 12;

/** For each set of directions (4 bits) and each face of a die, one direction in the set. */
function directionTable(): StaticArray<u8> {
  const table = new StaticArray<u8>(16 * FACES);
  for (let i = FACES; i < table.length; i++) {
    let directions = i / FACES;
    for (let skip = i % popcnt(directions); skip > 0; skip--) directions &= directions - 1;
    table[i] = u8(ctz(directions));
  }
  return table;
}

/**
 * Everything in an epidemic on a mobile lattice that does not depend on health, one step at a time:
 * where the agents are, and which of its four neighbouring sites each agent is exposed to.
 *
 * Exposure is the infection rule in another form. An agent that faces one direction at random faces
 * one of its k infected neighbours with probability k/4, and is then infected with probability 1 − c.
 */
export class History {
  /** Sites along a row of `occupant`: the lattice, and a copy of the opposite edge on each side. */
  readonly stride: i32;
  /** Each agent's site, as y · stride + x with x and y from 1 to `size`. */
  readonly site: Ints;
  /** The agents exposed to agent a are firstExposed[a], nextExposed[that], … until NOBODY. */
  readonly firstExposed: Ints;
  readonly nextExposed: Ints;

  /** The agent on each site, or NOBODY. */
  private readonly occupant: Ints;
  /** From a site to its neighbours: left, right, up and down. */
  private readonly offsets: Ints;
  /** For a site on the border, the one that it copies; for any other, itself. */
  private readonly original: Ints;
  /** For each site, how many agents want to move there in this step. */
  private readonly claims: StaticArray<u8>;
  /** The agents that try to move in this step, and the site that each has claimed. */
  private readonly movers: Ints;
  private readonly targets: Ints;
  private readonly rolls: Ints;
  private readonly generatorCopy: Xoshiro = new Xoshiro(0, 0, 0, 0);
  private readonly wantsToMove: Coins;
  private readonly directionOf: StaticArray<u8> = directionTable();

  constructor(
    readonly size: i32,
    readonly agents: i32,
    mobility: f64,
    private readonly generator: Xoshiro,
  ) {
    const stride = size + 2;
    this.stride = stride;
    this.site = ints(agents + 1);
    this.firstExposed = ints(agents + 1);
    this.nextExposed = ints(agents + 1);
    this.movers = ints(agents + 1);
    this.rolls = ints(agents + 1);
    this.targets = ints(agents + 1);
    this.occupant = ints(stride * stride);
    this.claims = new StaticArray<u8>(stride * stride);
    this.offsets = StaticArray.fromArray<i32>([-1, 1, -stride, stride]);
    this.original = ints(stride * stride);
    this.wantsToMove = new Coins(mobility, generator);
    for (let i = 0; i < this.original.length; i++) this.original[i] = i;
    this.copyEdges(this.original);
    this.placeAgents();
  }

  /** Draws this step's exposures, from the present positions. */
  drawExposures(): void {
    const agents = this.agents;
    const site = this.site;
    const occupant = this.occupant;
    const offsets = this.offsets;
    const firstExposed = this.firstExposed;
    const nextExposed = this.nextExposed;
    const generator = this.generator;
    firstExposed.fill(NOBODY);
    for (let agent = 1; agent <= agents;) {
      let directions = generator.int32();
      for (const last = min(agents, agent + 15); agent <= last; agent++, directions >>= 2) {
        const source = occupant[site[agent] + offsets[directions & 3]];
        nextExposed[agent] = firstExposed[source];
        firstExposed[source] = agent;
      }
    }
  }

  /** Moves all agents at once. */
  move(): void {
    this.resolveClaims(this.claim(this.drawMovers()));
    this.copyEdges(this.occupant);
  }

  /** Lists each agent as a mover with probability `mobility`. Returns how many it listed. */
  private drawMovers(): i32 {
    const agents = this.agents;
    const movers = this.movers;
    const wantsToMove = this.wantsToMove;
    wantsToMove.reserve(agents);
    const coins = wantsToMove.bits;
    const start = wantsToMove.position;
    const end = start + agents;
    let count = 0;
    for (let base = start & ~31; base < end; base += 32) {
      let heads = coins[base >>> 5];
      if (base < start) heads &= -1 << start;
      if (base + 32 > end) heads &= ~(-1 << end);
      for (; heads !== 0; heads &= heads - 1) movers[count++] = base + ctz(heads) - start + 1;
    }
    wantsToMove.position = end;
    return count;
  }

  /** Each mover claims one of its empty neighbouring sites, if it has any. Returns how many did. */
  private claim(moverCount: i32): i32 {
    const site = this.site;
    const occupant = this.occupant;
    const stride = this.stride;
    const offsets = this.offsets;
    const original = this.original;
    const claims = this.claims;
    const movers = this.movers;
    const targets = this.targets;
    const directionOf = this.directionOf;
    const rolls = this.rolls;
    rollDice(this.generator, rolls, moverCount);
    let count = 0;
    for (let i = 0; i < moverCount; i++) {
      const agent = movers[i];
      const at = site[agent];
      // One bit for each direction. (x − 1) >>> 31 is 1 only if x is NOBODY.
      const empty =
        ((occupant[at - 1] - 1) >>> 31) |
        (((occupant[at + 1] - 1) >>> 31) << 1) |
        (((occupant[at - stride] - 1) >>> 31) << 2) |
        (((occupant[at + stride] - 1) >>> 31) << 3);
      const target = original[at + offsets[directionOf[empty * FACES + rolls[i]]]];
      const hasRoom = -empty >>> 31;
      movers[count] = agent;
      targets[count] = target;
      claims[target] += u8(hasRoom);
      count += hasRoom;
    }
    return count;
  }

  /** Moves one claimant to each claimed site. With n left, the next wins with probability 1/n: a uniform choice. */
  private resolveClaims(claimCount: i32): void {
    const site = this.site;
    const occupant = this.occupant;
    const claims = this.claims;
    const movers = this.movers;
    const targets = this.targets;
    const rolls = this.rolls;
    // Only a site with several claimants uses a roll, and how many do is not yet known. So the rolls come
    // from a copy of the generator, and the generator itself then skips those that were used.
    this.generatorCopy.copyFrom(this.generator);
    rollDice(this.generatorCopy, rolls, claimCount);
    let used = 0;
    let winners = 0;
    for (let i = 0; i < claimCount; i++) {
      const target = targets[i];
      const claimants = i32(claims[target]);
      const isFree = i32(claimants > 0);
      const wins = isFree & i32(rolls[used] * claimants < FACES);
      used += i32(claimants > 1);
      claims[target] = u8((claimants - isFree) & (wins - 1));
      movers[winners] = movers[i];
      targets[winners] = target;
      winners += wins;
    }
    rollDice(this.generator, rolls, used);
    for (let i = 0; i < winners; i++) {
      const agent = movers[i];
      const target = targets[i];
      occupant[site[agent]] = NOBODY;
      occupant[target] = agent;
      site[agent] = target;
    }
  }

  /** Places the agents uniformly, numbered in scan order so that neighbours share cache lines. */
  private placeAgents(): void {
    const size = this.size;
    const stride = this.stride;
    const agents = this.agents;
    let placed = 0;
    for (let y = 1, sitesLeft = size * size; y <= size; y++) {
      for (let x = 1; x <= size; x++, sitesLeft--) {
        if (this.generator.uniform() * f64(sitesLeft) >= f64(agents - placed)) continue;
        this.site[++placed] = y * stride + x;
        this.occupant[y * stride + x] = placed;
      }
    }
    this.copyEdges(this.occupant);
  }

  /** Fills the border with the opposite edges, which makes the lattice periodic. */
  private copyEdges(lattice: Ints): void {
    const size = this.size;
    const stride = this.stride;
    for (let i = 1; i <= size; i++) {
      lattice[i] = lattice[size * stride + i];
      lattice[(size + 1) * stride + i] = lattice[stride + i];
      lattice[i * stride] = lattice[i * stride + size];
      lattice[i * stride + size + 1] = lattice[i * stride + 1];
    }
  }
}

/** Rolls the die `count` times, for faces from 0 to 11. Rejecting 8 of the 2²⁷ values makes all equally likely. */
function rollDice(generator: Xoshiro, faces: Ints, count: i32): void {
  for (let done = 0; done < count;) {
    generator.fill(faces, done, count);
    for (let i = done; i < count; i++) {
      const scaled = (faces[i] >>> 5) * FACES;
      if ((scaled & 0x7ffffff) >= 8) faces[done++] = scaled >>> 27;
    }
  }
}
