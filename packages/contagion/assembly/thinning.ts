// Decides the attempts that are made more often than their true rate. Such an attempt succeeds with a
// chance that makes up the difference. The chance has up to three factors: for the link's weight, for the
// number of the victim's neighbours in the counted state, and for the time.
import { countedState } from './counted';
import { findRate } from './env';
import { HANDED } from './layout';
import { chanceByCount, linkOf, luckOf, Step } from './prepare';
import { uniform } from './random';
import { aliases, degreeOf, hasWeights, linkChances } from './space';

export let isThinned: bool = false;

/** The space and the counted state must be set first. */
export function setThinning(isTimed: bool): void {
  isThinned = isTimed || hasWeights || countedState >= 0;
}

/** Whether a step succeeds. `isHit` says whether it has found a victim in the right state. */
// @inline
export function succeeds(step: Step, node: i32, victim: i32, now: f64, isHit: bool): bool {
  const share = step.share;
  const attempt = share.attempt;
  const luck = luckOf(step);
  let chance: f64 = 1;
  // Where neighbours are counted, both tests are made at once, since neither can be foreseen.
  if (countedState >= 0) chance = chanceByCount(step, victim);
  else if (!isHit) return false;
  else if (hasWeights && !share.leaves)
    chance = linkChances
      ? f64(load<f32>(linkChances + (linkOf(step, node) << 2)))
      : degreeOf(node) / (degreeOf(victim) * share.group.links);
  if ((i32(isHit) & i32(luck < chance)) === 0) return false;
  if (luck < chance * attempt.sureShare) return true;
  store<f64>(HANDED, now);
  findRate(attempt.id);
  return luck * attempt.rate < chance * load<f64>(HANDED);
}

/** The node with which a step swaps, if `victim` is the neighbour that it has chosen uniformly. */
export function partnerOf(step: Step, node: i32, victim: i32): i32 {
  if (!aliases) return victim;
  const table = aliases + (linkOf(step, node) << 3);
  return i32(uniform() * 2147483648.0) <= load<i32>(table) ? victim : load<i32>(table, 4) + 1;
}
