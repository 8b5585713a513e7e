// Starts the pool of threads on which models run.
import { Piscina } from 'piscina';

/** A pool of threads, which keeps the main thread free for gRPC, heartbeats and Ctrl-C. */
export type Threads = Piscina;

/** `file` is the module that each thread loads. */
export function startThreads(file: string, count: number): Threads {
  const threads = new Piscina({
    filename: file,
    // Threads start when work comes, so a resumed or tiny campaign does not pay for all of them.
    minThreads: 0,
    maxThreads: count,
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
