import { textOf } from './lines.js';

const encoder: InstanceType<typeof TextEncoder> = new TextEncoder();

/** Names, end to end in UTF-8. Millions of them take far less time and memory than as strings. */
export class NameList {
  count: number = 0;
  /** Name i is from `offsets[i]` up to `offsets[i + 1]`. */
  offsets: Int32Array = new Int32Array(256);
  bytes: Uint8Array = new Uint8Array(1024);

  static of(count: number, nameOf: (index: number) => string): NameList {
    const list = new NameList();
    for (let index = 0; index < count; index++) list.pushText(nameOf(index));
    return list;
  }

  push(source: Uint8Array, from: number, to: number): void {
    let end = this.reserve(to - from);
    const { bytes } = this;
    for (let at = from; at < to; at++) bytes[end++] = source[at];
    this.offsets[++this.count] = end;
  }

  pushText(text: string): void {
    let end = this.reserve(3 * text.length);
    let done = 0;
    while (done < text.length && text.charCodeAt(done) < 128)
      this.bytes[end++] = text.charCodeAt(done++);
    if (done < text.length)
      end += encoder.encodeInto(text.slice(done), this.bytes.subarray(end)).written;
    this.offsets[++this.count] = end;
  }

  text(name: number): string {
    return textOf(this.bytes, this.offsets[name], this.offsets[name + 1]);
  }

  /** Makes room for one more name, and returns where it starts. */
  private reserve(length: number): number {
    const end = this.offsets[this.count];
    if (this.count + 1 === this.offsets.length)
      this.offsets = grown(this.offsets, 2 * this.offsets.length);
    if (end + length > this.bytes.length) {
      const larger = new Uint8Array(2 * (end + length));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return end;
  }
}

/** Plain numbers below this are looked up by their value, which is much faster than by a hash. */
const DIRECT_NUMBERS: number = 1 << 25;

/** Numbers distinct names in the order in which they come. */
export class NameIndex {
  readonly list: NameList = new NameList();
  /** For each plain number: its name's number plus one. */
  private direct: Int32Array = new Int32Array(256);
  /** An open-addressing table of pairs: a name's hash, and its number plus one. */
  private table: Int32Array = new Int32Array(512);
  private hashed: number = 0;

  numberOf(source: Uint8Array, from: number, to: number): number {
    let hash = 0x811c9dc5 | 0;
    let value = to - from > 8 || to === from || source[from] === 48 ? -1 : 0;
    for (let at = from; at < to; at++) {
      const digit = source[at] - 48;
      hash = Math.imul(hash ^ digit, 0x01000193);
      value = value >= 0 && digit >= 0 && digit <= 9 ? 10 * value + digit : -1;
    }
    if (value >= 0 && value < DIRECT_NUMBERS) {
      if (value >= this.direct.length) this.direct = grown(this.direct, 2 * value);
      if (this.direct[value] === 0) this.direct[value] = this.add(source, from, to) + 1;
      return this.direct[value] - 1;
    }

    const { table } = this;
    let slot = slotFor(hash, table);
    for (; table[slot + 1] !== 0; slot = (slot + 2) & (table.length - 1))
      if (table[slot] === hash && this.isAt(table[slot + 1] - 1, source, from, to))
        return table[slot + 1] - 1;
    const name = this.add(source, from, to);
    table[slot] = hash;
    table[slot + 1] = name + 1;
    if (4 * ++this.hashed > table.length) this.growTable();
    return name;
  }

  numberOfText(text: string): number {
    const bytes = encoder.encode(text);
    return this.numberOf(bytes, 0, bytes.length);
  }

  private add(source: Uint8Array, from: number, to: number): number {
    this.list.push(source, from, to);
    return this.list.count - 1;
  }

  private isAt(name: number, source: Uint8Array, from: number, to: number): boolean {
    const { bytes, offsets } = this.list;
    const start = offsets[name];
    if (offsets[name + 1] - start !== to - from) return false;
    for (let i = 0; i < to - from; i++) if (bytes[start + i] !== source[from + i]) return false;
    return true;
  }

  private growTable(): void {
    const table = new Int32Array(2 * this.table.length);
    for (let old = 0; old < this.table.length; old += 2) {
      if (this.table[old + 1] === 0) continue;
      let slot = slotFor(this.table[old], table);
      while (table[slot + 1] !== 0) slot = (slot + 2) & (table.length - 1);
      table[slot] = this.table[old];
      table[slot + 1] = this.table[old + 1];
    }
    this.table = table;
  }
}

function slotFor(hash: number, table: Int32Array): number {
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return ((mixed ^ (mixed >>> 13)) << 1) & (table.length - 1);
}

function grown(items: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(items);
  return larger;
}
