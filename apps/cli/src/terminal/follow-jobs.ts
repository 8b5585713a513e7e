import { setTimeout as sleep } from 'node:timers/promises';
import { describeJobs, jobsOf } from '@episweep/cluster';
import { journalDirOf, readProgress } from '@episweep/store';
import { TerminalProgress } from './progress.js';

/**
 * The gap between questions to Slurm grows during a long wait, because its controller serves the
 * whole cluster.
 */
const FIRST_GAP_MS: number = 1000;
const LONGEST_GAP_MS: number = 30_000;

/** Shows progress until the folder's coordinator has left the queue. */
export async function followJobs(dir: string, signal: AbortSignal): Promise<void> {
  const display = new TerminalProgress();
  display.start(() => readProgress(journalDirOf(dir)));
  try {
    for (let gapMs = FIRST_GAP_MS, lastNews = ''; ; gapMs = Math.min(LONGEST_GAP_MS, 1.1 * gapMs)) {
      // A busy controller may not answer, which says nothing about the jobs.
      const jobs = await jobsOf(dir).catch(() => undefined);
      if (jobs?.every(({ role }) => role !== 'coordinator')) return;
      const news = jobs ? describeJobs(jobs) : 'Slurm does not answer; asking again';
      if (news !== lastNews) display.log((lastNews = news));
      await sleep(gapMs, undefined, { signal });
    }
  } finally {
    display.stop();
  }
}
