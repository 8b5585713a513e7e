import { availableThreads } from '@episweep/worker/machine';
import { coordinate } from '../coordinate.js';
import { defaultFolder, onLoopback } from '../loopback.js';
import { readCampaign } from '../read-campaign.js';

export interface RunOptions {
  readonly out?: string;
  readonly threads?: number;
  readonly set?: readonly string[];
}

export async function run(path: string, options: RunOptions): Promise<void> {
  const campaign = readCampaign(path, options.set);
  const { out = defaultFolder(path), threads = availableThreads() } = options;
  await coordinate(campaign, out, threads, onLoopback(campaign, threads));
}
