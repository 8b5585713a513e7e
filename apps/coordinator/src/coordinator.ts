import type { Manifest, Progress, ResultFolder } from '@episweep/store';
import { advanceStudy, type StudyLoop, tablesOf } from '@episweep/study';
import { deriveTables } from './derive-tables.js';
import { Dispatcher } from './dispatcher.js';
import { sendInput, sendSnapshot } from './downloads.js';
import type { FailedShard } from './scheduler.js';
import { type Endpoint, listen, type Listener } from './server.js';
import type { ThreadEstimator } from './thread-estimator.js';

/** How often the progress is saved in the result folder. */
const REPORT_MS: number = 1000;

export interface CoordinatorOptions extends Endpoint {
  readonly study: StudyLoop;
  readonly estimator: ThreadEstimator;
  readonly folder: ResultFolder;
  /** How long a worker may be silent before its shards go to others. */
  readonly leaseMs: number;
  readonly log: (line: string) => void;
}

export interface Outcome {
  readonly manifest: Manifest;
  /** The first few of the shards that failed on every try. */
  readonly failures: readonly FailedShard[];
  readonly failureCount: number;
}

/** Runs one campaign's study with whichever workers come, and writes its tables. */
export class Coordinator {
  private tables: Progress['tables'];

  private constructor(
    private readonly options: CoordinatorOptions,
    private readonly dispatcher: Dispatcher,
    private readonly listener: Listener,
  ) {}

  static async start(options: CoordinatorOptions): Promise<Coordinator> {
    const { study, folder, estimator, log, leaseMs } = options;
    const dispatcher = new Dispatcher({
      campaign: study.campaign,
      writer: folder.writer,
      snapshots: folder.snapshots,
      tryEstimate: (request, tally) => estimator.tryEstimate(request, tally),
      leaseMs,
      log,
    });
    const listener = await listen(options, {
      work: (call) => dispatcher.accept(call),
      getInput: (call) => sendInput(call, folder.findInput(call.request.sha256)),
      getSnapshot: (call) => void sendSnapshot(call, folder.snapshots),
    });
    return new Coordinator(options, dispatcher, listener);
  }

  get port(): number {
    return this.listener.port;
  }

  /** False while only the coordinator has work to do, as when it writes the tables. */
  get needsWorkers(): boolean {
    const progress = this.dispatcher.hasFinishedWorkers ? undefined : this.dispatcher.progress();
    return progress !== undefined && progress.blocksDone < progress.blocks;
  }

  progress(): Progress | undefined {
    const { kind, roundNumber: round, partCount: cells, partsDone: cellsDone } = this.options.study;
    const ofRound = this.dispatcher.progress();
    const progress = ofRound && { ...ofRound, tables: this.tables };
    return progress && kind.partNoun
      ? { ...progress, search: { round, cells, cellsDone } }
      : progress;
  }

  /**
   * Stops listening. This is for a coordinator that was started, but whose `run` will not be
   * called.
   */
  close(): Promise<void> {
    return this.listener.close(false);
  }

  /**
   * Computes every round and writes the tables. The server is closed afterwards, also on failure or
   * interruption.
   */
  async run(interruption: AbortSignal): Promise<Outcome> {
    const { study, folder, estimator } = this.options;
    const { dispatcher } = this;
    const lockLost = new AbortController();
    const signal = AbortSignal.any([interruption, lockLost.signal]);
    const reporter = setInterval(() => {
      try {
        const progress = this.progress();
        if (progress) folder.saveProgress(progress);
      } catch (error) {
        lockLost.abort(error);
      }
    }, REPORT_MS);
    try {
      while (study.round.length > 0) {
        await dispatcher.compute(study.round, signal);
        await advanceStudy(study, estimator, signal);
      }
      dispatcher.finishWorkers();
      const source = { journal: folder.writer.journal, estimator };
      const manifest = await folder.replaceTables(
        Object.keys(tablesOf(study.campaign, study.kind)),
        (beforePublish) =>
          deriveTables(folder.dir, folder.started, study.conclude(), source, {
            signal,
            beforePublish,
            onProgress: (tables) => (this.tables = tables),
          }),
      );
      return { manifest, failures: dispatcher.failures, failureCount: dispatcher.failureCount };
    } finally {
      clearInterval(reporter);
      await this.listener.close(dispatcher.hasFinishedWorkers);
    }
  }
}
