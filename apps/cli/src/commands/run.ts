import { join, parse } from 'node:path';
import { Coordinator, type Outcome } from '@episweep/coordinator';
import { ShardPlan, Study } from '@episweep/core/study';
import { newToken } from '@episweep/protocol';
import { work } from '@episweep/worker';
import { availableMemoryBytes, availableThreads, checkMemory } from '@episweep/worker/machine';
import { catalogue } from '../catalogue.js';
import { coordinate, type Sitting } from '../coordinate.js';
import { THREAD_FILE } from '../installation.js';
import { readCampaign } from '../read-campaign.js';

/** Both halves share one event loop, so neither is ever waiting for the other for long. */
const TIMEOUT_MS: number = 60_000;

export interface RunOptions {
  readonly out?: string;
  readonly threads?: number;
  readonly set?: readonly string[];
}

export async function run(path: string, options: RunOptions): Promise<void> {
  const campaign = readCampaign(path, options.set);
  const { out: dir = join('results', parse(path).name), threads = availableThreads() } = options;
  const { largestBytes } = new ShardPlan(campaign.model, new Study(campaign).round);
  checkMemory(largestBytes, availableMemoryBytes(threads));
  await coordinate(campaign, dir, (sitting) => runOnLoopback(threads, sitting));
}

/** A coordinator and one worker in this process. The token never leaves memory. */
async function runOnLoopback(
  threads: number,
  { study, folder, view, signal }: Sitting,
): Promise<Outcome> {
  const token = newToken();
  const log = (): void => undefined;
  const coordinator = await Coordinator.start({
    study,
    folder,
    host: '127.0.0.1',
    port: 0,
    token,
    leaseMs: TIMEOUT_MS,
    log,
  });
  view.start(() => coordinator.progress());

  // Neither half can go on without the other.
  const together = new AbortController();
  const access = { address: `127.0.0.1:${coordinator.port}`, token };
  const worker = work({
    catalogue,
    threadFile: THREAD_FILE,
    threads,
    locate: () => Promise.resolve({ access }),
    patienceMs: TIMEOUT_MS,
    log,
    signal: together.signal,
  }).catch((error: unknown) => together.abort(error));
  try {
    return await coordinator.run(AbortSignal.any([signal, together.signal]));
  } finally {
    together.abort();
    await worker;
  }
}
