import type { Outcome } from '@episweep/coordinator';
import { messageOf } from '@episweep/core';
import type { Campaign } from '@episweep/core/campaign';
import type { Study } from '@episweep/core/study';
import { ResultFolder } from '@episweep/store';
import { softwareVersion } from './installation.js';
import { interruptibly } from './interruption.js';
import { openStudy, type Voice } from './open-study.js';
import { printOutcome } from './terminal/outcome.js';
import { tell, warn } from './terminal/output.js';
import { ProgressView } from './terminal/progress.js';
import { writeReport } from './write-report.js';

export interface Sitting {
  readonly study: Study;
  readonly folder: ResultFolder;
  readonly view: Pick<ProgressView, 'start' | 'log' | 'stop'>;
  readonly signal: AbortSignal;
}

type Conduct = (sitting: Sitting) => Promise<Outcome>;

/** Holds the folder while a campaign is conducted in it, and leaves the report there. */
export async function sit(
  campaign: Campaign,
  dir: string,
  { view, signal, voice }: Pick<Sitting, 'view' | 'signal'> & { voice: Voice },
  conduct: Conduct,
): Promise<Outcome> {
  const folder = await ResultFolder.open(dir, campaign, softwareVersion());
  try {
    if (folder.notice) voice.tell(folder.notice);
    const study = await openStudy(campaign, folder.writer.journal, signal, voice);
    const outcome = await conduct({ study, folder, view, signal }).finally(() => view.stop());
    await writeReport(dir, { dir, manifest: outcome.manifest, model: campaign.model }).catch(
      (error: unknown) =>
        voice.warn(`the tables are written, but the report is not: ${messageOf(error)}`),
    );
    return outcome;
  } finally {
    await folder.close();
  }
}

/** What `run` and `serve` have in common: show progress, heed Ctrl-C, and print the answer. */
export async function coordinate(campaign: Campaign, dir: string, conduct: Conduct): Promise<void> {
  const farewell = 'Stopped. Finished work is kept: run the same command again to resume.';
  const outcome = await interruptibly(farewell, (signal) =>
    sit(campaign, dir, { view: new ProgressView(), signal, voice: { tell, warn } }, conduct),
  );
  await printOutcome(campaign, dir, outcome);
}
