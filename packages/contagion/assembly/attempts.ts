// The kernel for definitions in which individuals only make attempts at constant rates: to change
// their own state, to change a neighbour's, or to swap with one. This file has what
// src/engine/events/kernel-events.ts can call. many-lists.ts plays any such definition, and one-list.ts
// the simplest ones on a lattice.
import { classOf, findSoleClass, NodeClass, soleClass } from './classes';
import { BATCH, EDGE_LOG_ENTRIES } from './layout';
import { forgetPrepared, playManyLists } from './many-lists';
import { playOneList } from './one-list';
import { meanWait, plan } from './plan';
import { drawBatch, exponential } from './random';
import { runState } from './run-state';
import { kinds, latticeDegree, states } from './space';

export {
  addAttempt,
  addClass,
  forgetRules,
  listedIn,
  markInfected,
  setChance,
  unlist,
} from './classes';
export { CENSUS, COUNTS, EDGE_LOG, GENERATOR, HEAP, PEAK_TIMES, PEAKS } from './layout';
export { setSpace } from './space';

/** Ends the set-up, after the attempts and the classes. `seen` is the address of the list of seen nodes. */
export function setRun(seen: i32, nodes: i32, stopsAtExtinction: bool, keepsSums: bool): void {
  const run = runState();
  run.seen = seen;
  run.nodes = nodes;
  run.stopsAtExtinction = stopsAtExtinction;
  run.keepsSums = keepsSums;
  findSoleClass(latticeDegree > 0);
}

/** Drops the rest of the batch, after the generator has been given a new state. */
export function reseed(): void {
  runState().next = BATCH;
}

/** Lists a node by its state, if that state makes attempts. */
export function enlist(node: i32): void {
  const group = classOf(load<u8>(states + node), latticeDegree > 0 ? 0 : load<u8>(kinds + node));
  store<i32>(group.top, node);
  group.top += group.stride;
}

/** Starts a run at this time, once its nodes are listed. */
export function begin(now: f64): void {
  plan();
  forgetPrepared();
  // The sole class has no empty places.
  const sole = changetype<NodeClass>(soleClass);
  const wait = soleClass ? 4 / (sole.rate * (sole.top - sole.list)) : meanWait;
  runState().time = wait < Infinity ? now + exponential() * wait : Infinity;
}

export function nextTime(): f64 {
  return runState().time;
}

/**
 * Plays the steps up to the time `until`. It returns sooner if the epidemic has died, or the log of
 * infections on a lattice's edges is nearly full. The result is that log's length.
 */
export function run(until: f64): i32 {
  const state = runState();
  state.edgeEntries = 0;
  while (state.time <= until && state.edgeEntries + BATCH <= EDGE_LOG_ENTRIES) {
    if (state.next === BATCH) {
      drawBatch();
      forgetPrepared();
      state.next = 0;
    }
    if (soleClass) playOneList(until);
    else playManyLists(until);
    // A list that empties ends the plan, so no step is played after an extinction.
    if (state.stopsAtExtinction && state.infected === 0) break;
  }
  return state.edgeEntries;
}
