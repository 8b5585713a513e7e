/** Snapshots on their way in or to the disk may take this much together. They only save time, so more are let go. */
export const MAX_SNAPSHOT_BYTES: number = 192 * 1024 * 1024;

/** Gathers the chunks of all workers' snapshots, within a bound on memory. */
export class SnapshotAssembler<Sender> {
  private readonly open: Map<Sender, { chunks: Buffer[]; bytes: number; isLost: boolean }> =
    new Map();
  private bytes: number = 0;

  constructor(private readonly unwrittenBytes: () => number) {}

  /** Returns the whole state with its last chunk, unless there was no room. One alone may take up to `most`. */
  add(sender: Sender, chunk: Buffer, isLast: boolean, most: number): Buffer | undefined {
    const entry = this.open.get(sender) ?? { chunks: [], bytes: 0, isLost: false };
    const others = this.bytes - entry.bytes + this.unwrittenBytes();
    entry.isLost ||= others + entry.bytes + chunk.length > (others > 0 ? MAX_SNAPSHOT_BYTES : most);
    this.forget(sender);
    entry.chunks.push(chunk);
    entry.bytes += chunk.length;
    if (entry.isLost) [entry.chunks, entry.bytes] = [[], 0];
    if (isLast) return entry.isLost ? undefined : Buffer.concat(entry.chunks);
    this.open.set(sender, entry);
    this.bytes += entry.bytes;
    return undefined;
  }

  forget(sender: Sender): void {
    this.bytes -= this.open.get(sender)?.bytes ?? 0;
    this.open.delete(sender);
  }
}
