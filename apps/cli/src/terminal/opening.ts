import type { Campaign } from '@episweep/core/campaign';
import type { Completion } from '@episweep/core/study';
import type { Journal } from '@episweep/store';
import { tell, warn } from './output.js';
import { formatCount } from './quantities.js';

/** Says what is about to be computed, and what the journal already has. */
export function printOpening(
  { model, points }: Campaign,
  completion: Completion,
  journal: Journal,
): void {
  for (const { path, start, length } of journal.damage) {
    warn(
      `${path} is damaged for ${formatCount(length, 'byte')} from byte ${start}; blocks lost there are recomputed once`,
    );
  }
  const { blocks, blocksDone, replicas } = completion;
  tell(
    `${model.name}: ${formatCount(points.length, 'point')}, ${formatCount(replicas, 'replica')}; ` +
      `${formatCount(blocks - blocksDone)} of ${formatCount(blocks, 'block')} to compute`,
  );
}
