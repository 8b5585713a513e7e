import { EpisweepError } from '@episweep/core';
import {
  bears,
  type CoordinatorServiceServer,
  CoordinatorServiceService,
  KEEPALIVE,
} from '@episweep/protocol';
import { Server, ServerCredentials, status } from '@grpc/grpc-js';
import type { WorkCall } from './visit.js';

/** How long workers get to hear the last message before their connections are cut. */
const GOODBYE_MS: number = 2000;

export interface Endpoint {
  /** `host:port`. Port 0 picks a free one. */
  readonly listen: string;
  readonly token: string;
}

export interface Listener {
  readonly port: number;
  close(gracefully: boolean): Promise<void>;
}

/** Serves the coordinator's routes, to callers that bear the token and to nobody else. */
export async function listen(
  endpoint: Endpoint,
  work: (call: WorkCall) => void,
): Promise<Listener> {
  const server = new Server({ ...KEEPALIVE, 'grpc.enable_channelz': 0 });
  const routes: CoordinatorServiceServer = {
    work(call: WorkCall): void {
      if (bears(call.metadata, endpoint.token)) work(call);
      else call.emit('error', { code: status.UNAUTHENTICATED, details: 'wrong or missing token' });
    },
  };
  server.addService(CoordinatorServiceService, routes);

  const port = await new Promise<number>((resolve, reject) => {
    server.bindAsync(endpoint.listen, ServerCredentials.createInsecure(), (error, bound) => {
      if (!error) return resolve(bound);
      const cause = /\[(.*)\]/.exec(error.message)?.[1] ?? error.message;
      reject(new EpisweepError('failure', `cannot listen on ${endpoint.listen}: ${cause}`));
    });
  });
  return {
    port,
    close: (gracefully) =>
      new Promise((resolve) => {
        const cut = (): void => {
          clearTimeout(timer);
          server.forceShutdown();
          resolve();
        };
        const timer = setTimeout(cut, gracefully ? GOODBYE_MS : 0);
        if (gracefully) server.tryShutdown(cut);
      }),
  };
}
