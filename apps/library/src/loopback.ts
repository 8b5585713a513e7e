// A local run: a coordinator and one worker in this process, which talk gRPC over the loopback
// interface.
import { join, parse } from 'node:path';
import type { Campaign } from '@episweep/campaign';
import { Coordinator, type Outcome } from '@episweep/coordinator';
import { newToken } from '@episweep/protocol';
import { ShardPlan, StudyLoop } from '@episweep/study';
import { work } from '@episweep/worker';
import { checkAddressSpace } from '@episweep/worker/address-space';
import { availableMemoryBytes, checkMemory } from '@episweep/worker/machine';
import type { RunContext, Runner } from './run-in-folder.js';

/**
 * How long the coordinator and the worker wait for each other. They share one event loop, so they
 * should never come near it.
 */
const TIMEOUT_MS: number = 60_000;

export function defaultFolder(campaignPath: string): string {
  return join('results', campaignPath === '-' ? 'campaign' : parse(campaignPath).name);
}

/**
 * Returns the `Runner` for a local run. Throws at once if this machine has too little memory for
 * the campaign.
 */
export function onLoopback(campaign: Campaign, threads: number): Runner {
  const { largestBytes } = new ShardPlan(campaign.model, new StudyLoop(campaign).round);
  checkAddressSpace();
  checkMemory(largestBytes, availableMemoryBytes(threads));
  return runOnLoopback;
}

/** There is no TLS and no access file here, and the token never leaves this process. */
async function runOnLoopback({
  study,
  estimator,
  threads,
  folder,
  display,
  signal,
}: RunContext): Promise<Outcome> {
  const token = newToken();
  const log = (): void => undefined;
  const coordinator = await Coordinator.start({
    study,
    estimator,
    folder,
    host: '127.0.0.1',
    port: 0,
    token,
    leaseMs: TIMEOUT_MS,
    log,
    warn: (message) => display.warn(message),
  });
  display.start(() => coordinator.progress());

  // When either the coordinator or the worker ends, the other is stopped.
  const stopBoth = new AbortController();
  const access = { address: `127.0.0.1:${coordinator.port}`, token };
  const worker = work({
    threads,
    locate: () => Promise.resolve({ access, catalogue: [study.campaign.model] }),
    patienceMs: TIMEOUT_MS,
    log,
    signal: stopBoth.signal,
  }).catch((error: unknown) => stopBoth.abort(error));
  try {
    return await coordinator.run(AbortSignal.any([signal, stopBoth.signal]));
  } finally {
    stopBoth.abort();
    await worker;
  }
}
