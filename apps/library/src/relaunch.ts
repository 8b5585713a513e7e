// Starts Node anew with the settings that it needs under `ulimit -v`, which it reads only at its start.
// Without them each WebAssembly memory reserves 10 GB of addresses, and `malloc` 64 MiB for each thread.
import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { constants } from 'node:os';
import { Worker } from 'node:worker_threads';
import { addressLimitBytes } from '@episweep/model';
import { mostArenas } from '@episweep/worker/address-space';

/** WebAssembly then checks each address in its code, and needs no guard regions around its memory. */
const NO_GUARD_REGIONS: string = '--disable-wasm-trap-handler';

/** The variable that holds the id of the process that has started this one anew. */
const LAUNCHER: string = 'EPISWEEP_LAUNCHER';

/** Any other signal ends the launcher, and its child with it. */
const FORWARDED: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'];

/** Runs on a thread of its own, because the main thread may be busy for any time. */
const END_WITH_LAUNCHER: string = `
  const launcher = require('node:worker_threads').workerData;
  setInterval(() => process.ppid === launcher || process.kill(process.pid, 'SIGKILL'), 25);`;

/** Node has `execve` from version 22.15. */
type Execve = (file: string, args: readonly string[], env: NodeJS.ProcessEnv) => never;

/** Makes the present command fit an address limit. Where it starts the command anew, it never returns. */
export async function relaunchIfLimited(): Promise<void> {
  if (followLauncher() || addressLimitBytes() === Infinity) return;
  const args = [...process.execArgv, ...process.argv.slice(1)];
  const { execve } = process as { execve?: Execve };
  execve?.(process.execPath, [process.execPath, NO_GUARD_REGIONS, ...args], environment());

  // Otherwise this process stays, to stand for its child to whoever started it.
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of FORWARDED) process.on(signal, forward);
  const child = launch(args, { stdio: 'inherit' });
  await new Promise((_, reject) => {
    child.on('error', reject).on('exit', (code, signal) => {
      if (!signal) process.exit(code);
      for (const name of FORWARDED) process.off(name, forward);
      process.kill(process.pid, signal);
      // The first process of a container survives that.
      process.exit(128 + constants.signals[signal]);
    });
  });
}

/** Starts a Node that fits the limit. Its script must call `followLauncher`. */
export function launch(args: readonly string[], options: SpawnOptions): ChildProcess {
  return spawn(process.execPath, [NO_GUARD_REGIONS, ...args], { ...options, env: environment() });
}

/** If this process was started anew, makes it end when its launcher does, and returns true. */
export function followLauncher(): boolean {
  const launcher = Number(process.env[LAUNCHER]);
  if (!launcher) return false;
  // The jobs that this process submits may have another limit, or none.
  delete process.env[LAUNCHER];
  delete process.env.MALLOC_ARENA_MAX;
  if (launcher !== process.pid) {
    const resourceLimits = { codeRangeSizeMb: 4, stackSizeMb: 1 };
    new Worker(END_WITH_LAUNCHER, {
      eval: true,
      workerData: launcher,
      execArgv: [],
      env: {},
      resourceLimits,
    }).unref();
  }
  return true;
}

function environment(): NodeJS.ProcessEnv {
  return {
    ...process.env,
    [LAUNCHER]: String(process.pid),
    MALLOC_ARENA_MAX: String(mostArenas()),
  };
}
