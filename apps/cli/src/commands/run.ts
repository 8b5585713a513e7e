// `episweep run`: runs or resumes a campaign on this machine.
import { defaultFolder, onLoopback } from '@episweep/library/loopback';
import { readCampaign } from '@episweep/library/read-campaign';
import { availableThreads } from '@episweep/worker/machine';
import { runInTerminal } from '../run-in-terminal.js';
import { terminal } from '../terminal/output.js';

export interface RunOptions {
  readonly out?: string;
  readonly threads?: number;
  readonly set?: readonly string[];
  readonly json?: boolean;
}

export async function run(path: string, options: RunOptions): Promise<void> {
  const campaign = readCampaign(path, options.set, terminal);
  const { out = defaultFolder(path), threads = availableThreads() } = options;
  await runInTerminal(campaign, out, threads, onLoopback(campaign, threads), options.json);
}
