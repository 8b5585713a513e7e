// The rule of movement. In each step, all at once, each agent tries to move with probability `mobility`. It
// picks one of its empty neighbouring sites uniformly. Of several that pick one site, a random one moves.
//
// All choices are made for 128 sites at a time, in "planes" that hold one bit for each site. An agent
// is touched only if it moves.
import { Coin, TOSS_BYTES } from './coins';
import { NOBODY, Occupants } from './occupants';
import { RandomBits } from './random-bits';

/** Two tosses and two further vectors serve 128 sites in either pass. */
const MOST_RANDOM_BYTES: i32 = 2 * TOSS_BYTES + 32;

export class Moves {
  /** The plane of the sites that are not on the border. */
  private readonly inside: i32;
  /** The planes of the agents that claim their left, right, upper and lower neighbouring site. */
  private readonly toLeft: i32;
  private readonly toRight: i32;
  private readonly toUp: i32;
  private readonly toDown: i32;
  private readonly wantsToMove: Coin;
  private readonly oneInThree: Coin = new Coin(1.0 / 3);

  constructor(
    private readonly lattice: Occupants,
    mobility: f64,
    private readonly random: RandomBits,
  ) {
    const stride = lattice.stride;
    this.wantsToMove = new Coin(mobility);
    this.inside = lattice.newArray(1);
    this.toLeft = lattice.newArray(1);
    this.toRight = lattice.newArray(1);
    this.toUp = lattice.newArray(1);
    this.toDown = lattice.newArray(1);
    for (let x = 1; x <= lattice.size; x++) addBit(this.inside, stride + x, 1);
    for (let y = 2, row = stride / 8; y <= lattice.size; y++)
      memory.copy(this.inside + y * row, this.inside + row, row);
  }

  /** Moves all agents at once, given the plane of the empty sites. */
  make(empty: i32): void {
    this.claim(empty);
    this.wrapClaims();
    this.resolveClaims();
    this.lattice.copyEdges<i32>(changetype<i32>(this.lattice.occupant));
  }

  private claim(empty: i32): void {
    const row = this.lattice.stride / 8;
    const random = this.random;
    for (let at = 0, end = this.lattice.sites / 8; at < end; at += 16) {
      random.reserve(MOST_RANDOM_BYTES);
      const left = leftOf(empty + at);
      const right = rightOf(empty + at);
      const up = v128.load(empty + at - row);
      const down = v128.load(empty + at + row);
      const agents = v128.andnot(v128.load(this.inside + at), v128.load(empty + at));
      const movers = this.wantsToMove.toss(v128.and(agents, anyOf(left, right, up, down)), random);
      const vertical = this.picksVertical(movers, left, right, up, down);
      const forward = this.picksForward(vertical, left, right, up, down);
      const horizontal = v128.xor(movers, vertical);
      v128.store(this.toLeft + at, v128.andnot(horizontal, forward));
      v128.store(this.toRight + at, v128.and(horizontal, forward));
      v128.store(this.toUp + at, v128.andnot(vertical, forward));
      v128.store(this.toDown + at, v128.and(vertical, forward));
    }
  }

  /** Copies the claims that cross an edge to the opposite border, where the claimed sites look for them. */
  private wrapClaims(): void {
    const size = this.lattice.size;
    const stride = this.lattice.stride;
    const toLeft = this.toLeft;
    const toRight = this.toRight;
    for (let start = stride; start <= size * stride; start += stride) {
      addBit(toRight, start, bitAt(toRight, start + size));
      addBit(toLeft, start + size + 1, bitAt(toLeft, start + 1));
    }
    const row = stride / 8;
    memory.copy(this.toDown, this.toDown + size * row, row);
    memory.copy(this.toUp + (size + 1) * row, this.toUp + row, row);
  }

  /** Each claimed site takes one of its claimants. */
  private resolveClaims(): void {
    const row = this.lattice.stride / 8;
    for (let at = 0, end = this.lattice.sites / 8; at < end; at += 16) {
      this.random.reserve(MOST_RANDOM_BYTES);
      const left = leftOf(this.toRight + at);
      const right = rightOf(this.toLeft + at);
      const up = v128.load(this.toDown + at - row);
      const down = v128.load(this.toUp + at + row);
      const claimed = v128.and(v128.load(this.inside + at), anyOf(left, right, up, down));
      const vertical = this.picksVertical(claimed, left, right, up, down);
      const forward = this.picksForward(vertical, left, right, up, down);
      this.fill(8 * at, lowHalf(claimed), lowHalf(vertical), lowHalf(forward));
      this.fill(8 * at + 64, highHalf(claimed), highHalf(vertical), highHalf(forward));
    }
  }

  /** Moves an agent to each claimed one of 64 sites, from the neighbour that the other two words name. */
  @inline
  private fill(first: i32, claimed: i64, vertical: i64, forward: i64): void {
    if (claimed === 0) return;
    const site = this.lattice.site;
    const occupant = changetype<i32>(this.lattice.occupant);
    const row = 4 * this.lattice.stride;
    do {
      const bit = claimed & -claimed;
      const target = first + i32(ctz(claimed));
      const at = occupant + 4 * target;
      const distance = select<i32>(row, 4, (vertical & bit) !== 0);
      const agent = load<i32>(select<i32>(at + distance, at - distance, (forward & bit) !== 0));
      store<i32>(occupant + 4 * site[agent], NOBODY);
      store<i32>(at, agent);
      site[agent] = target;
      claimed ^= bit;
    } while (claimed !== 0);
  }

  /**
   * The first half of a uniform choice among up to four directions, for each of `choosers`: whether it
   * takes a vertical one. With three directions, the one that is alone on its axis has a chance of 1/3.
   */
  @inline
  private picksVertical(choosers: v128, left: v128, right: v128, up: v128, down: v128): v128 {
    const hasHorizontal = v128.or(left, right);
    const hasVertical = v128.and(choosers, v128.or(up, down));
    const hasTwoVertical = v128.and(up, down);
    const hasThree = v128.and(
      v128.and(hasHorizontal, hasVertical),
      v128.xor(v128.and(left, right), hasTwoVertical),
    );
    const ofThree = v128.xor(this.oneInThree.toss(hasThree, this.random), hasTwoVertical);
    const ofBothAxes = v128.bitselect(ofThree, this.random.vector(), hasThree);
    return v128.andnot(hasVertical, v128.andnot(hasHorizontal, ofBothAxes));
  }

  /** The second half of the choice: whether it is right rather than left, or down rather than up. */
  @inline
  private picksForward(vertical: v128, left: v128, right: v128, up: v128, down: v128): v128 {
    const hasBackward = v128.bitselect(up, left, vertical);
    const hasForward = v128.bitselect(down, right, vertical);
    return v128.andnot(hasForward, v128.and(hasBackward, this.random.vector()));
  }
}

/** The bits of the left neighbours of the 128 sites at an address. */
// @inline
function leftOf(at: i32): v128 {
  return v128.or(i64x2.shl(v128.load(at), 1), i64x2.shr_u(v128.load(at - 8), 63));
}

// @inline
function rightOf(at: i32): v128 {
  return v128.or(i64x2.shr_u(v128.load(at), 1), i64x2.shl(v128.load(at + 8), 63));
}

// @inline
function anyOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.or(v128.or(a, b), v128.or(c, d));
}

// @inline
function lowHalf(bits: v128): i64 {
  return i64x2.extract_lane(bits, 0);
}

// @inline
function highHalf(bits: v128): i64 {
  return i64x2.extract_lane(bits, 1);
}

// @inline
function bitAt(plane: i32, site: i32): i32 {
  return (load<u8>(plane + (site >>> 3)) >>> u8(site & 7)) & 1;
}

// @inline
function addBit(plane: i32, site: i32, bit: i32): void {
  store<u8>(plane + (site >>> 3), i32(load<u8>(plane + (site >>> 3))) | (bit << (site & 7)));
}
