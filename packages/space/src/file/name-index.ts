// A hash table from the names of nodes to their numbers.
import { grown } from './lines.js';
import { NameList } from './names.js';

const encoder: InstanceType<typeof TextEncoder> = new TextEncoder();

/** Plain numbers below this are looked up by their value, which is much faster than by a hash. */
const DIRECT_NUMBERS: number = 1 << 25;

/** A name of up to so many bytes is kept in its slot, which spares a look elsewhere in memory. */
const INLINE_BYTES: number = 12;

/** No byte of UTF-8 is 0xFF, so a key whose last byte is that belongs to a longer name. */
const LONG: number = 0xff << 24;

/** The most names for one `prefetch`. Their slots fit the fastest cache. */
export const BATCH_NAMES: number = 256;

/** Numbers distinct names in the order in which they come. A name has no zero byte. */
export class NameIndex {
  readonly list: NameList = new NameList();
  /** For each plain number: its name's number plus one. */
  private byValue: Int32Array = new Int32Array(256);
  /**
   * An open-addressing table. A slot has a name's number plus one, and three integers of key: the bytes of
   * a short name, or a long one's hash, start in the list, and length marked with `LONG`.
   */
  private table: Int32Array = new Int32Array(4 * 128);
  private hashedCount: number = 0;
  /** What `prefetch` loaded. It is kept only so that the compiler does not drop the loads. */
  private fetched: number = 0;
  private readonly slots: Int32Array = new Int32Array(BATCH_NAMES);

  /**
   * Brings the slots of some names into the processor's cache. Loads that follow one another overlap, where
   * each look-up alone would wait for memory. `places` has a start and an end for each name.
   */
  prefetch(source: Uint8Array, places: Int32Array, count: number): void {
    const { byValue, table, slots } = this;
    for (let i = 0; i < count; i++) {
      const from = places[2 * i];
      const to = places[2 * i + 1];
      const value = plainNumber(source, from, to);
      slots[i] =
        value >= 0 ? ~Math.min(value, byValue.length - 1) : slotOfName(source, from, to, table);
    }
    let fetched = 0;
    for (let i = 0; i < count; i++) fetched ^= slots[i] < 0 ? byValue[~slots[i]] : table[slots[i]];
    this.fetched ^= fetched;
  }

  /** The number of the name in these bytes. A name that is new gets the next number. */
  numberOf(source: Uint8Array, from: number, to: number): number {
    const value = plainNumber(source, from, to);
    if (value < 0) return this.numberByHash(source, from, to);
    if (value >= this.byValue.length) this.byValue = grown(this.byValue, 2 * value);
    if (this.byValue[value] === 0) this.byValue[value] = this.add(source, from, to) + 1;
    return this.byValue[value] - 1;
  }

  numberOfText(text: string): number {
    const bytes = encoder.encode(text);
    return this.numberOf(bytes, 0, bytes.length);
  }

  private numberByHash(source: Uint8Array, from: number, to: number): number {
    const { table, list } = this;
    const isLong = to - from > INLINE_BYTES;
    const first = isLong ? hashOf(source, from, to) : wordAt(source, from, to);
    const second = isLong ? list.offsets[list.count] : wordAt(source, from + 4, to);
    const third = isLong ? LONG | (to - from) : wordAt(source, from + 8, to);
    let slot = slotFor(first, second, third, table);
    for (; table[slot] !== 0; slot = (slot + 4) & (table.length - 1)) {
      if (table[slot + 1] !== first || table[slot + 3] !== third) continue;
      if (isLong ? this.isNameAt(table[slot + 2], source, from, to) : table[slot + 2] === second)
        return table[slot] - 1;
    }
    const name = this.add(source, from, to);
    table[slot] = name + 1;
    table[slot + 1] = first;
    table[slot + 2] = second;
    table[slot + 3] = third;
    // A slot is four integers, so this grows the table when two thirds of its slots are taken.
    if (6 * ++this.hashedCount > table.length) this.growTable();
    return name;
  }

  private add(source: Uint8Array, from: number, to: number): number {
    this.list.push(source, from, to);
    return this.list.count - 1;
  }

  private isNameAt(start: number, source: Uint8Array, from: number, to: number): boolean {
    const { bytes } = this.list;
    for (let i = 0; i < to - from; i++) if (bytes[start + i] !== source[from + i]) return false;
    return true;
  }

  private growTable(): void {
    const old = this.table;
    const table = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 4) {
      if (old[at] === 0) continue;
      let slot = slotFor(old[at + 1], old[at + 2], old[at + 3], table);
      while (table[slot] !== 0) slot = (slot + 4) & (table.length - 1);
      for (let i = 0; i < 4; i++) table[slot + i] = old[at + i];
    }
    this.table = table;
  }
}

/** The number below `DIRECT_NUMBERS` that some digits spell without a leading zero, or −1. */
function plainNumber(source: Uint8Array, from: number, to: number): number {
  let value = to - from > 8 || to === from || source[from] === 48 ? -1 : 0;
  for (let at = from; at < to && value >= 0; at++) {
    const digit = source[at] - 48;
    value = digit >= 0 && digit <= 9 ? 10 * value + digit : -1;
  }
  return value < DIRECT_NUMBERS ? value : -1;
}

/** Up to four bytes as one integer. */
function wordAt(source: Uint8Array, from: number, to: number): number {
  let word = 0;
  for (let at = Math.min(to, from + 4) - 1; at >= from; at--) word = (word << 8) | source[at];
  return word;
}

/** FNV-1a. */
export function hashOf(source: Uint8Array, from: number, to: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ source[at], 0x01000193);
  return hash;
}

function slotOfName(source: Uint8Array, from: number, to: number, table: Int32Array): number {
  return to - from > INLINE_BYTES
    ? slotFor(hashOf(source, from, to), 0, LONG, table)
    : slotFor(
        wordAt(source, from, to),
        wordAt(source, from + 4, to),
        wordAt(source, from + 8, to),
        table,
      );
}

function slotFor(first: number, second: number, third: number, table: Int32Array): number {
  const hash = (third & LONG) === LONG ? mix(first) : mix(mix(mix(first) ^ second) ^ third);
  return (hash << 2) & (table.length - 1);
}

function mix(word: number): number {
  const mixed = Math.imul(word ^ (word >>> 15), 0x2c1b3c6d);
  return mixed ^ (mixed >>> 13);
}
