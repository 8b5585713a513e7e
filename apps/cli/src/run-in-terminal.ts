import type { Campaign } from '@episweep/campaign';
import { runInFolder, type Runner } from '@episweep/library/run-in-folder';
import { interruptibly } from './interruption.js';
import { printOutcome } from './terminal/outcome.js';
import { terminal } from './terminal/output.js';
import { TerminalProgress } from './terminal/progress.js';

/** What `run` and `serve` have in common: show progress, heed Ctrl-C, and print the answer. */
export async function runInTerminal(
  campaign: Campaign,
  dir: string,
  threadCount: number,
  runner: Runner,
): Promise<void> {
  const whenStopped = 'Stopped. Finished work is kept: run the same command again to resume.';
  const outcome = await interruptibly(whenStopped, (signal) =>
    runInFolder(
      campaign,
      dir,
      { display: new TerminalProgress(), signal, logger: terminal, threadCount },
      runner,
    ),
  );
  await printOutcome(campaign, dir, outcome);
}
