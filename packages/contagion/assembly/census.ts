// Keeps the population's numbers, as `Population.count` does. The loops that play steps only note each
// change, and the changes are counted here afterwards.
import {
  CHANGE_BYTES,
  CHANGES,
  COUNTS,
  FIRST,
  INFECTED_FLAGS,
  NOBODY,
  PEAK_TIMES,
  PEAKS,
  UNSEEN,
} from './layout';
import { runState } from './run-state';
import { FIRST_EDGE_ROW, kinds, latticeDegree } from './space';

/** What is special about a change: that it is a swap, or one of several at the same time, or the last of those. */
export const SWAPPED: i32 = 1;
export const AT_ONCE: i32 = 2;
export const LAST_AT_ONCE: i32 = 4;

@unmanaged
class Change {
  time: f64;
  node: i32;
  old: u8;
  state: u8;
  kind: u8;
}

// @inline
export function noteChange(at: i32, node: i32, old: i32, state: i32, kind: i32, time: f64): void {
  const change = changetype<Change>(at);
  change.time = time;
  change.node = node;
  change.old = u8(old);
  change.state = u8(state);
  change.kind = u8(kind);
}

/** Counts the changes up to the address `end`. */
export function countChanges(end: i32): void {
  if (end === CHANGES) return;
  if (runState().keepsSums) count<f64>(end);
  else count<i32>(end);
}

/** The type only makes the compiler write the loop twice. With an integer it keeps the peaks, and else the sums. */
function count<Variant>(end: i32): void {
  const keepsPeaks = isInteger<Variant>();
  const run = runState();
  const isLattice = latticeDegree > 0;
  let seen = run.seen + (run.seenCount << 2);
  let infected = run.infected;
  let before = run.summedUntil;
  let infectedTime: f64 = 0;
  let squares: f64 = 0;
  for (let at = CHANGES; at < end; at += CHANGE_BYTES) {
    const change = changetype<Change>(at);
    const node = change.node;
    const to = i32(change.state);
    const kind = i32(change.kind);
    const isNew = i32(change.old === UNSEEN);
    store<i32>(seen, node - 1);
    seen += isNew << 2;
    if (isLattice && i32(load<u8>(kinds + node)) >= FIRST_EDGE_ROW)
      if (load<u8>(to, INFECTED_FLAGS)) run.logEdge(node);
    if (!keepsPeaks) {
      const area = (change.time - before) * infected;
      before = change.time;
      infectedTime += area;
      squares += area * infected;
    }
    if (kind === SWAPPED) continue;

    const from = i32(change.old) + isNew * FIRST;
    store<i32>(from << 2, load<i32>(from << 2, COUNTS) - 1, COUNTS);
    store<i32>(to << 2, load<i32>(to << 2, COUNTS) + 1, COUNTS);
    infected += i32(load<u8>(to, INFECTED_FLAGS)) - i32(load<u8>(from, INFECTED_FLAGS));
    run.lastChange = change.time;
    if (!keepsPeaks) continue;
    if (kind === 0) notePeak(to, change.time);
    else if (kind === LAST_AT_ONCE)
      for (let state = FIRST; state < NOBODY; state++) notePeak(state, change.time);
  }
  run.seenCount = (seen - run.seen) >> 2;
  run.infected = infected;
  run.summedTime += before - run.summedUntil;
  run.summedUntil = before;
  run.infectedTime += infectedTime;
  run.squares += squares;
  run.events += (end - CHANGES) / CHANGE_BYTES;
}

// @inline
function notePeak(state: i32, now: f64): void {
  const peak = load<i32>(state << 2, PEAKS);
  const total = load<i32>(state << 2, COUNTS);
  const isPeak = (peak - total) >> 31;
  store<i32>(state << 2, peak + ((total - peak) & isPeak), PEAKS);
  // No individual is ever unseen, so that state's time takes the writes that are not wanted.
  store<f64>((state & isPeak) << 3, now, PEAK_TIMES);
}
