// The two steps before any work is done: lock the result folder, and resume the study from its
// journal.
//
// A campaign is what the user's file asks for, and its study is the plan that carries it out. The
// study asks for blocks (fixed numbers of replicas of one point) in rounds: one round for a grid of
// parameter values, several for a search. The journal is the folder's record of finished blocks.
import type { Campaign } from '@episweep/campaign';
import { formatCount } from '@episweep/model';
import { type Journal, ResultFolder } from '@episweep/store';
import {
  blocksToRerun,
  completionOf,
  type Estimator,
  hashKeys,
  isFinishedAndKept,
  outlineOf,
  replayStudy,
  runYielding,
  StudyLoop,
} from '@episweep/study';
import { checkEditedModel } from './check-edited-model.js';
import { softwareVersion } from './installation.js';

/** Takes messages for the user that are no part of the results. */
export interface Logger {
  readonly tell: (line: string) => void;
  readonly warn: (message: string) => void;
}

/**
 * Takes a folder's lock, and records the campaign in it, with the outline of the model that a
 * report needs.
 */
export async function openFolder(
  campaign: Campaign,
  dir: string,
  { tell, warn }: Logger,
): Promise<ResultFolder> {
  await checkEditedModel(campaign, dir, warn);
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
  // Damaged bytes stay in the journal, so every later run warns again. The lost blocks are appended
  // anew by the first of those runs, and the others find them there.
  for (const { path, start, length } of journal.damage) {
    warn(
      `${path} is damaged for ${formatCount(length, 'byte')} from byte ${start}; blocks lost there are recomputed once`,
    );
  }
  const study = new StudyLoop(campaign);
  // Each request of the round hashes its journal key on first use, and keeps it. Do that for all of
  // them now, with pauses, so that a large campaign does not hold up Ctrl-C later.
  await runYielding(hashKeys(study.requests()), signal);
  const { partNoun } = study.kind;
  const hasSeveralRounds = partNoun !== undefined;
  if (hasSeveralRounds) {
    await replayStudy(study, (round) => isFinishedAndKept(round, journal), estimator, signal);
    tell(describePartsLeft(study, partNoun));
  } else {
    tell(describeBlocksLeft(study, journal));
  }
  return study;
}

/**
 * Says what is left of a study of several rounds. Its parts are the problems that it solves
 * separately, such as the cells of a search. An example is
 * "sir-spreading: 2 of 5 cells to search ..., from round 3".
 */
function describePartsLeft(study: StudyLoop, partNoun: string): string {
  const { campaign, kind, partCount, partsDone, roundNumber } = study;
  const left = partCount - partsDone;
  const from = left > 0 && roundNumber > 1 ? `, from round ${roundNumber}` : '';
  const { verb = 'run', task = '' } = kind.describe?.(campaign) ?? {};
  return `${campaign.model.name}: ${formatCount(left)} of ${formatCount(partCount, partNoun)} to ${verb} ${task}${from}`;
}

/**
 * Says what is left of a study of one round. A computation, such as a mean-field threshold, is
 * stored as one block, and the message calls it a "result without noise".
 */
function describeBlocksLeft({ campaign, round }: StudyLoop, journal: Journal): string {
  const { model, points } = campaign;
  const simulations = completionOf(
    round.filter(({ isComputation }) => !isComputation),
    journal,
  );
  const computations = completionOf(
    round.filter(({ isComputation }) => isComputation),
    journal,
  );
  const blocksLeft = simulations.blocks - simulations.blocksDone;
  const computationsLeft = computations.blocks - computations.blocksDone;
  const reruns = round.reduce((sum, request) => sum + blocksToRerun(request, journal), 0);
  return (
    `${model.name}: ${formatCount(points.length, 'point')}, ${formatCount(simulations.replicas, 'replica')}; ` +
    `${formatCount(blocksLeft)} of ${formatCount(simulations.blocks, 'block')} to compute` +
    (computationsLeft > 0 ? `, and ${formatCount(computationsLeft, 'result')} without noise` : '') +
    (reruns > 0 ? `; ${formatCount(reruns)} to run again, to keep single replicas` : '')
  );
}
