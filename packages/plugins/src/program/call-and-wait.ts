// A model simulates without pausing, but to watch a process takes an event loop. So a second thread
// makes the calls, and this one waits for it. Unlike `spawnSync`, that wait ends at once when a shard
// is cancelled, and the second thread then ends too, and with it the program.
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Call, CallResult } from './caller.js';
import type { CallingThreadData } from './calling-thread.js';

/** Every file of the bundle lies directly in dist/. */
const THREAD_FILE: URL = new URL('calling-thread.js', import.meta.url);

const START_MS: number = 120_000;

let link: CallingThreadData | undefined;

export function callAndWait(call: Call): CallResult {
  const { port, isReady } = (link ??= startThread());
  Atomics.store(isReady, 0, 0);
  port.postMessage(call);
  // A wake-up may be left over from the call before.
  while (Atomics.load(isReady, 0) === 0) Atomics.wait(isReady, 0, 0);
  return receiveMessageOnPort(port)?.message as CallResult;
}

function startThread(): CallingThreadData {
  const { port1, port2 } = new MessageChannel();
  const isReady = new Int32Array(new SharedArrayBuffer(4));
  const thread = new Worker(THREAD_FILE, {
    workerData: { port: port2, isReady } satisfies CallingThreadData,
    transferList: [port2],
    execArgv: [],
    // By default a thread reserves 512 MiB of addresses, which counts under `ulimit -v`.
    resourceLimits: { codeRangeSizeMb: 8, stackSizeMb: 1, maxYoungGenerationSizeMb: 8 },
  });
  thread.on('error', () => undefined).unref();
  if (Atomics.wait(isReady, 0, 0, START_MS) === 'timed-out')
    throw new Error('the thread that calls the program did not start');
  return { port: port1, isReady };
}
