import { type Campaign, type Conflict, givenLevels } from '@episweep/campaign';
import type { Warn } from '@episweep/model';
import { StudyLoop } from '../loop.js';

/** Finds what `keep` asks for and cannot have, and warns of keys that have no effect. */
export function checkKeep(campaign: Campaign, warn: Warn): Conflict | undefined {
  if (!campaign.spec.keep && !givenLevels(campaign)) return undefined;
  const loop = new StudyLoop(campaign);
  const { keptAmounts } = loop;
  const conflict = keptAmounts.findConflict(loop.largestRound());
  if (!conflict) for (const message of keptAmounts.warnings()) warn(message);
  return conflict;
}
