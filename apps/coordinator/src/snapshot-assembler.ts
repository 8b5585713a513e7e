/**
 * The memory for all snapshots that are being received or written. A snapshot that does not fit is
 * dropped, which is safe because snapshots only save time.
 */
export const MAX_SNAPSHOT_BYTES: number = 192 * 1024 * 1024;

/**
 * Joins the chunks of the workers' snapshots (saved states of long runs), within a bound on memory.
 */
export class SnapshotAssembler<Sender> {
  private readonly incoming: Map<Sender, { chunks: Buffer[]; bytes: number; isLost: boolean }> =
    new Map();
  private bytes: number = 0;

  constructor(private readonly unwrittenBytes: () => number) {}

  /**
   * Returns the whole snapshot when its last chunk arrives, unless there was no room for it. A
   * snapshot that is the only one in memory may take up to `mostBytesAlone`.
   */
  add(sender: Sender, chunk: Buffer, isLast: boolean, mostBytesAlone: number): Buffer | undefined {
    const entry = this.incoming.get(sender) ?? { chunks: [], bytes: 0, isLost: false };
    const otherBytes = this.bytes - entry.bytes + this.unwrittenBytes();
    entry.isLost ||=
      otherBytes + entry.bytes + chunk.length >
      (otherBytes > 0 ? MAX_SNAPSHOT_BYTES : mostBytesAlone);
    this.forget(sender);
    entry.chunks.push(chunk);
    entry.bytes += chunk.length;
    if (entry.isLost) [entry.chunks, entry.bytes] = [[], 0];
    if (isLast) return entry.isLost ? undefined : Buffer.concat(entry.chunks);
    this.incoming.set(sender, entry);
    this.bytes += entry.bytes;
    return undefined;
  }

  forget(sender: Sender): void {
    this.bytes -= this.incoming.get(sender)?.bytes ?? 0;
    this.incoming.delete(sender);
  }
}
