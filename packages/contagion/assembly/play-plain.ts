// Plays steps where no listed node is changed but by its own step, as in SIS, SIR, SEIR and SIRS. A step
// then knows the only place that it may have to empty.
import { countChanges, noteChange, SWAPPED } from './census';
import { classOf } from './classes';
import { noteCounted } from './counted';
import { CHANGE_BYTES, CHANGES, FIRST, UNSEEN } from './layout';
import { meanWait } from './plan';
import { stepAt, victimOf } from './prepare';
import { waitAt } from './random';
import { look, runState } from './run-state';
import { kinds, latticeDegree, states } from './space';
import { isThinned, succeeds } from './thinning';

/**
 * Plays steps up to the index `end`, or the time `until`. It returns false if a step has ended the plan,
 * and then leaves the time at that step.
 */
export function playPlain(end: i32, until: f64): bool {
  if (isThinned || runState().unseenEmpties > 0)
    return latticeDegree > 0 ? play<i32, f64>(end, until) : play<f64, f64>(end, until);
  return latticeDegree > 0 ? play<i32, i32>(end, until) : play<f64, i32>(end, until);
}

/** The types only make the compiler write the loop four times. Integers stand for a lattice, and for a loop that calls nothing. */
function play<Space, Calls>(end: i32, until: f64): bool {
  const isLattice = isInteger<Space>();
  const mayCall = !isInteger<Calls>();
  const run = runState();
  const wait = meanWait;
  const bytes = states;
  let changes = CHANGES;
  let now = run.time;
  let index = run.next;
  let planHolds = true;
  do {
    const step = stepAt(index);
    const share = step.share;
    const node = load<i32>(step.place);
    const victim = victimOf(step, node, isLattice);
    const old = mayCall ? look(victim) : i32(load<u8>(bytes + victim));
    const state = i32(load<u8>(changetype<i32>(share.attempt) + old));
    if (mayCall && isThinned ? succeeds(step, node, victim, now, state !== old) : state !== old) {
      store<u8>(bytes + victim, state);
      if (mayCall) noteCounted(victim, old, state);
      noteChange(changes, victim, old, state, share.swaps & SWAPPED, now);
      changes += CHANGE_BYTES;
      if (share.swaps) {
        store<u8>(bytes + node, old + i32(old === UNSEEN) * FIRST);
        if (mayCall) noteCounted(node, state, old);
      }

      // If the step's node leaves its list, the last node takes its place. Which kind of step comes cannot
      // be foreseen, so both kinds do the same work, without a branch.
      const group = share.group;
      const top = group.top + (share.leaves << 2);
      group.top = top;
      store<i32>(step.place, (node & ~share.leaves) | load<i32>(top));
      store<i32>(top, 0);

      const joined = classOf(state, isLattice ? 0 : load<u8>(kinds + victim));
      const joinedTop = joined.top + joined.stride;
      store<i32>(joined.top, victim);
      joined.top = joinedTop;
      if (((top - group.lowest) | (joined.highest - joinedTop)) < 0) {
        planHolds = false;
        index++;
        break;
      }
    }
    now += waitAt(index++) * wait;
    if (now > until) break;
  } while (index < end);
  run.time = now;
  run.next = index;
  countChanges(changes);
  return planHolds;
}
