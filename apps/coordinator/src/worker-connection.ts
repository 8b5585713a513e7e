import { type Campaign, inputKeys, modelSourceOf } from '@episweep/campaign';
import { type Model, ModelMistake } from '@episweep/model';
import {
  type Assignment,
  type Hello,
  PROTOCOL_VERSION,
  type ResultChunk,
  type SnapshotChunk,
  type WorkRequest,
  type WorkResponse,
} from '@episweep/protocol';
import { type ServerDuplexStream, status } from '@grpc/grpc-js';
import { ResultAssembler, type ShardResults, WrongResult } from './result-assembler.js';
import type { SnapshotAssembler } from './snapshot-assembler.js';
import { WorkerState, type Task } from './worker-state.js';

const MOST_ERROR_CHARACTERS: number = 8000;

const MOST_NAME_CHARACTERS: number = 100;

const HASH_DIGITS_SHOWN: number = 12;

export type WorkCall = ServerDuplexStream<WorkRequest, WorkResponse>;

/** The CPU time that a worker has used since its last result, and the time of this shard's threads. */
export type ShardTimes = Pick<ResultChunk, 'cpuSeconds' | 'threadSeconds'>;

/**
 * The side of the coordinator that a connection talks to. It holds the settings, and is told what
 * the worker does.
 */
export interface ConnectionOwner {
  readonly campaign: Campaign;
  readonly heartbeatMs: number;
  readonly snapshotAssembler: SnapshotAssembler<WorkerState>;
  joined(worker: WorkerState): void;
  heard(worker: WorkerState): void;
  delivered(worker: WorkerState, task: Task, results: ShardResults, times: ShardTimes): void;
  /** The name of the latest snapshot of a task's shard, if there is one. */
  snapshotOf(task: Task): string | undefined;
  saved(task: Task, fraction: number, state: Buffer): void;
  failed(worker: WorkerState, task: Task, error: string): void;
  foundMistake(mistake: ModelMistake): void;
  /** The worker has said goodbye, with the error that ended it if there was one, or was sent away. */
  left(worker: WorkerState, error: string): void;
  /** The connection has ended without a goodbye. */
  lost(worker: WorkerState): void;
  refused(name: string, reason: string): void;
}

/** One worker's `Work` stream: turns its messages into events, and decisions into messages. */
export class WorkerConnection {
  private worker: WorkerState | undefined;
  private isClosed: boolean = false;
  /** Set once it is known that the worker does not end by being killed. */
  private farewell: { readonly error: string } | undefined;
  private readonly partialResults: Map<number, ResultAssembler> = new Map();

  constructor(
    readonly call: WorkCall,
    private readonly owner: ConnectionOwner,
  ) {
    call.on('data', (request: WorkRequest) => this.receive(request));
    call.on('end', () => this.end());
    call.on('cancelled', () => this.leave());
    call.on('error', () => this.leave());
  }

  finish(complete: boolean): void {
    this.farewell = { error: '' };
    this.send({ $case: 'finish', value: { complete } });
    this.end();
  }

  private receive({ message }: WorkRequest): void {
    const { worker } = this;
    if (this.isClosed) return;
    if (!worker) {
      if (message?.$case === 'hello') this.receiveHello(message.value);
      else this.refuse('a worker', status.INVALID_ARGUMENT, 'it did not begin with Hello');
      return;
    }
    this.owner.heard(worker);
    if (!message || message.$case === 'hello') return;
    if (message.$case === 'heartbeat') {
      for (const { shardId, point } of message.value.running) {
        const task = worker.held.get(shardId);
        if (task) task.runningPoint = task.shard.requests.at(point);
      }
      return;
    }
    if (message.$case === 'goodbye') {
      this.farewell = { error: printable(message.value.error, MOST_ERROR_CHARACTERS) };
      return this.end();
    }
    if (message.$case === 'snapshot') return this.receiveSnapshot(worker, message.value);
    // The task may be gone: another worker finished it, and this answer was sent before the
    // cancellation arrived.
    const task = worker.held.get(message.value.shardId);
    if (!task) return;
    if (message.$case === 'result') return this.receiveResult(worker, task, message.value);
    this.partialResults.delete(task.id);
    const error = printable(message.value.error, MOST_ERROR_CHARACTERS);
    if (message.value.isMistake) this.owner.foundMistake(new ModelMistake(error));
    else this.owner.failed(worker, task, error);
  }

  private receiveHello(hello: Hello): void {
    const { campaign, heartbeatMs } = this.owner;
    const { model, spec } = campaign;
    const name = printable(hello.name, MOST_NAME_CHARACTERS).replaceAll('\n', ' ');
    const mismatch = findMismatch(hello, model);
    if (mismatch) return this.refuse(name, status.FAILED_PRECONDITION, mismatch);
    const { threads, memoryBytes, takesSpans, instance } = hello;
    const { definition } = modelSourceOf(campaign);
    this.send({
      $case: 'welcome',
      value: { model: model.name, seed: spec.seed, heartbeatMs, definition },
    });
    this.worker = new WorkerState(
      { name, threads, memoryBytes, takesSpans, instance },
      {
        assign: (task, pieces) =>
          this.send({
            $case: 'assignment',
            value: {
              ...assignmentOf(task, campaign),
              pieces,
              snapshot: this.owner.snapshotOf(task) ?? '',
            },
          }),
        cancel: ({ id }) => {
          this.partialResults.delete(id);
          this.send({ $case: 'cancellation', value: { shardId: id } });
        },
      },
    );
    this.owner.joined(this.worker);
  }

  private receiveResult(worker: WorkerState, task: Task, chunk: ResultChunk): void {
    const assembler =
      this.partialResults.get(task.id) ??
      new ResultAssembler(this.owner.campaign.model, task.shard);
    this.partialResults.set(task.id, assembler);
    try {
      assembler.add(chunk.arrow);
      if (!chunk.last) return;
      this.partialResults.delete(task.id);
      const [cpuSeconds, threadSeconds] = [chunk.cpuSeconds, chunk.threadSeconds].map((seconds) =>
        Number.isFinite(seconds) ? Math.max(0, seconds) : 0,
      );
      this.owner.delivered(worker, task, assembler.finish(), { cpuSeconds, threadSeconds });
    } catch (error) {
      if (!(error instanceof WrongResult)) throw error;
      const reason = `its result is not the shard that was asked for: ${error.message}`;
      this.refuse(worker.traits.name, status.INVALID_ARGUMENT, reason);
    }
  }

  /** A worker sends the chunks of one snapshot together. */
  private receiveSnapshot(
    worker: WorkerState,
    { shardId, state, last, fraction }: SnapshotChunk,
  ): void {
    if (!this.owner.campaign.model.isLongRun || !(fraction <= 1))
      return this.refuse(
        worker.traits.name,
        status.INVALID_ARGUMENT,
        'its snapshot cannot be of this shard',
      );
    const whole = this.owner.snapshotAssembler.add(worker, state, last, worker.traits.memoryBytes);
    const task = worker.held.get(shardId);
    if (whole && task) this.owner.saved(task, fraction, whole);
  }

  private refuse(name: string, code: status, details: string): void {
    this.owner.refused(name, details);
    this.farewell = { error: '' };
    this.call.emit('error', { code, details });
  }

  private send(message: WorkResponse['message']): void {
    if (!this.isClosed) this.call.write({ message });
  }

  private end(): void {
    if (!this.isClosed) this.call.end();
    this.leave();
  }

  private leave(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    if (!this.worker) return;
    if (this.farewell) this.owner.left(this.worker, this.farewell.error);
    else this.owner.lost(this.worker);
  }
}

function assignmentOf(
  { id, shard }: Task,
  { model, inputs }: Campaign,
): Omit<Assignment, 'pieces' | 'snapshot'> {
  const inputHashes = new Set(
    inputKeys(model).flatMap((name) => shard.requests.map(({ parameters }) => parameters[name])),
  );
  return {
    shardId: id,
    points: shard.requests.map(({ parameters }) => JSON.stringify(parameters)),
    ...(shard.isConsecutive
      ? { firstBlock: shard.spans[0].block, blockCount: shard.blockCount, spans: [] }
      : { firstBlock: 0, blockCount: 0, spans: [...shard.spans] }),
    keep: shard.requests.flatMap(({ kept }, point) =>
      kept.map(({ kind, blocks, perBlock }) => ({ point, kind, blocks, perBlock })),
    ),
    memoryBytes: Math.ceil(shard.bytes),
    inputs: inputs.filter(({ sha256 }) => inputHashes.has(sha256)),
  };
}

function findMismatch(
  { protocolVersion, modelVersions, moduleSha256 }: Hello,
  model: Model,
): string | undefined {
  const advice = 'Install the same episweep on both.';
  if (protocolVersion !== PROTOCOL_VERSION) {
    return `the worker speaks protocol version ${protocolVersion} and the coordinator version ${PROTOCOL_VERSION}. ${advice}`;
  }
  if (model.module && moduleSha256 !== model.sha256) {
    const found = moduleSha256
      ? `the hash ${printable(moduleSha256, HASH_DIGITS_SHOWN)}`
      : 'not been loaded';
    return `the worker's copy of ${model.name} has ${found}, and the coordinator's has the hash ${model.sha256?.slice(0, HASH_DIGITS_SHOWN)}. Give the worker the same files, with --model.`;
  }
  if (!Object.hasOwn(modelVersions, model.name)) {
    return `the worker does not have the model ${model.name}. ${advice}`;
  }
  if (modelVersions[model.name] === model.version) return undefined;
  return `the worker has ${model.name} version ${modelVersions[model.name]} and the coordinator version ${model.version}. ${advice}`;
}

/**
 * Shortens a worker's text and removes control characters, because it ends up in terminals and
 * logs.
 */
function printable(text: string, limit: number): string {
  return text.slice(0, limit).replace(/[^\P{Cc}\n]/gu, ' ');
}
