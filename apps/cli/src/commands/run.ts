import { join, parse } from 'node:path';
import { Coordinator, type Outcome } from '@episweep/coordinator';
import type { Campaign } from '@episweep/core/campaign';
import { completionOf, gridRound, ShardPlan } from '@episweep/core/study';
import { newToken } from '@episweep/protocol';
import { ResultFolder } from '@episweep/store';
import { work } from '@episweep/worker';
import { availableMemoryBytes, availableThreads, checkMemory } from '@episweep/worker/machine';
import { catalogue } from '../catalogue.js';
import { softwareVersion, THREAD_FILE } from '../installation.js';
import { interruptibly } from '../interruption.js';
import { readCampaign } from '../read-campaign.js';
import { printOpening } from '../terminal/opening.js';
import { printOutcome } from '../terminal/outcome.js';
import { ProgressView } from '../terminal/progress.js';

export interface RunOptions {
  readonly out?: string;
  readonly threads?: number;
  readonly set?: readonly string[];
}

export async function run(path: string, options: RunOptions): Promise<void> {
  const campaign = readCampaign(path, options.set);
  const { out: dir = join('results', parse(path).name), threads = availableThreads() } = options;
  const round = gridRound(campaign);
  checkMemory(new ShardPlan(campaign.model, round).largestBytes, availableMemoryBytes(threads));

  const farewell = 'Stopped. Finished work is kept: run the same command again to resume.';
  const outcome = await interruptibly(farewell, async (signal) => {
    const folder = await ResultFolder.open(dir, campaign, softwareVersion());
    try {
      const { journal } = folder.writer;
      printOpening(campaign, completionOf(round, journal), journal);
      return await runOnLoopback(campaign, folder, threads, signal);
    } finally {
      await folder.close();
    }
  });
  await printOutcome(campaign, dir, outcome);
}

/** A coordinator and one worker in this process. The token never leaves memory. */
async function runOnLoopback(
  campaign: Campaign,
  folder: ResultFolder,
  threads: number,
  signal: AbortSignal,
): Promise<Outcome> {
  const token = newToken();
  const log = (): void => undefined;
  const coordinator = await Coordinator.start({
    campaign,
    folder,
    listen: '127.0.0.1:0',
    token,
    log,
  });
  const view = new ProgressView();
  view.start(() => coordinator.progress());

  // Neither half can go on without the other.
  const together = new AbortController();
  const access = { address: `127.0.0.1:${coordinator.port}`, token };
  const worker = work({
    catalogue,
    threadFile: THREAD_FILE,
    threads,
    access,
    signal: together.signal,
  }).catch((error: unknown) => together.abort(error));
  try {
    return await coordinator.run(AbortSignal.any([signal, together.signal]));
  } finally {
    view.stop();
    together.abort();
    await worker;
  }
}
