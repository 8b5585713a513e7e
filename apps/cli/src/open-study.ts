import type { Campaign } from '@episweep/core/campaign';
import { completionOf, paced, Study } from '@episweep/core/study';
import type { Journal } from '@episweep/store';
import { formatCount } from './terminal/quantities.js';

export interface Voice {
  readonly tell: (line: string) => void;
  readonly warn: (message: string) => void;
}

/** Brings a campaign's study to where the journal leaves off, and says what is left to do. */
export async function openStudy(
  campaign: Campaign,
  journal: Journal,
  signal: AbortSignal | undefined,
  { tell, warn }: Voice,
): Promise<Study> {
  for (const { path, start, length } of journal.damage) {
    warn(
      `${path} is damaged for ${formatCount(length, 'byte')} from byte ${start}; blocks lost there are recomputed once`,
    );
  }
  const { model, spec, points } = campaign;
  const study = new Study(campaign);
  if (spec.search) {
    await paced(study.replay(journal), signal);
    const left = study.searches.filter(({ verdict }) => !verdict).length;
    const from = left > 0 && study.roundNumber > 1 ? `, from round ${study.roundNumber}` : '';
    tell(
      `${model.name}: ${formatCount(left)} of ${formatCount(points.length, 'cell')} to search by ${spec.search.method}${from}`,
    );
  } else {
    const { blocks, blocksDone, replicas } = completionOf(study.round, journal);
    tell(
      `${model.name}: ${formatCount(points.length, 'point')}, ${formatCount(replicas, 'replica')}; ` +
        `${formatCount(blocks - blocksDone)} of ${formatCount(blocks, 'block')} to compute`,
    );
  }
  return study;
}
