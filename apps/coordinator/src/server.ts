// The coordinator's gRPC server: its socket, TLS and the check of the token.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { causeOf, EpisweepError } from '@episweep/model';
import {
  hasToken,
  type CoordinatorServiceServer,
  CoordinatorServiceService,
  KEEPALIVE,
} from '@episweep/protocol';
import { Server, ServerCredentials, status } from '@grpc/grpc-js';
import type { InputCall, SnapshotCall } from './downloads.js';
import type { WorkCall } from './worker-connection.js';

/** How long workers get to hear the last message before their connections are cut. */
const CLOSE_GRACE_MS: number = 2000;

/**
 * The length of the queue of pending connections. It is large because a Slurm job array starts its
 * workers together.
 */
const BACKLOG: number = 4096;

export interface Endpoint {
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  readonly token: string;
  /** In PEM. Only a run inside one process goes without TLS. */
  readonly tls?: { readonly certificate: string; readonly key: string };
}

export interface Routes {
  readonly work: (call: WorkCall) => void;
  readonly getInput: (call: InputCall) => void;
  readonly getSnapshot: (call: SnapshotCall) => void;
}

export interface Listener {
  readonly port: number;
  close(gracefully: boolean): Promise<void>;
}

/** Starts the server. Calls without the right token are refused. */
export async function listen(endpoint: Endpoint, routes: Routes): Promise<Listener> {
  const { host, port, token, tls } = endpoint;
  const authenticated =
    <Call extends WorkCall | InputCall | SnapshotCall>(route: (call: Call) => void) =>
    (call: Call): void => {
      if (hasToken(call.metadata, token)) route(call);
      else call.emit('error', { code: status.UNAUTHENTICATED, details: 'wrong or missing token' });
    };
  const server = new Server({ ...KEEPALIVE, 'grpc.enable_channelz': 0 });
  server.addService(CoordinatorServiceService, {
    work: authenticated(routes.work),
    getInput: authenticated(routes.getInput),
    getSnapshot: authenticated(routes.getSnapshot),
  } satisfies CoordinatorServiceServer);
  const security = tls
    ? ServerCredentials.createSsl(null, [
        { cert_chain: Buffer.from(tls.certificate), private_key: Buffer.from(tls.key) },
      ])
    : ServerCredentials.createInsecure();
  const injector = server.createConnectionInjector(security);

  // We hold the sockets ourselves: grpc-js only asks a peer to hang up, and a frozen one never does.
  const sockets = new Set<Socket>();
  const tcpServer = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    injector.injectConnection(socket);
  });
  try {
    await once(
      tcpServer.listen({ host: host.replace(/^\[|\]$/g, ''), port, backlog: BACKLOG }),
      'listening',
    );
  } catch (error) {
    throw new EpisweepError('failure', `cannot listen on ${host}:${port}: ${causeOf(error)}`);
  }
  // If we run out of file descriptors, one worker fails to connect, and it tries again.
  tcpServer.on('error', () => undefined);

  return {
    port: (tcpServer.address() as AddressInfo).port,
    async close(gracefully) {
      const cut = (): void => sockets.forEach((socket) => socket.destroy());
      const timer = setTimeout(cut, gracefully ? CLOSE_GRACE_MS : 0);
      await once(tcpServer.close(), 'close');
      clearTimeout(timer);
    },
  };
}
