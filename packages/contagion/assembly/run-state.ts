// What a run carries from one call to the next, whichever loop plays it.
import { CENSUS, EDGE_LOG, EMPTY, FIRST, PEAK_TIMES, PEAKS } from './layout';
import { uniform } from './random';
import { states } from './space';

/** It starts with the numbers of the `Population` that the kernel keeps up to date, in the order that kernel-events.ts expects. */
@unmanaged
export class RunState {
  summedTime: f64;
  infectedTime: f64;
  squares: f64;
  alone: f64;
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

  /** Adds a node to the list of the seen if `isNew` is 1, and not if it is 0. */
  @inline
  noteSeen(node: i32, isNew: i32): void {
    const count = this.seenCount;
    store<i32>(this.seen + (count << 2), node - 1);
    this.seenCount = count + isNew;
  }

  /** A state has this total at the time `now`. */
  @inline
  notePeak(state: i32, total: i32, now: f64): void {
    if (total <= load<i32>(state << 2, PEAKS)) return;
    store<i32>(state << 2, total, PEAKS);
    store<f64>(state << 3, now, PEAK_TIMES);
  }

  @inline
  logEdge(node: i32): void {
    store<i32>(this.edgeEntries++ << 2, node - 1, EDGE_LOG);
  }
}

export function runState(): RunState {
  return changetype<RunState>(CENSUS);
}

/** A lattice's rows of shifts from this one on are those of the sites on its edges. */
export const FIRST_EDGE_ROW: i32 = 2;

/** As `Population.reveal`. */
export function reveal(node: i32): void {
  const run = runState();
  const isEmpty = uniform() * (run.nodes - run.seenCount) < run.unseenEmpties;
  run.unseenEmpties -= i32(isEmpty);
  store<u8>(states + node, isEmpty ? EMPTY : FIRST);
  run.noteSeen(node, 1);
}
