// Reads a named pipe by looking at it now and then. Waking for each row of a program that flushes them
// one by one would take a tenth of a core. Nor may a socket take over the descriptor: Node would close
// its number a second time when the thread ends, and so hit another file.
import { closeSync, constants, openSync, readSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCodeOf } from '@episweep/model';

const BUFFER_BYTES: number = 64 * 1024;

/** Any system's pipe holds this much, so the program does not have to wait for the reader. */
const FITTING_BYTES: number = 16 * 1024;

/** The longest rest between two looks, if all that is expected fits into the pipe, and if not. */
const LONG_REST_MS: number = 500;
const SHORT_REST_MS: number = 8;

/** In a long call, a short rest may grow to this share of its time so far. */
const REST_SHARE: number = 0.01;

/** How long to wait for more, if the program has ended but a process that it started holds the pipe. */
const LINGER_MS: number = 250;

export class PipeReader {
  /** How much has been read. */
  bytes: number = 0;
  private readonly file: number;
  private readonly buffer: Buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private timer: NodeJS.Timeout | undefined;

  /** `onChunk` must copy what it keeps. */
  constructor(
    path: string,
    private readonly onChunk: (chunk: Buffer) => void,
    expectedBytes: number,
  ) {
    this.file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const startMs = performance.now();
    const leastMs = expectedBytes <= FITTING_BYTES ? LONG_REST_MS : SHORT_REST_MS;
    const lookAfter = (restMs: number): void => {
      this.timer = setTimeout(() => {
        const isBusy = (this.read() ?? 0) >= FITTING_BYTES;
        const longestMs = Math.max(leastMs, REST_SHARE * (performance.now() - startMs));
        lookAfter(isBusy ? 1 : Math.min(2 * restMs, longestMs, LONG_REST_MS));
      }, restMs);
    };
    lookAfter(leastMs);
  }

  /** Reads what is there. Returns its length, or undefined if there is nothing and no writer. */
  read(): number | undefined {
    try {
      const length = readSync(this.file, this.buffer);
      this.bytes += length;
      if (length > 0) this.onChunk(this.buffer.subarray(0, length));
      return length || undefined;
    } catch (error) {
      if (systemCodeOf(error) === 'EAGAIN') return 0;
      throw error;
    }
  }

  /** Reads what is left, once the program has ended. Returns false if a process still holds the pipe. */
  async finish(): Promise<boolean> {
    clearTimeout(this.timer);
    try {
      // Looks are counted, not timed, so that a pause of this process loses nothing.
      for (let looks = 0; looks < LINGER_MS / SHORT_REST_MS; looks++) {
        const length = this.read();
        if (length === undefined) return true;
        if (length === 0) await sleep(SHORT_REST_MS);
      }
      return false;
    } finally {
      closeSync(this.file);
    }
  }
}
