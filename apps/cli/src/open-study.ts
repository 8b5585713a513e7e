import type { Campaign } from '@episweep/core/campaign';
import { completionOf, type Estimator, replayStudy, StudyLoop } from '@episweep/core/study';
import type { Journal } from '@episweep/store';
import { formatCount } from './terminal/quantities.js';

export interface Voice {
  readonly tell: (line: string) => void;
  readonly warn: (message: string) => void;
}

/** Brings a campaign's study to where the journal leaves off, and says what is left to do. */
export async function openStudy(
  campaign: Campaign,
  { journal, estimator }: { journal: Journal; estimator: Estimator },
  signal: AbortSignal | undefined,
  { tell, warn }: Voice,
): Promise<StudyLoop> {
  for (const { path, start, length } of journal.damage) {
    warn(
      `${path} is damaged for ${formatCount(length, 'byte')} from byte ${start}; blocks lost there are recomputed once`,
    );
  }
  const study = new StudyLoop(campaign);
  const { model, points } = campaign;
  const { partNoun } = study.kind;
  if (partNoun) {
    await replayStudy(study, journal, estimator, signal);
    const left = study.partCount - study.partsDone;
    const from = left > 0 && study.roundNumber > 1 ? `, from round ${study.roundNumber}` : '';
    tell(
      `${model.name}: ${formatCount(left)} of ${formatCount(study.partCount, partNoun)} ${study.kind.describe?.(campaign).task}${from}`,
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
