// The rules of health for agents that do not move. In each step, all at once:
//   - an infected agent recovers with probability c, and can still infect in that step;
//   - a susceptible agent that faces an infected one (see exposure-calendar.ts) is infected with probability 1 − c.
import { Xoshiro } from '@episweep/model/assembly/xoshiro128';
import { Coins } from './coins';
import { CONTACT_BYTES, ExposureCalendar } from './exposure-calendar';
import { Lifetimes } from './lifetimes';
import { bitOf, compactingShuffles, List, zeros } from './lists';
import { RandomBits } from './random-bits';

/**
 * Epidemics among agents that never move, one after the other. The work is done once for each
 * infection, and not in each step that it lasts: the agent's lifetime is drawn at once, and so are
 * the steps in which its susceptible neighbours will face it.
 *
 * Whether a site is empty has no effect until it would be infected. So that is drawn only then,
 * which is exact because sites are empty independently.
 */
export class StaticEpidemic {
  everInfected: i32 = 0;
  /** How many sites are known to be empty or occupied, including the origin. */
  sitesDrawn: i32 = 0;
  /** The farthest that an infected site has been from the origin, along either axis. */
  reach: i32 = 0;
  /** The first time at which nobody is infected. */
  private endTime: i32 = 0;

  /**
   * For each time up to `lastRow` + 1, two 64-bit sums over all epidemics so far: by how much the number of
   * infected changes, and by how much the sum of their square distances from the origin does.
   */
  readonly changes: i32;

  /** Site (x, y) is y · stride + x. It is susceptible unless its byte equals `stamp`. The origin is at the centre. */
  private readonly stamps: i32;
  private stamp: i32 = 0;
  private readonly stride: i32;
  /** 2⁴⁴ / stride, by which a multiplication finds a site's row exactly. */
  private readonly reciprocal: i64;
  private readonly calendar: ExposureCalendar = new ExposureCalendar();
  /** This step's new infections, and the contacts that are to enter the calendar. */
  private readonly infections: List = new List();
  private readonly contacts: List = new List();
  private contactBytes: i32 = 0;
  private readonly keepSusceptible: i32 = compactingShuffles();
  private readonly infectionCoins: Coins;
  private readonly occupancyCoins: Coins;
  private readonly lifetimes: Lifetimes;

  constructor(
    private readonly size: i32,
    dilution: f64,
    c: f64,
    private readonly lastRow: i32,
    private readonly generator: Xoshiro,
  ) {
    // An odd number of cache lines in a row keeps a column's sites from competing for the cache.
    const stride = ((size + 63) & ~63) | 64;
    const random = new RandomBits(generator);
    this.stride = stride;
    this.reciprocal = (i64(1) << 44) / stride + 1;
    this.stamps = zeros(size * stride);
    this.changes = zeros(16 * (lastRow + 2));
    this.infectionCoins = new Coins(1 - c, random);
    this.occupancyCoins = new Coins(1 - dilution, random);
    this.lifetimes = new Lifetimes(c, random, generator);
  }

  /** Runs one epidemic for at most so many steps. Returns the first time at which none of its infected are left. */
  run(steps: i32): i32 {
    const calendar = this.calendar;
    this.restart();
    for (let t = 1; t <= steps && calendar.waiting + this.contactBytes > 0; t++) {
      calendar.add(this.contacts, this.contactBytes, t);
      this.contactBytes = 0;
      const bytes = calendar.take(t);
      if (bytes > 0) this.infect(this.expose(calendar.dueAt(t), bytes), t);
    }
    return this.endTime;
  }

  private restart(): void {
    if (++this.stamp > 255) {
      memory.fill(this.stamps, 0, this.size * this.stride);
      this.stamp = 1;
    }
    const generator = this.generator;
    this.calendar.restart((i64(generator.int32()) << 32) | i64(u32(generator.int32())));
    this.everInfected = this.reach = this.endTime = this.contactBytes = 0;
    this.sitesDrawn = 1;
    const origin = (this.size >>> 1) * (this.stride + 1);
    store<u8>(this.stamps + origin, this.stamp);
    this.reserve(CONTACT_BYTES);
    store<i32>(this.infections.start, origin);
    this.infect(1, 0);
  }

  /** Makes room for the worst case, in which each exposure infects an agent with four susceptible neighbours. */
  @inline
  private reserve(bytes: i32): void {
    this.infections.reserve(bytes);
    this.contacts.reserve(4 * bytes + CONTACT_BYTES);
    this.infectionCoins.reserve(bytes / CONTACT_BYTES);
    this.occupancyCoins.reserve(bytes / CONTACT_BYTES);
  }

  /** Tosses for each exposure, lists the new infections, and returns how many they are. A contact that fails waits again. */
  private expose(due: i32, bytes: i32): i32 {
    this.reserve(bytes);
    const stamps = this.stamps;
    const stamp = this.stamp;
    let infectionEnd = this.infections.start;
    let contactEnd = this.contacts.start;
    let drawn = 0;
    // Both streams are always at the same position.
    let coin = this.infectionCoins.position;
    const infectionCoins = this.infectionCoins.bits.start;
    const occupancyCoins = this.occupancyCoins.bits.start;
    for (let at = due, end = due + bytes; at < end; at += CONTACT_BYTES, coin++) {
      const site = load<i32>(at) >>> 2;
      const old = i32(load<u8>(stamps + site));
      const isSusceptible = i32(old !== stamp);
      const isHit = isSusceptible & bitOf(infectionCoins, coin);
      store<u8>(stamps + site, old ^ ((old ^ stamp) & -isHit));
      store<i64>(contactEnd, load<i64>(at));
      contactEnd += CONTACT_BYTES * (isSusceptible - isHit);
      store<i32>(infectionEnd, site);
      infectionEnd += 4 * (isHit & bitOf(occupancyCoins, coin));
      drawn += isHit;
    }
    this.infectionCoins.position = this.occupancyCoins.position = coin;
    this.contactBytes = contactEnd - this.contacts.start;
    this.sitesDrawn += drawn;
    return (infectionEnd - this.infections.start) >>> 2;
  }

  /** Gives each agent that is infected at time t its lifetime, and its contacts with susceptible neighbours. */
  private infect(count: i32, t: i32): void {
    if (count === 0) return;
    const lifetimes = this.lifetimes.take(count);
    this.measure(count, t, lifetimes);
    const stamps = this.stamps;
    const stamp = i8x16.splat(i8(this.stamp));
    const keepSusceptible = this.keepSusceptible;
    const infections = this.infections.start;
    const inner = i32x4(-1, 1, -this.stride, this.stride);
    const mayWrap = this.reach + 1 >= this.size >>> 1;
    let end = this.contacts.start + this.contactBytes;
    let at = 0;
    do {
      const site = load<i32>(infections + at);
      let offsets = inner;
      if (mayWrap) offsets = this.offsetsAt(site);
      const neighbours = i32x4.add(i32x4.splat(site), offsets);
      let marks = v128.load8_lane(stamps + i32x4.extract_lane(neighbours, 0), stamp, 0);
      marks = v128.load8_lane(stamps + i32x4.extract_lane(neighbours, 1), marks, 1);
      marks = v128.load8_lane(stamps + i32x4.extract_lane(neighbours, 2), marks, 2);
      marks = v128.load8_lane(stamps + i32x4.extract_lane(neighbours, 3), marks, 3);
      const susceptible = i8x16.bitmask(i8x16.eq(marks, stamp)) ^ 0xffff;
      const targets = i8x16.swizzle(
        i32x4.add(i32x4.shl(neighbours, 2), i32x4(0, 1, 2, 3)),
        v128.load(keepSusceptible + 16 * susceptible),
      );
      const last = i32x4.splat(t + load<i32>(lifetimes + at));
      v128.store(end, v128.shuffle<i32>(targets, last, 0, 4, 1, 5));
      v128.store(end, v128.shuffle<i32>(targets, last, 2, 6, 3, 7), 16);
      end += CONTACT_BYTES * popcnt(susceptible);
      at += 4;
    } while (at < 4 * count);
    this.contactBytes = end - this.contacts.start;
  }

  /** From a site to its left, right, upper and lower neighbour on the periodic lattice. */
  @inline
  private offsetsAt(site: i32): v128 {
    const size = this.size;
    const stride = this.stride;
    const y = i32((i64(site) * this.reciprocal) >>> 44);
    const x = site - y * stride;
    return i32x4(
      before(x, size),
      after(x, size),
      before(y, size) * stride,
      after(y, size) * stride,
    );
  }

  /** Counts the agents that are infected at time t, for as long as they will stay so. */
  private measure(count: i32, t: i32, lifetimes: i32): void {
    const stride = this.stride;
    const reciprocal = this.reciprocal;
    const centre = this.size >>> 1;
    const infections = this.infections.start;
    const beyond = this.lastRow + 1;
    const changes = this.changes;
    let reach = this.reach;
    let endTime = this.endTime;
    let squares: i64 = 0;
    let at = 0;
    do {
      const site = load<i32>(infections + at);
      const y = i32((i64(site) * reciprocal) >>> 44);
      const dx = site - y * stride - centre;
      const dy = y - centre;
      const square = dx * dx + dy * dy;
      const recovery = t + load<i32>(lifetimes + at);
      addChange(changes + 16 * min(recovery, beyond), -1, -square);
      squares += square;
      endTime = max(endTime, recovery);
      reach = max(reach, max(abs(dx), abs(dy)));
      at += 4;
    } while (at < 4 * count);
    addChange(changes + 16 * min(t, beyond), count, squares);
    this.everInfected += count;
    this.reach = reach;
    this.endTime = endTime;
  }
}

// @inline
function addChange(at: i32, infected: i64, squares: i64): void {
  store<i64>(at, load<i64>(at) + infected);
  store<i64>(at, load<i64>(at, 8) + squares, 8);
}

/** The offsets to the previous and the next coordinate on a ring. */
// @inline
function before(coordinate: i32, size: i32): i32 {
  return coordinate === 0 ? size - 1 : -1;
}

// @inline
function after(coordinate: i32, size: i32): i32 {
  return coordinate === size - 1 ? 1 - size : 1;
}
