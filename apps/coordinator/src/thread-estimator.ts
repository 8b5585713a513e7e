// Makes a campaign's estimates on threads, so that the lock, heartbeats and Ctrl-C never wait for a model.
// Slow estimates are saved as they are made, and those of an earlier coordinator are not made again.
import { setMaxListeners } from 'node:events';
import { type Campaign, modelSourceOf } from '@episweep/campaign';
import {
  type ModelSource,
  type SpanResult,
  type Tally,
  tallyBytesOf,
  type ThreadAnswer,
  valueOfAnswer,
  type Values,
} from '@episweep/model';
import type { Journal } from '@episweep/store';
import {
  type BlockRequest,
  type EstimateOptions,
  type Estimator,
  LocalEstimator,
  type PointEstimate,
  type Round,
} from '@episweep/study';
import { estimateName, EstimateSaver, type PointToEstimate } from './estimate-saver.js';
import type { ArgumentsOf, EstimationJob, Tasks } from './estimation-task.js';
import type { SavedEstimates } from './saved-estimates.js';

/**
 * Tallies up to this size are estimated on the main thread: for a built-in model, that takes about
 * as long as sending them to another.
 */
export const SMALL_BYTES: number = 256 * 1024;

/** A batch for a thread ends at so many points, or at so many bytes of one block of each. */
const MOST_POINTS: number = 256;
const MOST_BYTES: number = 4 * 1024 * 1024;

/**
 * When there are few points, they are cut into about this many batches for each thread, so that all
 * threads finish together.
 */
const BATCHES_PER_THREAD: number = 8;

/** A pool of threads whose module exports `estimationTask` under the name `estimate`. */
export interface EstimationThreads {
  readonly maxThreads: number;
  run(job: EstimationJob, options: { name: 'estimate' }): Promise<unknown>;
}

type Estimated = PointEstimate | undefined;

export class ThreadEstimator implements Estimator {
  private readonly local: LocalEstimator;
  private readonly source: ModelSource;

  /**
   * Aborting `signal` ends any wait for a thread. It does not end the threads, which the caller
   * owns.
   */
  constructor(
    private readonly campaign: Campaign,
    private readonly journal: Journal,
    private readonly saved: SavedEstimates,
    private readonly threads: EstimationThreads,
    private readonly signal: AbortSignal,
  ) {
    this.local = new LocalEstimator(campaign, journal);
    this.source = modelSourceOf(campaign);
    // Each running batch adds a listener to the signal.
    setMaxListeners(0, signal);
  }

  /** Keeps each thread two batches ahead of the caller. */
  async *estimates(points: Round, options: EstimateOptions): AsyncGenerator<Estimated, void> {
    const ahead: Promise<Iterable<Estimated>>[] = [];
    for (const { batch, isSmall } of this.batchesOf(points)) {
      ahead.push(
        isSmall ? Promise.resolve(this.inPlace(batch, options)) : this.onThread(batch, options),
      );
      // The caller may stop before it gets to a batch that has failed.
      ahead.at(-1)?.catch(() => undefined);
      if (ahead.length >= 2 * this.threads.maxThreads) yield* (await ahead.shift()) ?? [];
    }
    for (const batch of ahead) yield* await batch;
  }

  resultOf(computation: BlockRequest): Tally | undefined {
    return this.local.resultOf(computation);
  }

  buildsAtRandom(parameters: Values): Promise<boolean> {
    const inputs = this.campaign.inputs.map(({ sha256, path }) => ({ sha256, path }));
    return this.run('buildsAtRandom', parameters, inputs);
  }

  /** Throws a `ModelMistake` if a user's `estimate` is unsound on the first result. */
  async tryEstimate(request: BlockRequest, { tally, count }: SpanResult): Promise<void> {
    const replicasPerBlock = count * request.replicasPerBlock;
    const point = { ...this.local.blocksOf(request), replicasPerBlock };
    // The point's computations (results that are computed once) may not be finished yet, and a
    // correct `estimate` may fail without them.
    if (!this.source.module || point.computations.length > 0) return;
    await this.run('tryEstimate', point, tally, this.campaign.spec.analysis);
  }

  private *batchesOf(points: Round): Generator<{ batch: Round; isSmall: boolean }, void> {
    const { model, spec } = this.campaign;
    // A user's code may take long on any amount of data. So may an analysis, unless workers do its
    // work as a computation of the same name.
    const isAnalysed = Object.keys(spec.analysis).some((key) => !model.computations?.[key]);
    const mayBeSlow = Boolean(model.module ?? (model.analyse && isAnalysed));
    const mostPoints = Math.min(
      MOST_POINTS,
      Math.ceil(points.length / this.threads.maxThreads / BATCHES_PER_THREAD),
    );
    let [batch, bytes, isSmall] = [[] as BlockRequest[], 0, true];
    for (const request of points) {
      const blockBytes = tallyBytesOf(model, request.parameters);
      const isPointSmall = !mayBeSlow && blockBytes * request.blocks <= SMALL_BYTES;
      if (
        batch.length > 0 &&
        (isPointSmall !== isSmall || batch.length === mostPoints || bytes + blockBytes > MOST_BYTES)
      ) {
        yield { batch, isSmall };
        [batch, bytes] = [[], 0];
      }
      batch.push(request);
      [bytes, isSmall] = [bytes + blockBytes, isPointSmall];
    }
    if (batch.length > 0) yield { batch, isSmall };
  }

  private withSaved(request: BlockRequest, options: EstimateOptions): PointToEstimate {
    const { journal, saved } = this;
    const point = this.local.blocksOf(request);
    const { parameters, key, blocks, replicasPerBlock, computations } = point;
    const isFinished =
      journal.count(key, blocks) === blocks &&
      computations.every((computation) => journal.count(computation.key, 1) === 1);
    const parts =
      isFinished && !saved.isEmpty
        ? saved.read(estimateName(saved.file, point, options))
        : undefined;
    return { parameters, key, blocks, replicasPerBlock, computations, isFinished, saved: parts };
  }

  private *inPlace(batch: Round, options: EstimateOptions): Generator<Estimated, void> {
    const saver = new EstimateSaver(this.campaign.model, this.saved.file, this.journal, options);
    yield* saver.estimates(batch.map((request) => this.withSaved(request, options)));
  }

  private onThread(batch: Round, options: EstimateOptions): Promise<Estimated[]> {
    const points = batch.map((request) => this.withSaved(request, options));
    const excerpt = this.journal.excerpt(
      points.flatMap((point) => [
        point,
        ...point.computations.map(({ key }) => ({ key, blocks: 1 })),
      ]),
    );
    return this.run('estimate', points, excerpt, options, this.saved.file);
  }

  private async run<Name extends keyof Tasks>(
    task: Name,
    ...given: ArgumentsOf<Name>
  ): Promise<ReturnType<Tasks[Name]>> {
    const { signal } = this;
    signal.throwIfAborted();
    let abort = (): void => undefined;
    const answer = await new Promise((resolve, reject) => {
      abort = (): void => reject(signal.reason as Error);
      signal.addEventListener('abort', abort);
      this.threads
        .run({ model: this.source, task, given }, { name: 'estimate' })
        .then(resolve, reject);
    }).finally(() => signal.removeEventListener('abort', abort));
    return valueOfAnswer(answer as ThreadAnswer<ReturnType<Tasks[Name]>>);
  }
}
