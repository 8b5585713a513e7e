import { join, parse } from 'node:path';
import type { Campaign } from '@episweep/campaign';
import { Coordinator, type Outcome } from '@episweep/coordinator';
import { newToken } from '@episweep/protocol';
import { ShardPlan, StudyLoop } from '@episweep/study';
import { work } from '@episweep/worker';
import { availableMemoryBytes, checkMemory } from '@episweep/worker/machine';
import type { RunContext, Runner } from './run-in-folder.js';

/** Both halves share one event loop, so neither is ever waiting for the other for long. */
const TIMEOUT_MS: number = 60_000;

export function defaultFolder(campaignPath: string): string {
  return join('results', parse(campaignPath).name);
}

/** How to run a campaign on this machine. Throws at once if it has too little memory. */
export function onLoopback(campaign: Campaign, threads: number): Runner {
  const { largestBytes } = new ShardPlan(campaign.model, new StudyLoop(campaign).round);
  checkMemory(largestBytes, availableMemoryBytes(threads));
  return runOnLoopback;
}

/** A coordinator and one worker in this process. The token never leaves memory. */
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
  });
  display.start(() => coordinator.progress());

  // Neither half can go on without the other.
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
