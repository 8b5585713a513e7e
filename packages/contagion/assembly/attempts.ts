// The kernel for definitions in which individuals only wait out delays and make attempts: to change
// their own state, to change a neighbour's, or to swap with one. This file has what
// src/engine/events/kernel-events.ts can call.
//
// The individuals that make attempts are listed by state and degree class, and each list has a few empty
// places (plan.ts). A step picks a place in proportion to its rate, and then an attempt and a link. If the
// place is empty, the node lacks that link, or the far end is in another state, nothing happens. So each
// real event is left with exactly its own rate.
import { classesEnd, classOf, NodeClass } from './classes';
import { countedState, recount } from './counted';
import { BATCH, CLASS_BYTES, CLASSES, EDGE_LOG_ENTRIES } from './layout';
import { meanWait, plan } from './plan';
import { forgetTimersAtOnce, playIndexed } from './play-indexed';
import { playPlain } from './play-plain';
import { findSoleRate, playSole, soleRate } from './play-sole';
import { forgetPrepared, prepare, resetPace, slowDown } from './prepare';
import { drawBatch, exponential, forgetSpare, waitAt } from './random';
import { runState } from './run-state';
import { degreeClassOf, recordOf, records, states } from './space';
import { isThinned } from './thinning';
import { clearTimers, nextDue } from './timers';

export { addAttempt, addClass, forgetRules, listedIn, markInfected, setRate } from './classes';
export { setCounted } from './counted';
export { CENSUS, COUNTS, EDGE_LOG, GENERATORS, HANDED, HEAP, PEAK_TIMES, PEAKS } from './layout';
export { setExtras, setSpace } from './space';
export { setThinning } from './thinning';
export { destinationOf, dueOf, setDelay, setTimer, setTimerRoom } from './timers';

/** Ends the set-up. `seen` is the address of the list of seen nodes, and `isPlain` says that none is empty and that no rate changes. */
export function setRun(
  seen: i32,
  nodes: i32,
  stopsAtExtinction: bool,
  keepsSums: bool,
  isPlain: bool,
): void {
  const run = runState();
  run.seen = seen;
  run.nodes = nodes;
  run.stopsAtExtinction = stopsAtExtinction;
  run.keepsSums = keepsSums;
  findSoleRate(isPlain);
}

/** Must be called after the generators have been given new states. */
export function reseed(): void {
  forgetSpare();
  resetPace();
  renewBatch();
}

function renewBatch(): void {
  drawBatch(isThinned);
  forgetPrepared();
  runState().next = 0;
}

/** Lists a node by its state, if that state has lists. */
export function enlist(node: i32): void {
  const state = i32(load<u8>(states + node));
  const group = classOf(state, degreeClassOf(node));
  if (records) recordOf(node).place = group.top;
  store<i32>(group.top, node);
  group.top += group.stride;
  if (state === countedState) recount(node, 1);
}

/** Empties the lists, and stops every timer. */
export function unlist(): void {
  for (let at = CLASSES; at < classesEnd; at += CLASS_BYTES) {
    const group = changetype<NodeClass>(at);
    for (let place = group.list; place < group.top; place += 4) {
      if (group.state === countedState) recount(load<i32>(place), -1);
      store<i32>(place, 0);
    }
    group.top = group.list;
  }
  clearTimers();
  forgetTimersAtOnce();
}

/** Starts a run at this time once its nodes are listed, or goes on with new rates. */
export function begin(now: f64): void {
  plan();
  forgetPrepared();
  const sole = changetype<NodeClass>(CLASSES);
  const wait = soleRate > 0 ? 1 / (soleRate * sole.places) : meanWait;
  runState().time = wait < Infinity ? now + exponential() * wait : Infinity;
}

/** Whether `run` would have anything to play. */
export function isBusy(until: f64, timersUntil: f64): bool {
  const time = runState().time;
  return time <= until || nextDue <= min(time, timersUntil);
}

/**
 * Plays the steps up to the time `until`, and the timers up to `timersUntil`. It returns sooner if the
 * epidemic has died, or the log of infections on a lattice's edges is nearly full. The result is that log's length.
 */
export function run(until: f64, timersUntil: f64): i32 {
  const state = runState();
  state.edgeEntries = 0;
  while (isBusy(until, timersUntil) && state.edgeEntries + BATCH <= EDGE_LOG_ENTRIES) {
    if (soleRate > 0) playSole(until);
    else playByPlan(until, timersUntil);
    if (state.next === BATCH) renewBatch();
    // A list that empties ends the plan, so no step is played after an extinction.
    if (state.stopsAtExtinction && state.infected === 0) break;
  }
  return state.edgeEntries;
}

function playByPlan(until: f64, timersUntil: f64): void {
  const state = runState();
  const end = prepare(state.next);
  if (records ? playIndexed(end, until, timersUntil) : playPlain(end, until)) return;
  plan();
  forgetPrepared();
  slowDown();
  state.time += waitAt(state.next - 1) * meanWait;
}
