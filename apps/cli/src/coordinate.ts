import type { Outcome } from '@episweep/coordinator';
import type { Campaign } from '@episweep/core/campaign';
import type { Study } from '@episweep/core/study';
import { ResultFolder } from '@episweep/store';
import { softwareVersion } from './installation.js';
import { interruptibly } from './interruption.js';
import { openStudy } from './open-study.js';
import { printOutcome } from './terminal/outcome.js';
import { ProgressView } from './terminal/progress.js';

export interface Sitting {
  readonly study: Study;
  readonly folder: ResultFolder;
  readonly view: ProgressView;
  readonly signal: AbortSignal;
}

/** What `run` and `serve` have in common: hold the folder, show progress, and print the answer. */
export async function coordinate(
  campaign: Campaign,
  dir: string,
  conduct: (sitting: Sitting) => Promise<Outcome>,
): Promise<void> {
  const farewell = 'Stopped. Finished work is kept: run the same command again to resume.';
  const outcome = await interruptibly(farewell, async (signal) => {
    const folder = await ResultFolder.open(dir, campaign, softwareVersion());
    const view = new ProgressView();
    try {
      const study = await openStudy(campaign, folder.writer.journal, signal);
      return await conduct({ study, folder, view, signal });
    } finally {
      view.stop();
      await folder.close();
    }
  });
  await printOutcome(campaign, dir, outcome);
}
