/** Numbers the distinct fields of a text in the order in which they come, without making strings. */
export class Names {
  count: number = 0;
  /** For each name: where it first starts, where it ends, and its line. */
  private places: Int32Array = new Int32Array(3 * 1024);
  /** An open-addressing table of pairs: a name's hash, and its number plus one. */
  private table: Int32Array = new Int32Array(4 * 1024);

  constructor(private readonly bytes: Uint8Array) {}

  numberOf(from: number, to: number, line: number): number {
    const { bytes, table } = this;
    let hash = 0x811c9dc5 | 0;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 13;
    let slot = (hash << 1) & (table.length - 1);
    for (; table[slot + 1] !== 0; slot = (slot + 2) & (table.length - 1))
      if (table[slot] === hash && this.isAt(table[slot + 1] - 1, from, to))
        return table[slot + 1] - 1;

    const name = this.count++;
    table[slot] = hash;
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
      let slot = (this.table[old] << 1) & (table.length - 1);
      while (table[slot + 1] !== 0) slot = (slot + 2) & (table.length - 1);
      table[slot] = this.table[old];
      table[slot + 1] = this.table[old + 1];
    }
    [this.places, this.table] = [places, table];
  }
}
