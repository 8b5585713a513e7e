// A module that declares a version keeps its blocks when its file is edited. If the edit changed the
// simulation and the version stayed, old blocks would be mixed with new ones, so a few are computed
// again first.
import type { Campaign } from '@episweep/campaign';
import { EpisweepError } from '@episweep/model';
import { campaignIn, checkOutputFolder, Journal, journalDirOf } from '@episweep/store';
import { StudyLoop } from '@episweep/study';
import { AMPLE_SECONDS, describeSampled, givesSameTally, type Sampled } from './recompute.js';

/** The points that are checked, spread from the first to the last. */
const MOST_POINTS: number = 8;

/** Throws if the folder holds blocks of this version that the model no longer gives. */
export async function checkEditedModel(
  { model, spec }: Campaign,
  dir: string,
  warn: (message: string) => void,
): Promise<void> {
  if (!model.blocksHash || model.module?.isProgram) return;
  const started = checkOutputFolder(dir, model.name);
  const was = started?.model;
  const keepsBlocks = was?.blocksHash === model.blocksHash && was.version === model.version;
  if (!started || !keepsBlocks || was.sha256 === model.sha256) return;

  const earlier = campaignIn(dir, { ...started, model }, [model]);
  const journal = await Journal.open(journalDirOf(dir));
  try {
    const stored = new StudyLoop(earlier).round.filter(
      ({ key, blocks }) => journal.count(key, blocks) > 0,
    );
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
      if (!givesSameTally(earlier, journal, sampled))
        throw new EpisweepError(
          'input',
          `${spec.model} has been edited, and ${describeSampled(sampled)} now gives other numbers than those in ${dir}. Raise its version above ${model.version}, so that all is computed again.`,
        );
    }
    if (checked === 0 && stored.length > 0)
      warn(
        `${spec.model} has been edited, and its version is the same, so its blocks are kept. They take too long to check here: "episweep verify" does that.`,
      );
  } finally {
    journal.close();
  }
}
