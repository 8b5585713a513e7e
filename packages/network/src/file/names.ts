/** Numbers the distinct fields of a text in the order in which they come, without making strings. */
export class Names {
  count: number = 0;
  /** For each name: where it first starts, where it ends, and its line. */
  private places: Int32Array = new Int32Array(3 * 1024);
  /** An open-addressing table of pairs: a name's key, and its number plus one. */
  private table: Int32Array = new Int32Array(4 * 1024);

  constructor(private readonly bytes: Uint8Array) {}

  numberOf(from: number, to: number, line: number): number {
    const { table } = this;
    const key = this.keyOf(from, to);
    let slot = slotFor(key, table);
    for (; table[slot + 1] !== 0; slot = (slot + 2) & (table.length - 1))
      if (table[slot] === key && (key < 0 || this.isAt(table[slot + 1] - 1, from, to)))
        return table[slot + 1] - 1;

    const name = this.count++;
    table[slot] = key;
    table[slot + 1] = name + 1;
    this.places[3 * name] = from;
    this.places[3 * name + 1] = to;
    this.places[3 * name + 2] = line;
    if (3 * this.count === this.places.length) this.grow();
    return name;
  }

  from(name: number): number {
    return this.places[3 * name];
  }

  to(name: number): number {
    return this.places[3 * name + 1];
  }

  line(name: number): number {
    return this.places[3 * name + 2];
  }

  /** A hash, or for a short plain number a negative key of its own, which spares comparing the text. */
  private keyOf(from: number, to: number): number {
    const { bytes } = this;
    let hash = 0x811c9dc5 | 0;
    let value = to - from > 9 || bytes[from] === 48 ? -1 : 0;
    for (let at = from; at < to; at++) {
      const digit = bytes[at] - 48;
      hash = Math.imul(hash ^ digit, 0x01000193);
      value = value >= 0 && digit >= 0 && digit <= 9 ? 10 * value + digit : -1;
    }
    return value >= 0 ? ~value : hash >>> 1;
  }

  private isAt(name: number, from: number, to: number): boolean {
    const { bytes } = this;
    const start = this.from(name);
    if (this.to(name) - start !== to - from) return false;
    for (let i = 0; i < to - from; i++) if (bytes[start + i] !== bytes[from + i]) return false;
    return true;
  }

  private grow(): void {
    const places = new Int32Array(2 * this.places.length);
    places.set(this.places);
    const table = new Int32Array(2 * this.table.length);
    for (let old = 0; old < this.table.length; old += 2) {
      if (this.table[old + 1] === 0) continue;
      let slot = slotFor(this.table[old], table);
      while (table[slot + 1] !== 0) slot = (slot + 2) & (table.length - 1);
      table[slot] = this.table[old];
      table[slot + 1] = this.table[old + 1];
    }
    [this.places, this.table] = [places, table];
  }
}

function slotFor(key: number, table: Int32Array): number {
  const mixed = Math.imul(key ^ (key >>> 15), 0x2c1b3c6d);
  return ((mixed ^ (mixed >>> 13)) << 1) & (table.length - 1);
}
