import { MessageChannel } from 'node:worker_threads';
import { type BlockResult, type Built, ModelMistake } from '@episweep/core';
import { Piscina } from 'piscina';
import type { Answer, BuildJob, Job, RunJob, Snapshot } from './thread.js';

/** The threads that simulate, so that the main thread is always free for gRPC and heartbeats. */
export class Pool {
  private readonly piscina: Piscina<Job, Answer>;
  private cpuSecondsReported: number = 0;

  constructor(threadFile: string, threads: number) {
    this.piscina = new Piscina({
      filename: threadFile,
      // Threads start when shards come, so a resumed or tiny campaign does not pay for all of them.
      minThreads: 0,
      maxThreads: threads,
      idleTimeout: Infinity,
      recordTiming: false,
      // A program that uses the library may have been started with flags that suit no thread.
      execArgv: [],
    });
    // A thread that dies with a shard in hand fails that shard. One that dies idle is replaced.
    this.piscina.on('error', () => undefined);
  }

  /** Aborting ends the thread, which is the only way to stop a kernel. */
  async run(
    job: RunJob,
    signal: AbortSignal,
    save?: (snapshot: Snapshot) => void,
  ): Promise<BlockResult[]> {
    if (!save) return valueOf(await this.piscina.run(job, { signal })) as BlockResult[];
    const { port1: ours, port2: port } = new MessageChannel();
    ours.on('message', save);
    try {
      return valueOf(
        await this.piscina.run({ ...job, port }, { signal, transferList: [port] }),
      ) as BlockResult[];
    } finally {
      ours.close();
    }
  }

  /** Several shards may be waiting for it, so no one of them can abort it. */
  async build(job: BuildJob): Promise<Built> {
    return valueOf(await this.piscina.run(job)) as Built;
  }

  /** The whole process's CPU time since the last call. Node 20 cannot tell one thread's. */
  takeCpuSeconds(): number {
    const { user, system } = process.cpuUsage();
    const used = (user + system) / 1e6 - this.cpuSecondsReported;
    this.cpuSecondsReported += used;
    return used;
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}

function valueOf(answer: Answer): BlockResult[] | Built {
  if ('mistake' in answer) throw new ModelMistake(answer.mistake);
  return answer.value;
}
