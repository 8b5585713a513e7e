// Plays steps and timers where any node may change or move. Each node's record says where it is listed.
import { AT_ONCE, countChanges, LAST_AT_ONCE, noteChange, SWAPPED } from './census';
import { classOf } from './classes';
import { noteCounted } from './counted';
import { CHANGE_BYTES, CHANGES, CHANGES_END, FIRST, UNSEEN } from './layout';
import { meanWait } from './plan';
import { stepAt, victimOf } from './prepare';
import { waitAt } from './random';
import { look, runState } from './run-state';
import { degreeClassOf, latticeDegree, recordOf, states } from './space';
import { isThinned, partnerOf, succeeds } from './thinning';
import { exchangeTimers, hasTimerBy, nextDue, startTimer, takeTimer } from './timers';

/** Times that differ by this share are the same, as 0.1 + 0.2 and 0.3 are. */
const SAME_TIME: f64 = 1 + 1e-12;

/** Whether timers have run out at the present time, and more are to come before any peak is noted. */
let isAmidTimers: bool = false;

/** As `playPlain`, with the timers up to the time `timersUntil`. */
export function playIndexed(end: i32, until: f64, timersUntil: f64): bool {
  const run = runState();
  const wait = meanWait;
  let changes = CHANGES;
  let now = run.time;
  let index = run.next;
  let planHolds = true;
  while (planHolds && index < end && changes < CHANGES_END) {
    const due = nextDue;
    if (due <= now) {
      if (due > timersUntil) break;
      const node = takeTimer();
      if (node === 0) continue;
      const old = i32(load<u8>(states + node));
      const state = recordOf(node).destination;
      planHolds = change(node, old, state, due);
      const wasAmid = isAmidTimers;
      isAmidTimers = hasTimerBy(due * SAME_TIME);
      noteChange(
        changes,
        node,
        old,
        state,
        isAmidTimers ? AT_ONCE : wasAmid ? LAST_AT_ONCE : 0,
        due,
      );
      changes += CHANGE_BYTES;
      if (planHolds) continue;
      // Waits have no memory. The next step is dropped, and its wait starts from here.
      now = due;
      index++;
      break;
    }
    if (now > until) break;

    const step = stepAt(index);
    const node = load<i32>(step.place);
    let victim = victimOf(step, node, latticeDegree > 0);
    if (step.share.swaps && victim !== 0) {
      victim = partnerOf(step, node, victim);
      const old = look(victim);
      const state = step.share.group.state;
      exchangeTimers(node, victim);
      if (old !== state) {
        const left = move(node, state, old === UNSEEN ? FIRST : old);
        planHolds = move(victim, old, state) && left;
        noteChange(changes, victim, old, state, SWAPPED, now);
        changes += CHANGE_BYTES;
      }
    } else {
      const old = look(victim);
      const state = i32(load<u8>(changetype<i32>(step.share.attempt) + old));
      if (isThinned ? succeeds(step, node, victim, now, state !== old) : state !== old) {
        planHolds = change(victim, old, state, now);
        noteChange(changes, victim, old, state, 0, now);
        changes += CHANGE_BYTES;
      }
    }
    if (planHolds) now += waitAt(index) * wait;
    index++;
  }
  run.time = now;
  run.next = index;
  countChanges(changes);
  return planHolds;
}

export function forgetTimersAtOnce(): void {
  isAmidTimers = false;
}

/** An individual changes its stock. Returns whether the plan still holds. */
// @inline
function change(node: i32, old: i32, state: i32, now: f64): bool {
  startTimer(node, state, now);
  return move(node, old, state);
}

/** Gives a node another state, and moves it to that state's list. Returns whether the plan still holds. */
// @inline
function move(node: i32, old: i32, state: i32): bool {
  store<u8>(states + node, state);
  noteCounted(node, old, state);
  const degreeClass = degreeClassOf(node);
  const record = recordOf(node);
  const left = classOf(old, degreeClass);
  if (left.stride) {
    const last = load<i32>((left.top -= 4));
    store<i32>((recordOf(last).place = record.place), last);
    store<i32>(left.top, 0);
  }
  const joined = classOf(state, degreeClass);
  store<i32>((record.place = joined.top), node);
  joined.top += joined.stride;
  return ((left.top - left.lowest) | (joined.highest - joined.top)) >= 0;
}
