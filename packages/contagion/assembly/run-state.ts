// What a run carries from one call to the next, whichever loop plays it.
import { CENSUS, EDGE_LOG, EMPTY, FIRST, UNSEEN } from './layout';
import { uniform } from './random';
import { states } from './space';

/** It starts with the numbers of the `Population` that the kernel keeps up to date, in the order that kernel-events.ts expects. */
@unmanaged
export class RunState {
  summedTime: f64;
  infectedTime: f64;
  squares: f64;
  /** The caller counts these. */
  extinctions: f64;
  events: f64;
  summedUntil: f64;
  lastChange: f64;
  infected: i32;
  seenCount: i32;
  unseenEmpties: i32;

  /** The next step's place in the batch, and its time. */
  next: i32;
  time: f64;
  /** The address of the list of seen nodes. */
  seen: i32;
  nodes: i32;
  edgeEntries: i32;
  stopsAtExtinction: bool;
  /** A run keeps either the sums or the peaks. */
  keepsSums: bool;

  @inline
  logEdge(node: i32): void {
    store<i32>(this.edgeEntries++ << 2, node - 1, EDGE_LOG);
  }
}

export function runState(): RunState {
  return changetype<RunState>(CENSUS);
}

/** A node's state. An unseen node is drawn only if it may be empty, and otherwise stays unseen. */
// @inline
export function look(node: i32): i32 {
  const state = i32(load<u8>(states + node));
  return runState().unseenEmpties > 0 && state === UNSEEN ? reveal(node) : state;
}

/** As `Population.reveal`. */
function reveal(node: i32): i32 {
  const run = runState();
  const isEmpty = uniform() * (run.nodes - run.seenCount) < run.unseenEmpties;
  run.unseenEmpties -= i32(isEmpty);
  store<u8>(states + node, isEmpty ? EMPTY : FIRST);
  store<i32>(run.seen + (run.seenCount++ << 2), node - 1);
  return isEmpty ? EMPTY : FIRST;
}
