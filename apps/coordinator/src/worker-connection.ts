import { type Campaign, fileParameters, modelSourceOf } from '@episweep/campaign';
import { type BlockResult, type Model, ModelMistake } from '@episweep/model';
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
import { Delivery, WrongResult } from './delivery.js';
import type { Intake } from './intake.js';
import { Member, type Task } from './scheduler.js';

export type WorkCall = ServerDuplexStream<WorkRequest, WorkResponse>;

/** What a visit needs to know, and whom it tells of what the worker does. */
export interface Host {
  readonly campaign: Campaign;
  readonly heartbeatMs: number;
  readonly intake: Intake<Member>;
  joined(member: Member): void;
  heard(member: Member): void;
  delivered(member: Member, task: Task, results: BlockResult[], cpuSeconds: number): void;
  /** The name of the state that a long run saved last, if it has. */
  snapshotOf(task: Task): string | undefined;
  saved(task: Task, fraction: number, state: Buffer): void;
  failed(member: Member, task: Task, error: string): void;
  foundMistake(mistake: ModelMistake): void;
  left(member: Member): void;
  refused(name: string, reason: string): void;
}

/** One worker's `Work` stream: turns its messages into events, and decisions into messages. */
export class WorkerConnection {
  private member: Member | undefined;
  private over: boolean = false;
  private readonly deliveries: Map<number, Delivery> = new Map();

  constructor(
    readonly call: WorkCall,
    private readonly host: Host,
  ) {
    call.on('data', (request: WorkRequest) => this.receive(request));
    call.on('end', () => this.end());
    call.on('cancelled', () => this.leave());
    call.on('error', () => this.leave());
  }

  finish(complete: boolean): void {
    this.send({ $case: 'finish', value: { complete } });
    this.end();
  }

  private receive({ message }: WorkRequest): void {
    const { member } = this;
    if (this.over) return;
    if (!member) {
      if (message?.$case === 'hello') this.greet(message.value);
      else this.refuse('a worker', status.INVALID_ARGUMENT, 'it did not begin with Hello');
      return;
    }
    this.host.heard(member);
    if (!message || message.$case === 'hello') return;
    if (message.$case === 'heartbeat') {
      for (const { shardId, point } of message.value.running) {
        const task = member.held.get(shardId);
        if (task) task.runningPoint = task.shard.requests.at(point);
      }
      return;
    }
    if (message.$case === 'snapshot') return this.gather(member, message.value);
    // Not in hand: another worker was faster, and the cancellation crossed this answer.
    const task = member.held.get(message.value.shardId);
    if (!task) return;
    if (message.$case === 'result') return this.collect(member, task, message.value);
    this.deliveries.delete(task.id);
    const error = printable(message.value.error, 2000);
    if (message.value.isMistake) this.host.foundMistake(new ModelMistake(error));
    else this.host.failed(member, task, error);
  }

  private greet(hello: Hello): void {
    const { campaign, heartbeatMs } = this.host;
    const { model, spec } = campaign;
    const name = printable(hello.name, 100).replaceAll('\n', ' ');
    const mismatch = findMismatch(hello, model);
    if (mismatch) return this.refuse(name, status.FAILED_PRECONDITION, mismatch);
    const { definition } = modelSourceOf(campaign);
    this.send({
      $case: 'welcome',
      value: { model: model.name, seed: spec.seed, heartbeatMs, definition },
    });
    this.member = new Member(name, hello.threads, hello.memoryBytes, {
      assign: (task) =>
        this.send({
          $case: 'assignment',
          value: { ...assignmentOf(task, campaign), snapshot: this.host.snapshotOf(task) ?? '' },
        }),
      cancel: ({ id }) => {
        this.deliveries.delete(id);
        this.send({ $case: 'cancellation', value: { shardId: id } });
      },
    });
    this.host.joined(this.member);
  }

  private collect(member: Member, task: Task, chunk: ResultChunk): void {
    const delivery =
      this.deliveries.get(task.id) ?? new Delivery(this.host.campaign.model, task.shard);
    this.deliveries.set(task.id, delivery);
    try {
      delivery.add(chunk.arrow);
      if (!chunk.last) return;
      this.deliveries.delete(task.id);
      const cpuSeconds = Number.isFinite(chunk.cpuSeconds) ? Math.max(0, chunk.cpuSeconds) : 0;
      this.host.delivered(member, task, delivery.finish(), cpuSeconds);
    } catch (error) {
      if (!(error instanceof WrongResult)) throw error;
      const reason = `its result is not the shard that was asked for: ${error.message}`;
      this.refuse(member.name, status.INVALID_ARGUMENT, reason);
    }
  }

  /** A worker sends the chunks of one snapshot together. */
  private gather(member: Member, { shardId, state, last, fraction }: SnapshotChunk): void {
    if (!this.host.campaign.model.stretches || !(fraction <= 1))
      return this.refuse(
        member.name,
        status.INVALID_ARGUMENT,
        'its snapshot cannot be of this shard',
      );
    const whole = this.host.intake.add(member, state, last, member.memoryBytes);
    const task = member.held.get(shardId);
    if (whole && task) this.host.saved(task, fraction, whole);
  }

  private refuse(name: string, code: status, details: string): void {
    this.host.refused(name, details);
    this.call.emit('error', { code, details });
  }

  private send(message: WorkResponse['message']): void {
    if (!this.over) this.call.write({ message });
  }

  private end(): void {
    if (!this.over) this.call.end();
    this.leave();
  }

  private leave(): void {
    if (this.over) return;
    this.over = true;
    if (this.member) this.host.left(this.member);
  }
}

function assignmentOf(
  { id, shard }: Task,
  { model, inputs }: Campaign,
): Omit<Assignment, 'snapshot'> {
  const named = new Set(
    fileParameters(model).flatMap((name) =>
      shard.requests.map(({ parameters }) => parameters[name]),
    ),
  );
  return {
    shardId: id,
    points: shard.requests.map(({ parameters }) => JSON.stringify(parameters)),
    firstBlock: shard.firstBlock,
    blockCount: shard.blockCount,
    memoryBytes: Math.ceil(shard.bytes),
    inputs: inputs.filter(({ sha256 }) => named.has(sha256)),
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
    const found = moduleSha256 ? `the hash ${printable(moduleSha256, 12)}` : 'not been loaded';
    return `the worker's copy of ${model.name} has ${found}, and the coordinator's has the hash ${model.sha256?.slice(0, 12)}. Give the worker the same file, with --model.`;
  }
  if (!Object.hasOwn(modelVersions, model.name)) {
    return `the worker does not have the model ${model.name}. ${advice}`;
  }
  if (modelVersions[model.name] === model.version) return undefined;
  return `the worker has ${model.name} version ${modelVersions[model.name]} and the coordinator version ${model.version}. ${advice}`;
}

/** A worker's text ends up in terminals and logs. */
function printable(text: string, limit: number): string {
  return text.slice(0, limit).replace(/[^\P{Cc}\n]/gu, ' ');
}
