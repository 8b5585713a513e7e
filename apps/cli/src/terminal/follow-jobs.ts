import { setTimeout as sleep } from 'node:timers/promises';
import {
  describeJobs,
  inspectSubmission,
  type Obstacle,
  type SubmissionState,
} from '@episweep/cluster';
import { EpisweepError, shellWord } from '@episweep/model';
import { journalDirOf, readProgress } from '@episweep/store';
import { TerminalProgress } from './progress.js';

/**
 * The gap between questions to Slurm grows during a long wait, because its controller serves the
 * whole cluster.
 */
const FIRST_GAP_MS: number = 1000;
const LONGEST_GAP_MS: number = 30_000;

/**
 * Shows progress until the folder's coordinator has left the queue for good. Throws if it can never
 * start.
 */
export async function followJobs(dir: string, signal: AbortSignal): Promise<SubmissionState> {
  const display = new TerminalProgress();
  const shown = new Set<string>();
  display.start(() => {
    const progress = readProgress(journalDirOf(dir));
    for (const message of progress?.warnings ?? []) {
      if (!shown.has(message)) display.warn(message);
      shown.add(message);
    }
    return progress;
  });
  try {
    for (let gapMs = FIRST_GAP_MS, lastNews = ''; ; gapMs = Math.min(LONGEST_GAP_MS, 1.1 * gapMs)) {
      // A busy controller may not answer, which says nothing about the jobs.
      const state = await inspectSubmission(dir).catch(() => undefined);
      if (state && !state.awaitsRevival && state.jobs.every(({ role }) => role !== 'coordinator'))
        return state;
      const news = state ? describeNews(state) : 'Slurm does not answer; asking again';
      // A job passes through odd states as it is requeued, so Slurm must say this twice.
      const obstacle = news === lastNews ? state?.obstacles.coordinator : undefined;
      if (obstacle && !obstacle.isHold)
        throw new EpisweepError('failure', describeObstacle(dir, obstacle));
      if (news !== lastNews) display.log((lastNews = news));
      await sleep(gapMs, undefined, { signal });
    }
  } finally {
    display.stop();
  }
}

function describeNews({ jobs, obstacles }: SubmissionState): string {
  const warnings = Object.values(obstacles).map((found) =>
    found ? `\nwarning: ${found.message}` : '',
  );
  return describeJobs(jobs) + warnings.join('');
}

/** Says what keeps the coordinator from starting. Its job is in the way of a new submission. */
export function describeObstacle(dir: string, { isHold, message }: Obstacle): string {
  return isHold ? message : `${message} Run "episweep cancel ${shellWord(dir)}", and submit again.`;
}
