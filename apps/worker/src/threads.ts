// Starts the pool of threads on which models run.
import { describeAddressLimit } from '@episweep/model';
import { Piscina } from 'piscina';
import { checkAddressSpace, mostThreads, threadLimits } from './address-space.js';

/** A pool of threads, which keeps the main thread free for gRPC, heartbeats and Ctrl-C. */
export type Threads = Piscina;

/** `file` is the module that each thread loads. Under `ulimit -v`, there may be fewer than `count`. */
export function startThreads(
  file: string,
  count: number,
  warn?: (message: string) => void,
): Threads {
  checkAddressSpace();
  const maxThreads = Math.min(count, mostThreads());
  if (maxThreads < count)
    warn?.(`only ${maxThreads} of ${count} threads are used, to fit ${describeAddressLimit()}`);
  const threads = new Piscina({
    filename: file,
    // Threads start when work comes, so a resumed or tiny campaign does not pay for all of them.
    minThreads: 0,
    maxThreads,
    resourceLimits: threadLimits(),
    idleTimeout: Infinity,
    recordTiming: false,
    // A program that uses the library may have been started with flags that suit no thread.
    execArgv: [],
  });
  // A thread that dies during a job fails that job, and one that dies idle is replaced, so nothing
  // is left to do here.
  threads.on('error', () => undefined);
  return threads;
}
