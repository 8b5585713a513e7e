// The two steps before any work is done: lock the result folder, and resume the study from its
// journal.
import type { Campaign } from '@episweep/campaign';
import { formatCount } from '@episweep/model';
import { type Journal, ResultFolder } from '@episweep/store';
import {
  completionOf,
  type Estimator,
  hashKeys,
  isFinished,
  outlineOf,
  replayStudy,
  runYielding,
  StudyLoop,
} from '@episweep/study';
import { softwareVersion } from './installation.js';

/** Takes messages for the user that are no part of the results. */
export interface Logger {
  readonly tell: (line: string) => void;
  readonly warn: (message: string) => void;
}

/** Takes a folder's lock, and records the campaign in it. */
export async function openFolder(
  campaign: Campaign,
  dir: string,
  { tell }: Logger,
): Promise<ResultFolder> {
  const folder = await ResultFolder.open(dir, campaign, {
    outline: outlineOf(campaign),
    softwareVersion: softwareVersion(),
  });
  if (folder.notice) tell(folder.notice);
  return folder;
}

/** Brings a campaign's study to where the journal leaves off, and says what is left to do. */
export async function openStudy(
  campaign: Campaign,
  { journal, estimator }: { journal: Journal; estimator: Estimator },
  signal: AbortSignal | undefined,
  { tell, warn }: Logger,
): Promise<StudyLoop> {
  for (const { path, start, length } of journal.damage) {
    warn(
      `${path} is damaged for ${formatCount(length, 'byte')} from byte ${start}; blocks lost there are recomputed once`,
    );
  }
  const study = new StudyLoop(campaign);
  await runYielding(hashKeys(study.round), signal);
  const { model, points } = campaign;
  const { partNoun } = study.kind;
  if (partNoun) {
    await replayStudy(study, (round) => isFinished(round, journal), estimator, signal);
    const left = study.partCount - study.partsDone;
    const from = left > 0 && study.roundNumber > 1 ? `, from round ${study.roundNumber}` : '';
    tell(
      `${model.name}: ${formatCount(left)} of ${formatCount(study.partCount, partNoun)} to ${study.kind.key?.name} ${study.kind.describe?.(campaign).task}${from}`,
    );
  } else {
    const [blocks, computations] = [false, true].map((wanted) =>
      completionOf(
        study.round.filter(({ isComputation }) => isComputation === wanted),
        journal,
      ),
    );
    const others = computations.blocks - computations.blocksDone;
    tell(
      `${model.name}: ${formatCount(points.length, 'point')}, ${formatCount(blocks.replicas, 'replica')}; ` +
        `${formatCount(blocks.blocks - blocks.blocksDone)} of ${formatCount(blocks.blocks, 'block')} to compute` +
        (others > 0 ? `, and ${formatCount(others, 'result')} without noise` : ''),
    );
  }
  return study;
}
