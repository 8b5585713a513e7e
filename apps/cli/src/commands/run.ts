import { terminal } from '../terminal/output.js';
import { availableThreads } from '@episweep/worker/machine';
import { runInTerminal } from '../coordinate.js';
import { defaultFolder, onLoopback } from '../loopback.js';
import { readCampaign } from '../read-campaign.js';

export interface RunOptions {
  readonly out?: string;
  readonly threads?: number;
  readonly set?: readonly string[];
}

export async function run(path: string, options: RunOptions): Promise<void> {
  const campaign = readCampaign(path, options.set, terminal);
  const { out = defaultFolder(path), threads = availableThreads() } = options;
  await runInTerminal(campaign, out, threads, onLoopback(campaign, threads));
}
