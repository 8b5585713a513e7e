// A module that declares a version keeps its blocks when its file is edited. If the edit changed the
// simulation and the version stayed, old blocks would be mixed with new ones, so a few are computed
// again first.
import { isDeepStrictEqual } from 'node:util';
import type { Campaign } from '@episweep/campaign';
import { EpisweepError } from '@episweep/model';
import {
  campaignIn,
  checkOutputFolder,
  Journal,
  journalDirOf,
  type StartedCampaign,
  toJson,
} from '@episweep/store';
import { type Round, StudyLoop } from '@episweep/study';
import { AMPLE_SECONDS, describeSampled, givesSameTally, type Sampled } from './recompute.js';

/** The points that are checked, spread from the first to the last. */
const MOST_POINTS: number = 8;

/** Throws if the folder holds blocks of this version that the model no longer gives. */
export async function checkEditedModel(
  campaign: Campaign,
  dir: string,
  warn: (message: string) => void,
): Promise<void> {
  const { model, spec } = campaign;
  if (!model.blocksHash || model.module?.isProgram) return;
  const started = checkOutputFolder(dir, model.name);
  const doubtful = started ? doubtfulRequests(campaign, started, dir) : [];
  if (doubtful.length === 0) return;

  const journal = await Journal.open(journalDirOf(dir));
  try {
    const stored = doubtful.filter(({ key, blocks }) => journal.spans(key, blocks).length > 0);
    const step = Math.max(1, (stored.length - 1) / (MOST_POINTS - 1));
    let [seconds, checked] = [0, 0];
    for (let at = 0; Math.round(at) < stored.length; at += step) {
      const request = stored[Math.round(at)];
      const [span] = journal
        .spans(request.key, request.blocks)
        .toSorted((a, b) => a.count - b.count);
      const sampled: Sampled = {
        request,
        span,
        seconds: journal.read(request.key, span).cpuSeconds,
      };
      if (seconds + sampled.seconds > AMPLE_SECONDS) continue;
      seconds += sampled.seconds;
      checked++;
      if (!givesSameTally(campaign, journal, sampled))
        throw new EpisweepError(
          'input',
          `${spec.model} has been edited, and ${describeSampled(sampled)} now gives other numbers than those in ${dir}. Raise its version above ${model.version}, so that all is computed again.`,
        );
    }
    if (checked === 0 && stored.length > 0 && started?.model.sha256 !== model.sha256)
      warn(
        `${spec.model} has been edited, and its version is the same, so its blocks are kept. They take too long to check here: "episweep verify" does that.`,
      );
  } finally {
    journal.close();
  }
}

/**
 * The points of a campaign whose blocks may be from before an edit. If the file is as it was in the
 * last run, these are the points which that run did not have, and so did not check.
 */
function doubtfulRequests(campaign: Campaign, last: StartedCampaign, dir: string): Round {
  const { model, spec, inputs } = campaign;
  if (last.model.sha256 !== model.sha256) return new StudyLoop(campaign).round;
  const isResumed =
    isDeepStrictEqual(last.campaign, JSON.parse(toJson(spec))) &&
    inputs.every(({ sha256 }, i) => sha256 === last.inputs[i]?.sha256);
  if (isResumed) return [];
  const checked = new Set(
    new StudyLoop(campaignIn(dir, last, [model])).round.map(({ key }) => key),
  );
  return new StudyLoop(campaign).round.filter(({ key }) => !checked.has(key));
}
