// Starts a user's program, call after call, and sees to it that none of its processes outlives this
// thread. A small shell does the starting, because Node takes four times as long to fork. It is given
// only quoted words, so it interprets nothing.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, mkdtempSync, openSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { shellCommand, shellWord } from '@episweep/model';
import { PipeReader } from './pipe-reader.js';

/**
 * Descriptor 3 is a lifeline, on which nothing is sent. It closes when the thread or the process at its
 * other end does, even by SIGKILL. The watcher then kills the shell's descendants as Linux lists them,
 * which finds those that have left the process group, and then the group, which has the orphans.
 */
const WATCHER: string = `
(
  trap '' HUP INT TERM PIPE
  read -r self _ </proc/self/stat
  read -r _ <&3
  end() {
    kill -STOP "$1"
    for list in /proc/"$1"/task/*/children; do
      children=
      read -r children <"$list"
      for child in $children; do [ "$child" = "$self" ] || end "$child"; done
    done
    kill -KILL "$1"
  }
  end $$
  rm -rf "$1"
  kill -KILL 0
) >/dev/null 2>&1 &
exec 3<&-
`;

/** How a call ended. */
export interface Exit {
  /** As a shell gives it: 128 and the signal's number if the program was killed. */
  readonly status: number;
  readonly cpuSeconds: number;
}

export class Launcher {
  /** A private folder, which is removed when the launcher ends. */
  readonly folder: string = mkdtempSync(join(resolve(tmpdir()), 'episweep-calls-'));
  /** The program's standard output and error. Named pipes, unlike Node's own, can be opened as /dev/stdout. */
  readonly outputPath: string = join(this.folder, 'output');
  readonly errors: PipeReader;
  private readonly shell: ChildProcess;
  private readonly answers: AsyncIterator<string, undefined>;
  private readonly closed: Promise<unknown>;
  private cpuSeconds: number = 0;

  /** `onErrors` is given all that the programs print to standard error. */
  constructor(onErrors: (chunk: Buffer) => void) {
    const errorsPath = join(this.folder, 'errors');
    execFileSync('mkfifo', [this.outputPath, errorsPath]);
    this.errors = new PipeReader(errorsPath, onErrors, 0);
    const errors = openSync(errorsPath, constants.O_WRONLY);
    // In a session of its own, the program gets no Ctrl-C, to which it might answer with half a result.
    this.shell = spawn('/bin/sh', ['-s', this.folder], {
      stdio: ['pipe', 'pipe', errors, 'pipe'],
      detached: true,
      // Each core has a call of its own.
      env: { OMP_NUM_THREADS: '1', ...process.env },
    });
    closeSync(errors);
    this.closed = once(this.shell, 'close').catch(() => undefined);
    for (const stream of this.shell.stdio) stream?.on('error', () => undefined);
    (this.shell.stdio[3] as Readable).resume();
    this.answers = createInterface(this.shell.stdout as Readable)[Symbol.asyncIterator]();
    this.shell.stdin?.write(WATCHER);
  }

  /** Runs a command whose first word is an absolute path. Undefined if the launcher ends first. */
  async run(folder: string, words: readonly string[]): Promise<Exit | undefined> {
    this.shell.stdin?.write(
      `cd ${shellWord(folder)} && ${shellCommand(words)} </dev/null >${shellWord(this.outputPath)}; echo $?; times\n`,
    );
    const nextLine = async (): Promise<string | undefined> => (await this.answers.next()).value;
    // `times` prints the shell's own CPU time, and then the total of its children.
    const [status, , times] = [await nextLine(), await nextLine(), await nextLine()];
    if (times === undefined) return undefined;
    const before = this.cpuSeconds;
    this.cpuSeconds = 0;
    for (const [, minutes, seconds] of times.matchAll(/(\d+)m([\d.,]+)s/g))
      this.cpuSeconds += 60 * Number(minutes) + Number(seconds.replace(',', '.'));
    return { status: Number(status), cpuSeconds: this.cpuSeconds - before };
  }

  /** Kills all that was started, and reads its standard error to the end. */
  async end(): Promise<void> {
    (this.shell.stdio[3] as Writable).end();
    this.shell.stdin?.end();
    await this.closed;
    await this.errors.finish();
  }
}
