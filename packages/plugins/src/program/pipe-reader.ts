import { closeSync, constants, openSync } from 'node:fs';
import { type OnReadOpts, Socket, type SocketConstructorOpts } from 'node:net';

const BUFFER_BYTES: number = 64 * 1024;

/**
 * Waking for each row of a program that flushes them one by one would take a tenth of a core. So the
 * reader rests after so few bytes, and rests long where all that is to come should fit into the pipe.
 */
const FEW_BYTES: number = 1024;
const REST_MS: number = 10;
const LONG_REST_MS: number = 500;
const FITTING_BYTES: number = 16 * 1024;

/** How long to wait for more, if the program has ended but a process that it started holds the pipe. */
const LINGER_MS: number = 250;

/** Reads a named pipe. */
export class PipeReader {
  bytes: number = 0;
  private readonly socket: Socket;
  /** While this end is open, the pipe does not seem to have ended before the program has opened it. */
  private readonly writeEnd: number;
  private readonly closed: Promise<unknown>;
  private timer: NodeJS.Timeout | undefined;
  private isFinishing: boolean = false;

  /** `onChunk` must copy what it keeps. */
  constructor(path: string, onChunk: (chunk: Buffer) => void, expectedBytes: number = Infinity) {
    const buffer = Buffer.allocUnsafe(BUFFER_BYTES);
    const callback = (length: number): boolean => {
      onChunk(buffer.subarray(0, length));
      this.bytes += length;
      const fits = Math.max(expectedBytes, this.bytes) <= FITTING_BYTES;
      if (this.isFinishing || (length >= FEW_BYTES && !fits)) return true;
      this.timer = setTimeout(() => this.socket.resume(), fits ? LONG_REST_MS : REST_MS);
      return false;
    };
    const options: SocketConstructorOpts & { onread: OnReadOpts } = {
      fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK),
      readable: true,
      writable: false,
      onread: { buffer, callback },
    };
    this.writeEnd = openSync(path, constants.O_WRONLY);
    this.socket = new Socket(options).on('error', () => undefined);
    this.closed = new Promise((resolve) => this.socket.on('close', resolve));
    this.socket.resume();
  }

  /** Reads what is left, once the program has ended. Returns false if a process still holds the pipe. */
  async finish(): Promise<boolean> {
    this.isFinishing = true;
    clearTimeout(this.timer);
    closeSync(this.writeEnd);
    this.socket.resume();
    let hasEnded = true;
    // On a busy machine the timer may fire before the pipe has been looked at, so the loop gets a turn more.
    this.timer = setTimeout(setImmediate, LINGER_MS, () => {
      hasEnded = this.socket.readableEnded;
      this.socket.destroy();
    });
    await this.closed;
    clearTimeout(this.timer);
    return hasEnded;
  }
}
