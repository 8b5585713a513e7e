/**
 * A cache of values that are costly to make, bounded in bytes. The least recently used go first.
 */
export class Cache<T> {
  private readonly entries: Map<string, { bytes: number; value: Promise<T> }> = new Map();

  constructor(private readonly capacityBytes: number) {}

  async get(key: string, bytes: number, make: () => Promise<T>): Promise<T> {
    const entry = this.entries.get(key) ?? { bytes, value: make() };
    this.entries.delete(key);
    this.entries.set(key, entry);
    this.trim();
    try {
      return await entry.value;
    } catch (error) {
      if (this.entries.get(key) === entry) this.entries.delete(key);
      throw error;
    }
  }

  /** Drops entries until the rest fit. The newest entry stays, however large it is. */
  private trim(): void {
    let total = 0;
    for (const { bytes } of this.entries.values()) total += bytes;
    for (const [key, { bytes }] of this.entries) {
      if (total <= this.capacityBytes || this.entries.size === 1) return;
      this.entries.delete(key);
      total -= bytes;
    }
  }
}
