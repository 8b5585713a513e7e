// A worker's main loop: find the coordinator, work for it, and reconnect when the connection is
// lost.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Built, type Catalogue, EpisweepError } from '@episweep/model';
import type { Access } from '@episweep/protocol';
import { status } from '@grpc/grpc-js';
import { workFor, type ConnectionOptions } from './work-for.js';
import { Cache } from './cache.js';
import { InputCache } from './inputs.js';
import { availableMemoryBytes } from './machine.js';
import { Pool } from './pool.js';
import type { Threads } from './threads.js';

const FIRST_PAUSE_MS: number = 100;

/**
 * The longest pause between attempts to connect. At this value, a thousand waiting workers read the
 * access file a few hundred times a second in all.
 */
const LONGEST_PAUSE_MS: number = 3000;

/** The share of the worker's memory for each of its two caches: input files and substrates. */
const CACHE_SHARE: number = 0.25;

/**
 * With these codes the coordinator has refused the worker, and trying again would not help. Any
 * other code means a lost or absent connection.
 */
const REFUSALS: readonly status[] = [
  status.UNAUTHENTICATED,
  status.FAILED_PRECONDITION,
  status.INVALID_ARGUMENT,
  status.NOT_FOUND,
  status.UNIMPLEMENTED,
];

/**
 * The result of looking for the coordinator: how to reach it and which models to offer; or that its
 * campaign has ended; or why it cannot be found yet.
 */
export type CoordinatorLocation =
  | { readonly access: Access; readonly catalogue: Catalogue }
  | { readonly complete: boolean }
  | { readonly missing: string };

/** A worker's patience has run out. */
export class CoordinatorAbsent extends EpisweepError {}

export interface WorkOptions {
  /**
   * The threads' module must have `simulationTask`'s result as its default export. The caller ends
   * the threads.
   */
  readonly threads: Threads;
  /** Asked before each attempt to connect, because a coordinator may come back somewhere else. */
  readonly locate: () => Promise<CoordinatorLocation>;
  /** How long to go on without a coordinator. */
  readonly patienceMs: number;
  readonly log: (line: string) => void;
  /** Called whenever a coordinator has accepted this worker. */
  readonly joined?: () => void;
  /** Called whenever a result or a snapshot has been sent to the coordinator. */
  readonly madeProgress?: () => void;
  readonly signal: AbortSignal;
}

/** Works for a coordinator until its campaign ends. Returns whether the campaign is complete. */
export async function work(options: WorkOptions): Promise<boolean> {
  const { patienceMs, log, signal } = options;
  const threads = options.threads.maxThreads;
  const memoryBytes = availableMemoryBytes(threads);
  const pool = new Pool(options.threads);
  const inputs = new InputCache(CACHE_SHARE * memoryBytes);
  const substrates = new Cache<Built>(CACHE_SHARE * memoryBytes);
  let everWelcomed = false;
  let aloneSinceMs = performance.now();
  let pauseMs = FIRST_PAUSE_MS;
  let lastProblem = '';

  /** Returns whether the campaign is complete, or else what went wrong. */
  async function connectAndWork(access: Access, catalogue: Catalogue): Promise<boolean | string> {
    let wasWelcomed = false;
    const welcomed: ConnectionOptions['welcomed'] = () => {
      everWelcomed = wasWelcomed = true;
      log(`working for the coordinator at ${access.address}`);
      options.joined?.();
    };
    const end = await workFor(access, {
      catalogue,
      threads,
      memoryBytes,
      pool,
      inputs,
      substrates,
      signal,
      welcomed,
      madeProgress: options.madeProgress,
    });
    if (end.finished) return end.complete;
    const who = `the coordinator at ${access.address}`;
    if (REFUSALS.includes(end.code)) {
      throw new EpisweepError('failure', `${who} refused this worker: ${end.details}`);
    }
    if (wasWelcomed) {
      [aloneSinceMs, pauseMs, lastProblem] = [performance.now(), FIRST_PAUSE_MS, ''];
      return `lost ${who}`;
    }
    if (!/certificate/i.test(end.details)) return `cannot reach ${who}: ${shortCause(end.details)}`;
    // If we have reached our coordinator before, this is more likely another server on its old
    // port, so we keep trying.
    const wrongServer = `the server at ${access.address} does not have the certificate in the access file`;
    if (everWelcomed) return wrongServer;
    throw new EpisweepError('failure', wrongServer);
  }

  for (;;) {
    const found = await options.locate();
    signal.throwIfAborted();
    if ('complete' in found) return found.complete;
    const problem =
      'access' in found ? await connectAndWork(found.access, found.catalogue) : found.missing;
    if (typeof problem === 'boolean') return problem;
    const leftMs = patienceMs - (performance.now() - aloneSinceMs);
    if (leftMs <= 0)
      throw new CoordinatorAbsent('failure', `${problem}; gave up after ${patienceMs / 1000} s`);
    if (problem !== lastProblem) log(`${problem}; trying again`);
    lastProblem = problem;
    // The pause is random, so that the workers do not all come back in the same instant.
    await sleep(Math.min(leftMs, pauseMs * (0.5 + Math.random() / 2)), undefined, { signal });
    pauseMs = Math.min(LONGEST_PAUSE_MS, 1.5 * pauseMs);
  }
}

/** grpc-js wraps the system's error in a paragraph, with a time stamp that differs each time. */
function shortCause(details: string): string {
  if (details.includes('ECONNREFUSED')) return 'nothing is listening there';
  if (details.includes('Name resolution failed')) return 'the host name is unknown';
  return (
    /\bE[A-Z]{4,}\b/.exec(details)?.[0] ??
    details.replace(/ ?\(\d{4}-.*|\.? Resolution note:.*/s, '')
  );
}
