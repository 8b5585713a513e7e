// Makes one call of a user's program at a time, and says what it printed or what went wrong.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatBytes, type Values } from '@episweep/model';
import { fillIn } from './command.js';
import { Launcher } from './launcher.js';
import { PipeReader } from './pipe-reader.js';
import { type Expectation, OutputFault, type Printed, RowReader } from './row-reader.js';

export interface Call {
  readonly folder: string;
  /** The absolute path of the program. */
  readonly executable: string;
  /** The words of the command after the first. */
  readonly words: readonly string[];
  /** The value of each placeholder but `scratch`. That of a file is the hash of its content. */
  readonly values: Values;
  /** The content of each file parameter. */
  readonly inputs: Readonly<Record<string, Uint8Array>>;
  readonly expected: Expectation;
  readonly timeoutSeconds?: number;
}

/** A fault is in words that follow the program's name. `errors` is the end of its standard error. */
export type CallResult =
  | { readonly printed: Printed; readonly cpuSeconds: number }
  | { readonly fault: string; readonly errors: string };

const KEPT_ERROR_BYTES: number = 1500;
const MOST_ERROR_BYTES: number = 2e8;

/** A program whose output is faulty gets this long to say why on its standard error. */
const LAST_WORDS_MS: number = 100;

/** A shell reports a process that a signal has killed by this plus the signal's number. */
const SIGNAL_STATUS: number = 128;

export class Caller {
  private launcher: Launcher | undefined;
  /** For each file that was written for a file parameter, the hash of its content. */
  private readonly written: Map<string, string> = new Map();
  /** The most that a call has printed, which is a forecast for the next. */
  private outputBytes: number | undefined;
  private errors: Buffer = Buffer.alloc(0);
  private errorBytes: number = 0;
  /** Ends the present call with a fault. */
  private abort: (fault: string) => void = () => undefined;

  async call(call: Call): Promise<CallResult> {
    const { timeoutSeconds } = call;
    const launcher = (this.launcher ??= new Launcher((chunk) => this.keepErrors(chunk)));
    // What is still in that pipe belongs to earlier calls.
    launcher.errors.read();
    [this.errors, this.errorBytes] = [Buffer.alloc(0), 0];
    const scratch = join(launcher.folder, 'scratch');
    let usesScratch = false;
    const words = call.words.map((word) =>
      fillIn(word, (name) => {
        if (Object.hasOwn(call.inputs, name)) return this.pathOfInput(launcher, call, name);
        usesScratch ||= name === 'scratch';
        return name === 'scratch' ? scratch : call.values[name];
      }),
    );
    if (usesScratch) mkdirSync(scratch);

    let fault: string | undefined;
    const aborted = new Promise<undefined>((resolve) => {
      this.abort = (cause) => {
        fault ??= cause;
        resolve(undefined);
      };
    });
    const rows = new RowReader(call.expected);
    const reading = <T>(read: () => T): T | undefined => {
      try {
        return fault ? undefined : read();
      } catch (error) {
        if (!(error instanceof OutputFault)) throw error;
        this.abort(error.message);
      }
    };
    const output = new PipeReader(
      launcher.outputPath,
      (chunk) => reading(() => rows.add(chunk)),
      this.outputBytes ?? Infinity,
    );
    const timer =
      timeoutSeconds &&
      setTimeout(this.abort, 1000 * timeoutSeconds, `ran past its timeout of ${timeoutSeconds} s`);
    const running = launcher.run(call.folder, [call.executable, ...words]);
    let exit = await Promise.race([running, aborted]);
    clearTimeout(timer);
    exit ??= await Promise.race([running, sleep(LAST_WORDS_MS, undefined)]);
    if (!exit) await this.end();
    const hasEnded = await output.finish();
    this.outputBytes = Math.max(this.outputBytes ?? 0, output.bytes);

    // A crash explains whatever is wrong with the output.
    if (exit?.status) fault = describeStatus(exit.status);
    if (!exit) fault ??= 'was killed, with the process that had started it';
    // Nothing else would show that the last replica was cut short.
    if (!hasEnded && call.expected.times?.mayEndEarly)
      fault ??= 'may not have printed all its rows';
    const printed = reading(() => rows.finish());
    if (!printed || !hasEnded) await this.end();
    else if (usesScratch) await this.removeScratch(scratch);
    if (printed && exit) return { printed, cpuSeconds: exit.cpuSeconds };
    const hint = hasEnded ? '' : '. It ended before a process that it had started';
    return { fault: `${fault}${hint}`, errors: this.errors.toString() };
  }

  private keepErrors(chunk: Buffer): void {
    this.errors = Buffer.concat([this.errors, chunk.subarray(-KEPT_ERROR_BYTES)]).subarray(
      -KEPT_ERROR_BYTES,
    );
    this.errorBytes += chunk.length;
    if (this.errorBytes > MOST_ERROR_BYTES)
      this.abort(`printed more than ${formatBytes(MOST_ERROR_BYTES)} to standard error`);
  }

  /** A file's content comes from the coordinator, so it is written out for the program to read. */
  private pathOfInput({ folder }: Launcher, { values, inputs }: Call, name: string): string {
    const path = join(folder, `${name}.input`);
    if (this.written.get(path) !== values[name]) {
      rmSync(path, { force: true });
      writeFileSync(path, inputs[name], { mode: 0o400 });
      this.written.set(path, String(values[name]));
    }
    return path;
  }

  /** If the folder cannot be removed, the next call gets a new launcher, and so a new folder. */
  private async removeScratch(path: string): Promise<void> {
    try {
      rmSync(path, { recursive: true, force: true });
    } catch {
      await this.end();
    }
  }

  /** Kills all that has been started. The next call starts afresh. */
  async end(): Promise<void> {
    const { launcher } = this;
    this.launcher = undefined;
    this.written.clear();
    await launcher?.end();
  }
}

function describeStatus(status: number): string {
  const [signal] =
    Object.entries(constants.signals).find(([, number]) => SIGNAL_STATUS + number === status) ?? [];
  if (!signal) return `exited with code ${status}`;
  const hint = signal === 'SIGKILL' ? ', as happens when memory runs out' : '';
  return `was killed by ${signal} (exit code ${status})${hint}`;
}
