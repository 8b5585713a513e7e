// Plays any attempts, by rejection sampling. The individuals that make attempts are listed by state and
// degree class, and each list has a few empty places (classes.ts). A step picks a place in proportion to
// its rate, and then an attempt and a link. If the place is empty, the node lacks that link, or the far
// end is in another state, nothing happens. So each real event is left with exactly its own rate.
//
// The rates change only with the plan, so steps can be worked out ahead (prepare.ts). That is only a
// saving of time: a step whose place has changed since is worked out again, from the same random numbers.
import { classOf } from './classes';
import { BATCH, COUNTS, FIRST, INFECTED_FLAGS, PEAK_TIMES, PEAKS, SCRATCH, UNSEEN } from './layout';
import { meanWait, plan } from './plan';
import { addressOfStep, findVictims, pickAttempts, Step } from './prepare';
import { waitAt } from './random';
import { FIRST_EDGE_ROW, reveal, runState } from './run-state';
import { kinds, latticeDegree, states } from './space';
import { succeeds } from './thinning';

/** Steps are worked out this far ahead. The distance grows while the plan lasts, and shrinks when it ends. */
const LEAST_AHEAD: i32 = 4;
const MOST_AHEAD: i32 = 128;

let ahead: i32 = LEAST_AHEAD;
/** The place in the batch up to which steps are worked out. */
let prepared: i32 = 0;

/** Must be called when the batch or the plan is new. */
export function forgetPrepared(): void {
  prepared = 0;
}

/** Plays some of the batch's steps, but none after the time `until`. */
export function playManyLists(until: f64): void {
  const run = runState();
  if (run.next >= prepared) {
    prepared = min(BATCH, run.next + ahead);
    ahead = min(MOST_AHEAD, ahead + (ahead >> 1));
    pickAttempts(run.next, prepared);
    findVictims(addressOfStep(run.next), addressOfStep(prepared));
  }
  if (!play(until)) {
    plan();
    forgetPrepared();
    ahead = max(LEAST_AHEAD, ahead >> 2);
    run.time += waitAt(run.next - 1) * meanWait;
  } else if (run.next < prepared && run.time <= until) {
    const step = changetype<Step>(addressOfStep(run.next));
    if (load<i32>(step.place) !== step.node)
      findVictims(addressOfStep(run.next), addressOfStep(run.next + 1));
    else reveal(step.victim);
  }
}

/**
 * Plays the steps that are worked out. It stops before a step whose place has changed, or whose victim
 * has yet to be drawn. It returns false if a step has ended the plan, and then leaves the time at that step.
 */
function play(until: f64): bool {
  const run = runState();
  const undrawn = run.unseenEmpties > 0 ? UNSEEN : -1;
  const wait = meanWait;
  const end = prepared;
  let now = run.time;
  let index = run.next;
  let planHolds = true;
  do {
    const step = changetype<Step>(addressOfStep(index));
    if (load<i32>(step.place) !== step.node) break;
    const old = i32(load<u8>(states + step.victim));
    if (old === undrawn) break;
    const state = i32(load<u8>(changetype<i32>(step.share.attempt) + old));
    index++;
    if (
      state !== old &&
      (!step.share.attempt.isThinned ||
        succeeds(
          changetype<i32>(step.share.attempt),
          step.share.group.state,
          step.victim,
          index - 1,
        ))
    ) {
      if (!change(step, old, state, now)) {
        planHolds = false;
        break;
      }
    }
    now += waitAt(index - 1) * wait;
    if (now > until) break;
  } while (index < end);
  run.time = now;
  run.next = index;
  return planHolds;
}

/** Gives a step's victim its new state. Returns whether the plan still holds. */
function change(step: Step, old: i32, state: i32, now: f64): bool {
  const victim = step.victim;
  const share = step.share;
  const isNew = i32(old === UNSEEN);
  const from = old + isNew * FIRST;
  store<u8>(states + victim, state);
  runState().noteSeen(victim, isNew);
  if (share.swaps) {
    store<u8>(states + step.node, from);
    runState().events += 1;
  } else count(from, state, now);

  // The step's node leaves its list if it has changed or swapped, and the last node takes its place.
  // Which kind of step comes cannot be foreseen, so both kinds do the same work, without a branch.
  const leaves = ~share.reaches | share.swaps;
  const group = share.group;
  const top = group.top + (leaves << 2);
  group.top = top;
  const last = SCRATCH + ((top - SCRATCH) & leaves);
  store<i32>(SCRATCH + ((step.place - SCRATCH) & leaves), load<i32>(last));
  store<i32>(last, 0);

  let kind = i32(load<u8>(kinds + victim));
  if (latticeDegree > 0) {
    if (kind >= FIRST_EDGE_ROW) {
      if (load<u8>(state, INFECTED_FLAGS)) runState().logEdge(victim);
    }
    kind = 0;
  }
  const joined = classOf(state, kind);
  const joinedTop = joined.top + joined.stride;
  store<i32>(joined.top, victim);
  joined.top = joinedTop;
  return ((top - group.lowest) | (joined.highest - joinedTop)) >= 0;
}

/** As `Population.count` and `Population.notePeak`. */
function count(from: i32, to: i32, now: f64): void {
  const run = runState();
  const infected = run.infected;
  run.infected = infected + load<u8>(to, INFECTED_FLAGS) - load<u8>(from, INFECTED_FLAGS);
  run.lastChange = now;
  store<i32>(from << 2, load<i32>(from << 2, COUNTS) - 1, COUNTS);
  const total = load<i32>(to << 2, COUNTS) + 1;
  store<i32>(to << 2, total, COUNTS);
  if (run.keepsSums) {
    const span = now - run.summedUntil;
    run.summedUntil = now;
    run.summedTime += span;
    run.infectedTime += span * infected;
    run.squares += span * infected * infected;
    if (infected === 1) run.alone += span;
    run.events += 1;
  } else {
    const peak = load<i32>(to << 2, PEAKS);
    const isPeak = (peak - total) >> 31;
    store<i32>(to << 2, peak - isPeak, PEAKS);
    // No individual is ever unseen, so that state's time takes the writes that are not wanted.
    store<f64>((to & isPeak) << 3, now, PEAK_TIMES);
  }
}
