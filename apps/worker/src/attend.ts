import { hostname } from 'node:os';
import { type Catalogue, messageOf, type Values } from '@episweep/core';
import {
  type Access,
  type Assignment,
  bearing,
  connect,
  PROTOCOL_VERSION,
  toChunks,
  type Welcome,
  type WorkRequest,
  type WorkResponse,
} from '@episweep/protocol';
import { type ServiceError, status } from '@grpc/grpc-js';
import type { InputCache } from './inputs.js';
import { checkMemory } from './machine.js';
import type { Pool } from './pool.js';

/** An address that swallows packets would otherwise hold us for TCP's two minutes. */
const WELCOME_MS: number = 20_000;

export interface Attendee {
  readonly catalogue: Catalogue;
  readonly threads: number;
  readonly memoryBytes: number;
  readonly pool: Pool;
  readonly inputs: InputCache;
  readonly signal: AbortSignal;
  welcomed(): void;
}

export type Ending =
  | { readonly finished: true; readonly complete: boolean }
  | { readonly finished: false; readonly code: status; readonly details: string };

/** Works for a coordinator over one connection, until it finishes or the connection ends. */
export async function attend(access: Access, attendee: Attendee): Promise<Ending> {
  const { catalogue, threads, memoryBytes, pool, signal } = attendee;
  const client = connect(access);
  const call = client.work(bearing(access.token));
  const send = (message: WorkRequest['message']): void => void call.write({ message });
  const running = new Map<number, AbortController>();
  let timer: NodeJS.Timeout | undefined;
  let abort = (): void => undefined;

  async function run(assignment: Assignment, { model, seed }: Welcome): Promise<void> {
    const { shardId, firstBlock, blockCount } = assignment;
    checkMemory(
      assignment.inputs.reduce((sum, { bytes }) => sum + bytes, assignment.memoryBytes),
      memoryBytes,
    );
    const job = new AbortController();
    running.set(shardId, job);
    // Outside the `try`: a fetch that fails is the connection's fault, not the shard's.
    const inputs = await attendee.inputs.get(assignment.inputs, (sha256) =>
      client.getInput({ sha256 }, bearing(access.token)),
    );
    try {
      const points = assignment.points.map((json) => JSON.parse(json) as Values);
      const results = await pool.run(
        { model, seed, shard: { points, firstBlock, blockCount }, inputs },
        job.signal,
      );
      if (job.signal.aborted) return;
      for (const value of toChunks(shardId, results, pool.takeCpuSeconds()))
        send({ $case: 'result', value });
    } catch (error) {
      if (!job.signal.aborted)
        send({ $case: 'failure', value: { shardId, error: messageOf(error) } });
    } finally {
      if (running.get(shardId) === job) running.delete(shardId);
    }
  }

  try {
    return await new Promise<Ending>((resolve, reject) => {
      const lose = (code: status, details: string): void =>
        resolve({ finished: false, code, details });
      const fail = (error: Error | ServiceError): void =>
        'details' in error ? lose(error.code, error.details) : reject(error);
      let welcome: Welcome | undefined;
      call.on('data', ({ message }: WorkResponse) => {
        switch (message?.$case) {
          case 'welcome':
            welcome = message.value;
            clearTimeout(timer);
            timer = setInterval(() => send({ $case: 'heartbeat', value: {} }), welcome.heartbeatMs);
            return attendee.welcomed();
          case 'assignment':
            return void (welcome && run(message.value, welcome).catch(fail));
          case 'cancellation':
            return running.get(message.value.shardId)?.abort();
          case 'finish':
            return resolve({ finished: true, complete: message.value.complete });
        }
      });
      call.on('error', fail);
      call.on('end', () => setImmediate(lose, status.UNAVAILABLE, 'it closed the connection'));
      timer = setTimeout(
        lose,
        WELCOME_MS,
        status.DEADLINE_EXCEEDED,
        `no answer in ${WELCOME_MS / 1000} s`,
      );
      abort = (): void => reject(signal.reason as Error);
      signal.addEventListener('abort', abort);

      const modelVersions = Object.fromEntries(
        catalogue.map(({ name, version }) => [name, version]),
      );
      const name = `${hostname()}:${process.pid}`;
      send({
        $case: 'hello',
        value: { protocolVersion: PROTOCOL_VERSION, name, threads, memoryBytes, modelVersions },
      });
    });
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
    call.removeAllListeners('data');
    for (const job of running.values()) job.abort();
    call.cancel();
    client.close();
  }
}
