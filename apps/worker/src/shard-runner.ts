// Runs the shards that a coordinator assigns to this worker. A shard is some seconds of
// simulation. Its points may share a substrate, a costly thing such as a network, which is built
// once and cached.
import { setMaxListeners } from 'node:events';
import {
  type Built,
  canonical,
  type Catalogue,
  messageOf,
  type Model,
  modelFrom,
  ModelMistake,
  type Values,
} from '@episweep/model';
import {
  type Assignment,
  CHUNK_BYTES,
  type GetInputResponse,
  type GetSnapshotResponse,
  type RunningPoint,
  toChunks,
  type Welcome,
  type WorkRequest,
} from '@episweep/protocol';
import type { Cache } from './cache.js';
import { countGarbage } from './garbage.js';
import type { InputCache } from './inputs.js';
import { checkMemory } from './machine.js';
import { joinPieces, keepOrdersOf, piecesOf, spansOf } from './pieces.js';
import type { Pool } from './pool.js';
import type { BuildJob, Snapshot } from './simulation-task.js';

/** What a worker keeps from one connection to the next. */
export interface WorkerResources {
  readonly catalogue: Catalogue;
  readonly memoryBytes: number;
  readonly pool: Pool;
  readonly inputs: InputCache;
  readonly substrates: Cache<Built>;
}

/** The calls that a worker can make to its coordinator. */
export interface CoordinatorLink {
  send(message: WorkRequest['message']): void;
  input(sha256: string): AsyncIterable<GetInputResponse>;
  snapshot(name: string): AsyncIterable<GetSnapshotResponse>;
}

/**
 * Runs the shards that are assigned over one connection, and sends back their results or errors.
 */
export class ShardRunner {
  private readonly running: Map<number, { job: AbortController; runningPoint: Int32Array }> =
    new Map();
  /** The model is made only once, because a connection serves a single campaign. */
  private model: Model | undefined;

  constructor(
    private readonly resources: WorkerResources,
    private readonly link: CoordinatorLink,
  ) {}

  /**
   * An error in the shard itself is reported to the coordinator. A fault of the worker or of its
   * connection is thrown.
   */
  async run(assignment: Assignment, { model: name, definition, seed }: Welcome): Promise<void> {
    const { resources, link } = this;
    const { shardId } = assignment;
    checkMemory(
      assignment.inputs.reduce((sum, { bytes }) => sum + bytes, assignment.memoryBytes),
      resources.memoryBytes,
    );
    const job = new AbortController();
    // Each piece adds a listener.
    setMaxListeners(0, job.signal);
    const runningPoint = new Int32Array(new SharedArrayBuffer(4));
    this.running.set(shardId, { job, runningPoint });
    const inputs = await resources.inputs.get(assignment.inputs, (sha256) => link.input(sha256));
    const saved = await this.fetchSnapshot(assignment.snapshot);
    try {
      const model = (this.model ??= modelFrom(resources.catalogue, { name, definition }));
      const common = { model: { name, definition, module: model.module }, seed, inputs };
      const points = assignment.points.map((json) => JSON.parse(json) as Values);
      const keep = keepOrdersOf(assignment);
      const built = await this.substrateFor(model, { ...common, point: points[0] });
      const pieces = await Promise.all(
        piecesOf(assignment).map((spans) =>
          resources.pool.run(
            { ...common, points, spans, keep, built, saved, runningPoint },
            job.signal,
            model.isLongRun ? (snapshot) => this.sendSnapshot(shardId, snapshot) : undefined,
          ),
        ),
      );
      if (job.signal.aborted) return;
      const chunks = toChunks(
        shardId,
        joinPieces(
          model,
          points,
          spansOf(assignment),
          pieces.flatMap(({ results }) => results),
        ),
        resources.pool.takeCpuSeconds(),
        pieces.reduce((sum, { seconds }) => sum + seconds, 0),
      );
      for (const value of chunks) link.send({ $case: 'result', value });
    } catch (error) {
      if (job.signal.aborted) return;
      // The other pieces are of no use now.
      job.abort();
      link.send({
        $case: 'failure',
        value: { shardId, error: messageOf(error), isMistake: error instanceof ModelMistake },
      });
    } finally {
      if (this.running.get(shardId)?.job === job) this.running.delete(shardId);
    }
  }

  runningPoints(): RunningPoint[] {
    // A thread counts its points from 1, so that 0 can mean that it has named none yet.
    return Array.from(this.running, ([shardId, { runningPoint }]) => ({
      shardId,
      point: runningPoint[0] - 1,
    })).filter(({ point }) => point >= 0);
  }

  cancel(shardId: number): void {
    this.running.get(shardId)?.job.abort();
  }

  cancelAll(): void {
    for (const { job } of this.running.values()) job.abort();
  }

  private async substrateFor(
    { substrate, sha256 }: Model,
    job: BuildJob,
  ): Promise<Built | undefined> {
    const key = substrate?.build && substrate.key(job.point);
    if (!key) return undefined;
    const { bytes } = substrate.cost(job.point);
    return this.resources.substrates.get(`${job.seed} ${sha256} ${canonical(key)}`, bytes, () => {
      // Deferred, so that the cache has already dropped older substrates when the collector runs.
      setImmediate(countGarbage, bytes);
      return this.resources.pool.build(job);
    });
  }

  private async fetchSnapshot(name: string): Promise<Uint8Array | undefined> {
    const chunks: Buffer[] = [];
    if (name) for await (const { chunk } of this.link.snapshot(name)) chunks.push(chunk);
    return chunks.length > 0 ? Buffer.concat(chunks) : undefined;
  }

  private sendSnapshot(shardId: number, { fraction, state: bytes }: Snapshot): void {
    const all = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let start = 0; start < all.length; start += CHUNK_BYTES) {
      const end = start + CHUNK_BYTES;
      const value = { shardId, fraction, state: all.subarray(start, end), last: end >= all.length };
      this.link.send({ $case: 'snapshot', value });
    }
  }
}
