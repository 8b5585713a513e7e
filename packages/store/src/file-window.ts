import { readSync } from 'node:fs';

/** Reads ranges of files through one buffer, so that neighbouring ranges cost a single system call. */
export class FileWindow {
  private buffer: Buffer | undefined;
  private fd: number = -1;
  private start: number = 0;
  private bytes: Buffer = Buffer.alloc(0);

  /** `size` is the least that is read at a time. */
  constructor(private readonly size: number) {}

  /**
   * The file from `start` on: at least `length` bytes of it, if it has that many. They are valid
   * until the next call.
   */
  from(fd: number, start: number, length: number): Buffer {
    if (fd !== this.fd || start < this.start || start + length > this.start + this.bytes.length) {
      const buffer =
        length > this.size
          ? Buffer.allocUnsafe(length)
          : (this.buffer ??= Buffer.allocUnsafe(this.size));
      let filled = 0;
      for (let got = 1; got > 0 && filled < length; filled += got)
        got = readSync(fd, buffer, filled, buffer.length - filled, start + filled);
      [this.fd, this.start, this.bytes] = [fd, start, buffer.subarray(0, filled)];
    }
    return this.bytes.subarray(start - this.start);
  }

  /** Must be called when a file is closed, since the next file may get its descriptor. */
  forget(): void {
    this.fd = -1;
  }
}
