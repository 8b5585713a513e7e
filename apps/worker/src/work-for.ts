// A worker's side of one connection to the coordinator.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { messageOf } from '@episweep/model';
import {
  type Access,
  tokenMetadata,
  connect,
  PROTOCOL_VERSION,
  type Welcome,
  type WorkRequest,
  type WorkResponse,
} from '@episweep/protocol';
import { type ServiceError, status } from '@grpc/grpc-js';
import { type WorkerResources, ShardRunner } from './shard-runner.js';

/**
 * How long to wait for the coordinator's first answer. Without a limit, an address that drops
 * packets would hold us for TCP's two minutes.
 */
const WELCOME_MS: number = 20_000;

/** How long a worker that ends waits for the coordinator to have heard its goodbye. */
const GOODBYE_MS: number = 1000;

/** Tells the coordinator that a worker which connects again has not died in between. */
const INSTANCE: string = randomUUID();

export interface ConnectionOptions extends WorkerResources {
  readonly threads: number;
  readonly signal: AbortSignal;
  welcomed(): void;
  readonly madeProgress?: () => void;
}

export type ConnectionEnd =
  | { readonly finished: true; readonly complete: boolean }
  | { readonly finished: false; readonly code: status; readonly details: string };

/**
 * Works for a coordinator over one connection, until the campaign finishes or the connection is
 * lost.
 */
export async function workFor(access: Access, options: ConnectionOptions): Promise<ConnectionEnd> {
  const { catalogue, threads, memoryBytes, signal } = options;
  const client = connect(access);
  const call = client.work(tokenMetadata(access.token));
  const send = (message: WorkRequest['message']): void => {
    call.write({ message });
    if (message?.$case === 'result' || message?.$case === 'snapshot') options.madeProgress?.();
  };
  let timer: NodeJS.Timeout | undefined;
  let abort = (): void => undefined;

  const runner = new ShardRunner(options, {
    send,
    input: (sha256) => client.getInput({ sha256 }, tokenMetadata(access.token)),
    snapshot: (name) => client.getSnapshot({ name }, tokenMetadata(access.token)),
  });

  try {
    return await new Promise<ConnectionEnd>((resolve, reject) => {
      const endAsLost = (code: status, details: string): void =>
        resolve({ finished: false, code, details });
      const fail = (error: Error | ServiceError): void =>
        'details' in error ? endAsLost(error.code, error.details) : reject(error);
      let welcome: Welcome | undefined;
      call.on('data', ({ message }: WorkResponse) => {
        switch (message?.$case) {
          case 'welcome':
            welcome = message.value;
            clearTimeout(timer);
            timer = setInterval(
              () => send({ $case: 'heartbeat', value: { running: runner.runningPoints() } }),
              welcome.heartbeatMs,
            );
            return options.welcomed();
          case 'assignment':
            return void (welcome && runner.run(message.value, welcome).catch(fail));
          case 'cancellation':
            return runner.cancel(message.value.shardId);
          case 'finish':
            return resolve({ finished: true, complete: message.value.complete });
        }
      });
      call.on('error', fail);
      call.on('end', () => setImmediate(endAsLost, status.UNAVAILABLE, 'it closed the connection'));
      timer = setTimeout(
        endAsLost,
        WELCOME_MS,
        status.DEADLINE_EXCEEDED,
        `no answer in ${WELCOME_MS / 1000} s`,
      );
      abort = (): void => reject(signal.reason as Error);
      signal.addEventListener('abort', abort);

      const modelVersions = Object.fromEntries(
        catalogue.map(({ name, version }) => [name, version]),
      );
      const userModel = catalogue.find((model) => 'module' in model);
      const moduleSha256 = (userModel && 'module' in userModel && userModel.sha256) || '';
      const name = `${hostname()}:${process.pid}`;
      send({
        $case: 'hello',
        value: {
          protocolVersion: PROTOCOL_VERSION,
          name,
          threads,
          memoryBytes,
          modelVersions,
          moduleSha256,
          takesSpans: true,
          instance: INSTANCE,
        },
      });
    });
  } catch (error) {
    // Without this, the coordinator would suspect the shards in hand of having killed the worker.
    // It is also sent before the welcome, since that may be on its way with the first shards.
    call.removeAllListeners('data').resume();
    runner.cancelAll();
    clearTimeout(timer);
    send({ $case: 'goodbye', value: { error: signal.aborted ? '' : messageOf(error) } });
    await new Promise((resolve) => {
      timer = setTimeout(resolve, GOODBYE_MS);
      call.on('status', resolve).end();
    });
    throw error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
    call.removeAllListeners('data');
    runner.cancelAll();
    call.cancel();
    client.close();
  }
}
