import { MessageChannel } from 'node:worker_threads';
import { type Built, type SpanResult, type ThreadAnswer, valueOfAnswer } from '@episweep/model';
import { unpackResults } from './packed-results.js';
import type { BuildJob, RunAnswer, RunJob, Snapshot } from './simulation-task.js';
import type { Threads } from './threads.js';

export interface PieceResult {
  readonly results: readonly SpanResult[];
  /** How long the thread took. */
  readonly seconds: number;
}

/** Sends a worker's jobs to its threads. */
export class Pool {
  private cpuSecondsReported: number = 0;
  private childCpuSeconds: number = 0;

  constructor(private readonly threads: Threads) {}

  /**
   * Runs a piece of a shard. Aborting `signal` ends the thread, which is the only way to stop a kernel. `save`
   * is called with each snapshot of a long run.
   */
  async run(
    job: RunJob,
    signal: AbortSignal,
    save?: (snapshot: Snapshot) => void,
  ): Promise<PieceResult> {
    const channel = save && new MessageChannel();
    if (save) channel?.port1.on('message', save);
    const port = channel?.port2;
    try {
      const answer: unknown = await this.threads.run(
        { ...job, port },
        { signal, transferList: port && [port] },
      );
      const { results, seconds, childCpuSeconds } = valueOfAnswer(
        answer as ThreadAnswer<RunAnswer>,
      );
      this.childCpuSeconds += childCpuSeconds;
      return { results: unpackResults(results), seconds };
    } finally {
      channel?.port1.close();
    }
  }

  /** Builds a substrate. This cannot be aborted, because several shards may be waiting for it. */
  async build(job: BuildJob): Promise<Built> {
    return valueOfAnswer((await this.threads.run(job)) as ThreadAnswer<Built>);
  }

  /** The CPU time of the whole process and its children since the last call. Node 20 cannot measure a single thread. */
  takeCpuSeconds(): number {
    const { user, system } = process.cpuUsage();
    const used = (user + system) / 1e6 + this.childCpuSeconds - this.cpuSecondsReported;
    this.cpuSecondsReported += used;
    return used;
  }
}
