/**
 * The memory for all snapshots that are being received or written. A snapshot that does not fit is
 * dropped, which is safe because snapshots only save time.
 */
export const MAX_SNAPSHOT_BYTES: number = 192 * 1024 * 1024;

/**
 * Joins the chunks of the workers' snapshots (saved states of long runs), within a bound on memory.
 */
export class SnapshotAssembler<Sender> {
  private readonly open: Map<Sender, { chunks: Buffer[]; bytes: number; isLost: boolean }> =
    new Map();
  private bytes: number = 0;

  constructor(private readonly unwrittenBytes: () => number) {}

  /**
   * Returns the whole snapshot when its last chunk arrives, unless there was no room for it. A
   * snapshot that is the only one in memory may take up to `most` bytes.
   */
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
