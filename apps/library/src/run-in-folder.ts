// Holds a result folder while a campaign runs in it, whoever does the work.
import type { Campaign } from '@episweep/campaign';
import { type Outcome, SavedEstimates, ThreadEstimator } from '@episweep/coordinator';
import { messageOf } from '@episweep/model';
import { campaignAsResumed, type Progress, type ResultFolder } from '@episweep/store';
import type { StudyLoop } from '@episweep/study';
import { startThreads, type Threads } from '@episweep/worker/threads';
import { softwareHash, THREAD_FILE } from './installation.js';
import { type Logger, openFolder, openStudy } from './open-study.js';
import { writeReport } from './write-report.js';

/** Shows how far a campaign is. */
export interface ProgressDisplay {
  /** Starts the display, which may call `read` at any time until `stop`. */
  start(read: () => Progress | undefined): void;
  log(line: string): void;
  warn(message: string): void;
  stop(): void;
}

export interface RunSettings {
  readonly display: ProgressDisplay;
  readonly logger: Logger;
  readonly signal: AbortSignal;
  readonly threadCount: number;
}

export interface RunContext extends Pick<RunSettings, 'display' | 'signal'> {
  readonly study: StudyLoop;
  readonly folder: ResultFolder;
  readonly estimator: ThreadEstimator;
  /** The threads make the estimates, and in a local run they also simulate. */
  readonly threads: Threads;
}

/** Starts a coordinator, and runs it until the tables are written. */
export type Runner = (context: RunContext) => Promise<Outcome>;

/** Runs or resumes a campaign in a folder, and leaves the report there. */
export async function runInFolder(
  given: Campaign,
  dir: string,
  { display, signal, logger, threadCount }: RunSettings,
  runner: Runner,
): Promise<Outcome> {
  const campaign = campaignAsResumed(given, dir);
  // No thread starts before it has work, so none is left if the folder cannot be opened.
  const threads = startThreads(THREAD_FILE, threadCount, logger.warn);
  const folder = await openFolder(campaign, dir, logger);
  let saved: SavedEstimates | undefined;
  try {
    saved = await SavedEstimates.open(dir, campaign, softwareHash(), signal);
    const { journal } = folder.writer;
    // The estimator gets a signal of its own, since it adds many listeners.
    const estimator = new ThreadEstimator(
      campaign,
      journal,
      saved,
      threads,
      AbortSignal.any([signal]),
    );
    const study = await openStudy(campaign, { journal, estimator }, signal, logger);
    const outcome = await runner({ study, estimator, threads, folder, display, signal }).finally(
      () => display.stop(),
    );
    // The report needs no threads, and can use their memory.
    await threads.destroy();
    await writeReport(dir, { dir, manifest: outcome.manifest, model: campaign.model }).catch(
      (error: unknown) =>
        logger.warn(`the tables are written, but the report is not: ${messageOf(error)}`),
    );
    // Until now, a coordinator that took over would have had to write the tables again.
    if (outcome.manifest.complete) await saved.remove();
    return outcome;
  } finally {
    await threads.destroy();
    await saved?.close();
    await folder.close();
  }
}
