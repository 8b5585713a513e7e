import type { Campaign } from '@episweep/campaign';
import { runInFolder, type Runner } from '@episweep/library/run-in-folder';
import { interruptibly } from './interruption.js';
import { JsonProgress } from './terminal/json-progress.js';
import { printOutcome, printOutcomeAsJson } from './terminal/outcome.js';
import { terminal } from './terminal/output.js';
import { TerminalProgress } from './terminal/progress.js';

/** What `run` and `serve` have in common: show progress, heed Ctrl-C, and print the answer. */
export async function runInTerminal(
  campaign: Campaign,
  dir: string,
  threadCount: number,
  runner: Runner,
  isJson: boolean = false,
): Promise<void> {
  const whenStopped = 'Stopped. Finished work is kept: run the same command again to resume.';
  const outcome = await interruptibly(whenStopped, (signal) =>
    runInFolder(
      campaign,
      dir,
      {
        display: isJson ? new JsonProgress() : new TerminalProgress(),
        signal,
        logger: terminal,
        threadCount,
      },
      runner,
    ),
  );
  await (isJson ? printOutcomeAsJson : printOutcome)(campaign, dir, outcome);
}
