// How a worker connects to a coordinator, and how the token is sent and checked.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { type ChannelOptions, credentials, Metadata } from '@grpc/grpc-js';
import { CoordinatorServiceClient } from './generated/episweep/v1/coordinator.js';

/**
 * Increase this with any change after which older workers and coordinators could not understand
 * newer ones.
 */
export const PROTOCOL_VERSION: number = 1;

/** What a worker needs to reach a coordinator. */
export interface Access {
  /** `host:port`. */
  readonly address: string;
  readonly token: string;
  /** The one certificate to trust, in PEM. Only a run inside one process goes without TLS. */
  readonly certificate?: string;
}

/** The name in every certificate, so that one stays valid when its coordinator changes host. */
export const CERTIFICATE_NAME: string = 'coordinator.episweep.invalid';

/** Pings find a peer that vanished without closing, and keep a firewall from dropping the link. */
export const KEEPALIVE: ChannelOptions = {
  'grpc.keepalive_time_ms': 20_000,
  'grpc.keepalive_timeout_ms': 40_000,
};

export function newToken(): string {
  return randomBytes(32).toString('base64url');
}

export function tokenMetadata(token: string): Metadata {
  const metadata = new Metadata();
  metadata.set('authorization', `Bearer ${token}`);
  return metadata;
}

export function hasToken(metadata: Metadata, token: string): boolean {
  // Hashing gives both sides the equal length that `timingSafeEqual` needs.
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(hash(String(metadata.get('authorization')[0])), hash(`Bearer ${token}`));
}

export function connect({ address, certificate }: Access): CoordinatorServiceClient {
  const security =
    certificate === undefined
      ? credentials.createInsecure()
      : credentials.createSsl(Buffer.from(certificate));
  return new CoordinatorServiceClient(`dns:${address}`, security, {
    ...KEEPALIVE,
    ...(certificate !== undefined && { 'grpc.ssl_target_name_override': CERTIFICATE_NAME }),
    // Clusters often set http_proxy for the outside world, and grpc-js would send us through it.
    'grpc.enable_http_proxy': 0,
    // No TXT look-ups for a service configuration, which are slow where DNS drops them.
    'grpc.service_config_disable_resolution': 1,
    // A new client must not inherit the back-off of the one that it replaces.
    'grpc.use_local_subchannel_pool': 1,
    // gRPC's retries would keep every sent message in memory, and the worker retries by itself.
    'grpc.enable_retries': 0,
  });
}
