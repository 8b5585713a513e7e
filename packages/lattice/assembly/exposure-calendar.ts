// The coming exposures of susceptible agents that do not move, sorted by their step.
//
// In each step an agent faces one of four directions at random, and is exposed to the neighbour there.
// Its directions for 32 steps are a function of its site: two bits a step, from the generator SplitMix64
// (Steele, Lea and Flood, 2014), which can jump to any place in its stream. So each infected neighbour can
// look ahead on its own, and still no two of them are faced in the same step.
import { Ints, ints, List } from './lists';

const WINDOW: i32 = 32;

/** A site's number has at most this many bits. */
const SITE_BITS: i32 = 27;

/**
 * A contact joins an infected agent to a susceptible neighbour, in eight bytes. The first word is
 * 4 · the neighbour's site + the direction between them. The second is the last step in which the agent can infect.
 */
export const CONTACT_BYTES: i32 = 8;

export class ExposureCalendar {
  /** The bytes of all contacts that are waiting. */
  waiting: i32 = 0;
  /** One list for each step of the present window, and one for the contacts that outlast it. */
  private readonly lists: List = new List();
  private listBytes: i32 = 0;
  private readonly ends: Ints = ints(WINDOW + 1);
  private stream: i64 = 0;

  /** Forgets all contacts, and gives every agent new directions. */
  restart(stream: i64): void {
    this.stream = stream;
    this.waiting = 0;
    for (let list = 0; list <= WINDOW; list++) this.ends[list] = this.startOf(list);
  }

  /** The address of the contacts whose neighbour faces the infected agent in step t. */
  @inline
  dueAt(t: i32): i32 {
    return this.startOf(t & (WINDOW - 1));
  }

  /** Removes those contacts, and returns their bytes. They can be read until the next `add`. */
  @inline
  take(t: i32): i32 {
    return this.takeList(t & (WINDOW - 1));
  }

  /** Enters each contact under its first exposure from step t on, or drops it if the agent recovers before. */
  add(contacts: List, bytes: i32, t: i32): void {
    const slot = t & (WINDOW - 1);
    if (slot === 0) {
      const outlasting = this.takeList(WINDOW);
      contacts.reserve(bytes + outlasting);
      memory.copy(contacts.start + bytes, this.startOf(WINDOW), outlasting);
      bytes += outlasting;
    }
    if (bytes === 0) return;
    if (this.waiting + bytes >= this.listBytes) this.reserve(bytes);
    const ends = changetype<i32>(this.ends) + 4 * slot;
    const window = this.stream + (i64(t >>> 5) << SITE_BITS) * GOLDEN_GAMMA;
    const endOfWindow = i64(1) << WINDOW;
    const end = contacts.start + bytes;
    let at = contacts.start;
    let waiting = this.waiting;
    do {
      const contact = load<i64>(at);
      const target = i32(contact);
      const directions = mix(window + i64(u32(target) >>> 2) * GOLDEN_GAMMA);
      const faces =
        (i32(directions) ^ -(target & 1)) & (i32(directions >>> 32) ^ ((target << 30) >> 31));
      const wait = i32(ctz((i64(u32(faces)) | endOfWindow) >>> slot));
      const isInTime = i32(t + wait <= i32(contact >>> 32));
      const place = load<i32>(ends + 4 * wait);
      store<i64>(place, contact);
      store<i32>(ends + 4 * wait, place + CONTACT_BYTES * isInTime);
      waiting += CONTACT_BYTES * isInTime;
      at += CONTACT_BYTES;
    } while (at < end);
    this.waiting = waiting;
  }

  @inline
  private startOf(list: i32): i32 {
    return this.lists.start + list * this.listBytes;
  }

  @inline
  private takeList(list: i32): i32 {
    const bytes = this.ends[list] - this.startOf(list);
    this.ends[list] -= bytes;
    this.waiting -= bytes;
    return bytes;
  }

  /** Makes room for so many more bytes in every list. */
  private reserve(bytes: i32): void {
    const ends = this.ends;
    let longest = 0;
    for (let list = 0; list <= WINDOW; list++)
      longest = max(longest, ends[list] - this.startOf(list));
    if (longest + bytes < this.listBytes) return;
    // An odd number of cache lines keeps the lists' starts from competing for the cache.
    const listBytes = ((2 * (longest + bytes) + 1024) & ~127) | 64;
    const old = this.lists.start;
    this.lists.reserve((WINDOW + 1) * listBytes);
    for (let list = WINDOW; list >= 0; list--) {
      const from = old + list * this.listBytes;
      const to = this.lists.start + list * listBytes;
      memory.copy(to, from, ends[list] - from);
      ends[list] += to - from;
    }
    this.listBytes = listBytes;
  }
}

// These constants are written in halves, since TypeScript's tools would round a longer number.
const GOLDEN_GAMMA: i64 = (i64(0x9e3779b9) << 32) | 0x7f4a7c15;
const FIRST_FACTOR: i64 = (i64(0xbf58476d) << 32) | 0x1ce4e5b9;
const SECOND_FACTOR: i64 = (i64(0x94d049bb) << 32) | 0x133111eb;

/** The output of SplitMix64 for a state. */
// @inline
function mix(state: i64): i64 {
  state = (state ^ (state >>> 30)) * FIRST_FACTOR;
  state = (state ^ (state >>> 27)) * SECOND_FACTOR;
  return state ^ (state >>> 31);
}
