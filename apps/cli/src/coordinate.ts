import { type Outcome, ThreadEstimator } from '@episweep/coordinator';
import { messageOf } from '@episweep/core';
import type { Campaign } from '@episweep/core/campaign';
import type { StudyLoop } from '@episweep/core/study';
import { ResultFolder } from '@episweep/store';
import { startThreads, type Threads } from '@episweep/worker/threads';
import { softwareVersion, THREAD_FILE } from './installation.js';
import { interruptibly } from './interruption.js';
import { openStudy, type Voice } from './open-study.js';
import { printOutcome } from './terminal/outcome.js';
import { tell, warn } from './terminal/output.js';
import { ProgressView } from './terminal/progress.js';
import { writeReport } from './write-report.js';

export interface Sitting {
  readonly study: StudyLoop;
  readonly estimator: ThreadEstimator;
  /** They make the estimates, and on this machine they also simulate. */
  readonly threads: Threads;
  readonly folder: ResultFolder;
  readonly view: Pick<ProgressView, 'start' | 'log' | 'stop'>;
  readonly signal: AbortSignal;
}

type Conduct = (sitting: Sitting) => Promise<Outcome>;

/** Holds the folder while a campaign is conducted in it, and leaves the report there. */
export async function sit(
  campaign: Campaign,
  dir: string,
  {
    view,
    signal,
    voice,
    threadCount,
  }: Pick<Sitting, 'view' | 'signal'> & { voice: Voice; threadCount: number },
  conduct: Conduct,
): Promise<Outcome> {
  const folder = await ResultFolder.open(dir, campaign, softwareVersion());
  const threads = startThreads(THREAD_FILE, threadCount);
  try {
    const { journal } = folder.writer;
    const estimator = new ThreadEstimator(campaign, journal, threads, AbortSignal.any([signal]));
    if (folder.notice) voice.tell(folder.notice);
    const study = await openStudy(campaign, { journal, estimator }, signal, voice);
    const outcome = await conduct({ study, estimator, threads, folder, view, signal }).finally(() =>
      view.stop(),
    );
    await writeReport(dir, { dir, manifest: outcome.manifest, model: campaign.model }).catch(
      (error: unknown) =>
        voice.warn(`the tables are written, but the report is not: ${messageOf(error)}`),
    );
    return outcome;
  } finally {
    await threads.destroy();
    await folder.close();
  }
}

/** What `run` and `serve` have in common: show progress, heed Ctrl-C, and print the answer. */
export async function coordinate(
  campaign: Campaign,
  dir: string,
  threadCount: number,
  conduct: Conduct,
): Promise<void> {
  const farewell = 'Stopped. Finished work is kept: run the same command again to resume.';
  const outcome = await interruptibly(farewell, (signal) =>
    sit(
      campaign,
      dir,
      { view: new ProgressView(), signal, voice: { tell, warn }, threadCount },
      conduct,
    ),
  );
  await printOutcome(campaign, dir, outcome);
}
