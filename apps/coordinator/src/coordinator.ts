import type { FailedBlock, Manifest, Progress, ResultFolder } from '@episweep/store';
import { advanceParts, type StudyLoop, type StudyPart, tablesOf } from '@episweep/study';
import { Compactor } from './compactor.js';
import { deriveTables } from './derive-tables.js';
import { Dispatcher } from './dispatcher.js';
import { sendInput, sendSnapshot } from './downloads.js';
import { type Endpoint, listen, type Listener } from './server.js';
import type { Failure } from './setbacks.js';
import type { ThreadEstimator } from './thread-estimator.js';

/** How often the progress is saved in the result folder. */
const REPORT_MS: number = 1000;

/** The manifest stays small, however many points fail. */
const MOST_SAVED_FAILURES: number = 100;

/** The progress holds this many of the latest warnings. */
const MOST_SAVED_WARNINGS: number = 10;

export interface CoordinatorOptions extends Endpoint {
  readonly study: StudyLoop;
  readonly estimator: ThreadEstimator;
  readonly folder: ResultFolder;
  /** How long a worker may be silent before its shards go to others. */
  readonly leaseMs: number;
  readonly log: (line: string) => void;
  /** Told if the study is about to cost far more than was forecast. */
  readonly warn: (message: string) => void;
  /** The size at which the journal is first compacted while the campaign runs, if not the usual one. */
  readonly compactFromBytes?: number;
}

export interface Outcome {
  readonly manifest: Manifest;
  /** For each point that lacks blocks, the first block that failed on every try. */
  readonly failures: readonly Failure[];
}

export function failedBlockOf({ request, block, error }: Failure): FailedBlock {
  return { point: request.point, block, error };
}

/** Runs one campaign's study with whichever workers come, and writes its tables. */
export class Coordinator {
  private tables: Progress['tables'];
  private warnings: Progress['warnings'];

  private constructor(
    private readonly options: CoordinatorOptions,
    private readonly dispatcher: Dispatcher,
    private readonly listener: Listener,
    private readonly compactor: Compactor,
    /** Aborted with the error, if the campaign cannot go on. */
    private readonly stop: AbortController,
  ) {}

  static async start(options: CoordinatorOptions): Promise<Coordinator> {
    const { study, folder, estimator, log, leaseMs } = options;
    const stop = new AbortController();
    const compactor = new Compactor(study, folder.writer, log, options.compactFromBytes);
    const dispatcher = new Dispatcher({
      campaign: study.campaign,
      writer: folder.writer,
      snapshots: folder.snapshots,
      tryEstimate: (request, result) => estimator.tryEstimate(request, result),
      leaseMs,
      log,
      recorded: () => compactor.compactIfDue(stop.signal),
      stop: (error) => stop.abort(error),
    });
    const listener = await listen(options, {
      work: (call) => dispatcher.accept(call),
      getInput: (call) => sendInput(call, folder.findInput(call.request.sha256)),
      getSnapshot: (call) => void sendSnapshot(call, folder.snapshots),
    }).catch((error: unknown) => {
      dispatcher.close();
      throw error;
    });
    return new Coordinator(options, dispatcher, listener, compactor, stop);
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
    const progress = ofRound && { ...ofRound, tables: this.tables, warnings: this.warnings };
    return progress && kind.partNoun
      ? { ...progress, search: { round, cells, cellsDone, noun: kind.partNoun } }
      : progress;
  }

  /**
   * Stops listening. This is for a coordinator that was started, but whose `run` will not be
   * called.
   */
  close(): Promise<void> {
    this.dispatcher.close();
    return this.listener.close(false);
  }

  /**
   * Computes every round and writes the tables. The server is closed afterwards, also on failure or
   * interruption.
   */
  async run(interruption: AbortSignal): Promise<Outcome> {
    const { study, folder, estimator } = this.options;
    const { dispatcher, compactor, stop } = this;
    const { journal } = folder.writer;
    const { signal } = stop;
    const interrupt = (): void => stop.abort(interruption.reason);
    interruption.addEventListener('abort', interrupt);
    if (interruption.aborted) interrupt();
    const reporter = setInterval(() => {
      try {
        folder.saveProgress(() => this.progress());
      } catch (error) {
        stop.abort(error);
      }
    }, REPORT_MS);
    try {
      await this.playStudy(signal);
      await dispatcher.flush();
      signal.throwIfAborted();
      dispatcher.finishWorkers();
      // Kept replicas are read with pauses, during which their records must stay where they are.
      await compactor.idle();
      signal.throwIfAborted();
      const failures = [...dispatcher.failures.values()];
      const saved = failures.slice(0, MOST_SAVED_FAILURES).map(failedBlockOf);
      const manifest = await folder.replaceTables(
        Object.keys(tablesOf(study.campaign, study.kind)),
        (beforePublish) =>
          journal
            .whileReading(
              deriveTables(
                folder.dir,
                folder.started,
                study.conclude(),
                { journal, estimator },
                {
                  signal,
                  beforePublish,
                  onProgress: (tables) => (this.tables = tables),
                },
              ),
            )
            .then((made) => (saved.length > 0 ? { ...made, failures: saved } : made)),
      );
      if (!manifest.complete && failures.length === 0)
        throw new Error('the journal lacks blocks that were counted as finished');
      clearInterval(reporter);
      await compactor.compactAtEnd(signal);
      return { manifest, failures };
    } catch (error) {
      // A mistake in the model comes before an interruption, because the user must hear of it.
      throw dispatcher.mistake ?? error;
    } finally {
      clearInterval(reporter);
      interruption.removeEventListener('abort', interrupt);
      dispatcher.close();
      stop.abort();
      await Promise.all([compactor.idle(), this.listener.close(dispatcher.hasFinishedWorkers)]);
    }
  }

  private warn(message: string): void {
    this.warnings = [...(this.warnings ?? []), message].slice(-MOST_SAVED_WARNINGS);
    this.options.warn(message);
  }

  /** Has each part of the study computed, round by round, without waiting for the other parts. */
  private async playStudy(signal: AbortSignal): Promise<void> {
    const { study, folder, estimator } = this.options;
    let computed: StudyPart[] = [];
    let partsComputing = 0;
    let wake = (): void => undefined;
    const watch = study.kind.watchCost?.(study.campaign);
    const compute = (part: StudyPart): void => {
      if (part.result) return;
      const warning = watch?.check(part.index, part.rounds, this.dispatcher.pace.factor);
      if (warning) this.warn(warning);
      partsComputing++;
      this.dispatcher.compute(part.round, () => {
        partsComputing--;
        computed.push(part);
        wake();
      });
    };
    signal.addEventListener('abort', () => wake());
    study.openParts.forEach(compute);
    while (partsComputing > 0 || computed.length > 0) {
      signal.throwIfAborted();
      const parts = computed;
      computed = [];
      await (parts.length === 0
        ? new Promise<void>((resolve) => (wake = resolve))
        : folder.writer.journal.whileReading(
            advanceParts(study, parts, estimator, { signal, advanced: compute }),
          ));
    }
  }
}
