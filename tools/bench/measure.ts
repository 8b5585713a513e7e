// What the benchmarks share: measuring a process, compiling a baseline in C, and the rows of their
// tables.
import { execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const ROOT: string = fileURLToPath(new URL('../..', import.meta.url));
export const EPISWEEP: string = join(ROOT, 'dist', 'episweep.js');

/** A line of the benchmark's table. */
export interface Measurement {
  readonly name: string;
  readonly value: string;
  readonly target?: { readonly text: string; readonly met: boolean };
}

export function under(name: string, value: number, unit: string, limit: number): Measurement {
  return {
    name,
    value: `${Number(value.toPrecision(3))} ${unit}`,
    target: { text: `under ${limit}`, met: value < limit },
  };
}

/** A benchmark, which is given a scratch folder to work in. */
export type Benchmark = (dir: string) => Promise<Measurement[]>;

export interface Usage {
  readonly stdout: string;
  readonly wallSeconds: number;
  /** Of the whole process, all threads included. */
  readonly cpuSeconds: number;
  readonly peakMb: number;
}

/**
 * Loaded into the measured process, to report on descriptor 3 as it exits. On Linux, maxRSS starts at
 * the parent's size, so the peak is read from /proc there.
 */
const PROBE: string = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync, writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => {
    const usage = process.resourceUsage();
    if (existsSync('/proc/self/status'))
      usage.maxRSS = parseInt(readFileSync('/proc/self/status', 'latin1').split('VmHWM:')[1]);
    writeSync(3, JSON.stringify(usage));
  });
`)}`;

/** Linux counts a process's CPU time in these. */
const TICKS_PER_SECOND: number = 100;

export interface MeasuredProcess {
  /** Rejects unless the process succeeds. */
  readonly usage: Promise<Usage>;
  /** The CPU time so far. This needs Linux. */
  cpuSeconds(): number;
  kill(): void;
}

/** Starts Node with these arguments. */
export function startNode(cwd: string, ...args: string[]): MeasuredProcess {
  const startMs = performance.now();
  const child = spawn(process.execPath, ['--import', PROBE, ...args], {
    cwd,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const exited = new Promise((resolve) => child.on('close', resolve));
  const outputs = Promise.all([1, 2, 3].map((fd) => text(child.stdio[fd] as Readable)));
  const usage = outputs.then(async ([stdout, stderr, report]) => {
    if ((await exited) !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr}`);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(report) as NodeJS.ResourceUsage;
    return {
      stdout,
      wallSeconds: (performance.now() - startMs) / 1000,
      cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
      peakMb: (maxRSS * 1024) / 1e6,
    };
  });
  // The caller may kill the process, and ask for its usage only later.
  usage.catch(() => undefined);
  return {
    usage,
    cpuSeconds() {
      const fields = readFileSync(`/proc/${child.pid}/stat`, 'latin1').split(') ')[1].split(' ');
      return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
    },
    kill: () => void child.kill('SIGKILL'),
  };
}

/** Runs Node with these arguments, and throws unless it succeeds. */
export function measureNode(cwd: string, ...args: string[]): Promise<Usage> {
  return startNode(cwd, ...args).usage;
}

export function measureEpisweep(cwd: string, ...args: string[]): Promise<Usage> {
  return measureNode(cwd, EPISWEEP, ...args);
}

export async function readTable(dir: string, table: string): Promise<Record<string, number>[]> {
  const { stdout } = await measureEpisweep(dir, 'show', '.', table, '--format', 'json');
  return JSON.parse(stdout) as Record<string, number>[];
}

/** Compiles a baseline in this folder with `$CC`, and returns the program's path. */
export function compileBaseline(name: string, dir: string): string {
  const program = join(dir, name);
  const source = fileURLToPath(new URL(`${name}.c`, import.meta.url));
  execFileSync(process.env.CC ?? 'cc', ['-O3', '-o', program, source, '-lm'], { stdio: 'inherit' });
  return program;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
