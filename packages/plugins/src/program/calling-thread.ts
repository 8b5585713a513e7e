// The module of the thread that makes the calls for call-and-wait.ts.
import { type MessagePort, workerData } from 'node:worker_threads';
import { messageOf } from '@episweep/model';
import { type Call, Caller, type CallResult } from './caller.js';

export interface CallingThreadData {
  readonly port: MessagePort;
  /** In shared memory: set to 1 when the thread has started, and whenever it has posted a result. */
  readonly isReady: Int32Array;
}

const { port, isReady } = workerData as CallingThreadData;
const caller: Caller = new Caller();

function wake(): void {
  Atomics.store(isReady, 0, 1);
  Atomics.notify(isReady, 0);
}

function answer(result: CallResult): void {
  port.postMessage(
    result,
    'printed' in result ? [result.printed.values.buffer as ArrayBuffer] : [],
  );
  wake();
}

port.on('message', (call: Call) => {
  caller.call(call).then(answer, async (error: unknown) => {
    await caller.end();
    answer({ fault: `could not be called: ${messageOf(error)}`, errors: '' });
  });
});
wake();
