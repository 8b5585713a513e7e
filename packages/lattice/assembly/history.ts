// Everything in an epidemic on a mobile lattice that does not depend on health, one step at a time:
// where the agents are, and which of its four neighbouring sites each agent is exposed to.
//
// Exposure is the infection rule in another form. An agent that faces one direction at random faces
// one of its k infected neighbours with probability k/4, and is then infected with probability 1 − c.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { zeros } from './lists';
import { Moves } from './moves';
import { Occupants } from './occupants';
import { RandomBits } from './random-bits';

/** A step is `drawExposures`, the update of health, and then `move`. */
export class History {
  readonly lattice: Occupants;
  /**
   * A byte for each site. Its four high bits say which neighbours face the site: left, right, up
   * and down. So the byte is also the place of that set's entry in `neighbourSets`.
   */
  readonly facedBy: i32;
  /** For each set of neighbours, four numbers. Those that count, added to 4 · site, give their addresses in `occupant`. */
  readonly neighbourSets: i32 = zeros(256);

  /** A byte for each site: the bit that its agent sets in the `facedBy` of the site that it faces, or 0. */
  private readonly facing: i32;
  /** One bit for each site. */
  private readonly empty: i32;
  private readonly random: RandomBits;
  private readonly moves: Moves;

  constructor(size: i32, agents: i32, mobility: f64, generator: Xoshiro) {
    const lattice = new Occupants(size, agents, generator);
    const random = new RandomBits(generator);
    this.lattice = lattice;
    this.random = random;
    this.moves = new Moves(lattice, mobility, random);
    this.facedBy = lattice.newArray(8);
    this.facing = lattice.newArray(8);
    this.empty = lattice.newArray(1);
    for (let set = 0; set < 16; set++) {
      for (let rest = set, at = 16 * set; rest !== 0; rest &= rest - 1, at += 4) {
        const direction = ctz(rest);
        const offset = (direction < 2 ? 1 : lattice.stride) * (2 * (direction & 1) - 1);
        store<i32>(this.neighbourSets + at, changetype<i32>(lattice.occupant) + 4 * offset);
      }
    }
  }

  /** Draws this step's exposures, from the present positions. */
  drawExposures(): void {
    this.drawFacing();
    this.lattice.copyEdges<u8>(this.facing);
    const stride = this.lattice.stride;
    const facing = this.facing;
    const facedBy = this.facedBy;
    const fromLeft = i8x16.splat(16);
    const fromRight = i8x16.splat(32);
    const fromUp = i8x16.splat(64);
    const fromDown = i8x16.splat(-128);
    for (let site = stride, end = (this.lattice.size + 1) * stride; site < end; site += 16) {
      const at = facing + site;
      const horizontal = v128.or(
        v128.and(v128.load(at - 1), fromLeft),
        v128.and(v128.load(at + 1), fromRight),
      );
      const vertical = v128.or(
        v128.and(v128.load(at - stride), fromUp),
        v128.and(v128.load(at + stride), fromDown),
      );
      v128.store(facedBy + site, v128.or(horizontal, vertical));
    }
  }

  /** Moves all agents at once. */
  move(): void {
    this.moves.make(this.empty);
  }

  /** Turns each agent to a random direction, and notes which sites are empty on the way. */
  private drawFacing(): void {
    const random = this.random;
    const occupant = changetype<i32>(this.lattice.occupant);
    const facing = this.facing;
    const empty = this.empty;
    const bitFor = i32x4.splat(0x80402010);
    const three = i8x16.splat(3);
    for (let first = 0, end = this.lattice.sites; first < end; first += 64) {
      random.reserve(16);
      const bits = random.vector();
      const agents = occupant + 4 * first;
      const to = facing + first;
      const plane = empty + (first >>> 3);
      face(agents, to, plane, bitFor, v128.and(bits, three));
      face(agents + 64, to + 16, plane + 2, bitFor, v128.and(i16x8.shr_u(bits, 2), three));
      face(agents + 128, to + 32, plane + 4, bitFor, v128.and(i16x8.shr_u(bits, 4), three));
      face(agents + 192, to + 48, plane + 6, bitFor, v128.and(i16x8.shr_u(bits, 6), three));
    }
  }
}

/** Writes `facing` and `empty` for 16 sites. Narrowing a number saturates it, so only NOBODY becomes 0. */
// @inline
function face(agents: i32, facing: i32, empty: i32, bitFor: v128, directions: v128): void {
  const narrowed = i8x16.narrow_i16x8_s(
    i16x8.narrow_i32x4_s(v128.load(agents), v128.load(agents, 16)),
    i16x8.narrow_i32x4_s(v128.load(agents, 32), v128.load(agents, 48)),
  );
  const isEmpty = i8x16.eq(narrowed, i8x16.splat(0));
  store<u16>(empty, i8x16.bitmask(isEmpty));
  v128.store(facing, v128.andnot(i8x16.swizzle(bitFor, directions), isEmpty));
}
