// Works out steps before they are played: what each one tries, and on a network also on which nodes. These
// loops change nothing, so the processor can work on many steps at once, and wait for their reads of the
// graph together. That only saves time: a step whose place has changed since finds its victim again.
import { countedState, countOf } from './counted';
import {
  BATCH,
  CHANGES,
  GUIDE,
  LUCK,
  RANDOM,
  SCRATCH,
  SHARE_BYTES,
  STEP_BYTES,
  STEPS,
} from './layout';
import { guideShift, meanWait, Share } from './plan';
import { fromOneToTwo } from './random';
import {
  kinds,
  latticeDegree,
  offsets,
  recordOf,
  records,
  states,
  targetOf,
  targets,
} from './space';

@unmanaged
export class Step {
  share: Share;
  /** The address of the place in the class's list. */
  place: i32;
  /** A random fraction of 2³², which picks the link. */
  fraction: u32;
  /** On a network: the node that was in that place, and the node that it tries to change. Either may be 0. */
  node: i32;
  victim: i32;
}

/** Steps are worked out this far ahead. The distance grows while the plan lasts, and shrinks when it ends. */
const LEAST_AHEAD: i32 = 4;
const MOST_AHEAD: i32 = 128;

/** Room for a number for each step. No change waits to be counted while steps are worked out. */
const ROWS: i32 = CHANGES;

/** A double from 2²⁴ to 2²⁵ has a whole number in 24 of its bits, and a fraction in the last 28. */
const PLACES: f64 = 16777216;
const FRACTION_BITS: i64 = 28;

let ahead: i32 = LEAST_AHEAD;
/** The place in the batch up to which steps are worked out. */
let prepared: i32 = 0;

// @inline
export function stepAt(index: i32): Step {
  return changetype<Step>(STEPS + index * STEP_BYTES);
}

/** A step's uniform number from 0 to 1, which decides whether its attempt succeeds. */
// @inline
export function luckOf(step: Step): f64 {
  const index = u32(changetype<i32>(step) - STEPS) / STEP_BYTES;
  return (f64(load<u32>(index << 2, LUCK)) + 0.5) * (1.0 / 4294967296.0);
}

/** The chance that a step's attempt succeeds, by the count of its victim's neighbours. */
// @inline
export function chanceByCount(step: Step, victim: i32): f64 {
  const attempt = step.share.attempt;
  return load<f64>(attempt.chances + ((countOf(victim) << 3) & attempt.isCounted));
}

/** Must be called when the batch or the plan is new. */
export function forgetPrepared(): void {
  prepared = 0;
}

/** Sums are added up chunk by chunk, so a run that goes on from a saved state must have the same chunks. */
export function resetPace(): void {
  ahead = LEAST_AHEAD;
}

export function slowDown(): void {
  ahead = max(LEAST_AHEAD, ahead >> 2);
}

/** Makes sure that some steps are worked out from the index `first` on, and returns their end. */
export function prepare(first: i32): i32 {
  if (first < prepared) return prepared;
  prepared = min(BATCH, first + ahead);
  ahead = min(MOST_AHEAD, ahead + (ahead >> 1));
  if (meanWait === Infinity) return prepared;
  pick(first, prepared);
  if (latticeDegree === 0) findVictims(stepAt(first), stepAt(prepared));
  return prepared;
}

/** Picks each step's share. Where its mark lies in that share gives its place and its fraction. */
function pick(first: i32, end: i32): void {
  const shift = guideShift;
  let step = stepAt(first);
  for (let at = first << 3; at < end << 3; at += 8, step = next(step)) {
    const bits = load<i64>(at, RANDOM);
    const mark = fromOneToTwo(bits);
    let share = changetype<Share>(load<i32>(i32(bits >>> shift) << 2, GUIDE));
    while (mark >= share.end) share = changetype<Share>(changetype<i32>(share) + SHARE_BYTES);
    const spot = reinterpret<i64>((mark - share.start) * share.scale + PLACES);
    step.share = share;
    step.place = share.list + (i32(spot >>> (FRACTION_BITS - 2)) & 0x3fffffc);
    step.fraction = u32(spot) << u32(32 - FRACTION_BITS);
  }
}

// @inline
function below(step: Step, bound: i32): i32 {
  return i32((u64(step.fraction) * u64(u32(bound))) >>> 32);
}

/** The link of a network that a step takes from this node. It is 0 if the node lacks it, or the attempt needs none. */
// @inline
export function linkOf(step: Step, node: i32): i32 {
  const share = step.share;
  const row = offsets + ((node & share.reaches) << 2);
  const first = load<i32>(row);
  const degree = load<i32>(row, 4) - first;
  const link = below(step, share.links | (degree & share.ownLinks));
  return (first + link) & ((link - degree) >> 31);
}

// @inline
function endOf(step: Step, node: i32, link: i32): i32 {
  return targetOf(link) | (node & ~step.share.reaches);
}

/** The node that a step tries to change, when `node` is in its place. */
// @inline
export function victimOf(step: Step, node: i32, isLattice: bool): i32 {
  if (!isLattice) return node === step.node ? step.victim : endOf(step, node, linkOf(step, node));
  const link = i32(load<u8>(kinds + node)) * latticeDegree + below(step, latticeDegree);
  return node + (load<i32>(targets + (link << 2)) & step.share.reaches);
}

// @inline
function next(step: Step): Step {
  return changetype<Step>(changetype<i32>(step) + STEP_BYTES);
}

function findVictims(first: Step, end: Step): void {
  // The victim is first the link.
  for (let step = first; step !== end; step = next(step))
    step.victim = linkOf(step, (step.node = load<i32>(step.place)));
  for (let step = first; step !== end; step = next(step))
    step.victim = endOf(step, step.node, step.victim);

  // Bring what the steps will read of their victims into the cache.
  let sum = 0;
  for (let step = first; step !== end; step = next(step))
    sum += load<u8>(states + step.victim) + load<u8>(kinds + step.victim);
  if (records)
    for (let step = first; step !== end; step = next(step)) sum += recordOf(hitBy(step)).place;
  if (countedState >= 0) {
    // The steps that are likely to succeed have their rows read in a loop of their own, where the reads overlap.
    let rows = ROWS;
    for (let step = first; step !== end; step = next(step)) {
      const victim = hitBy(step);
      store<i32>(rows, victim);
      rows += (i32(luckOf(step) < chanceByCount(step, victim)) & i32(victim > 0)) << 2;
    }
    for (let at = ROWS; at < rows; at += 4)
      store<i32>(at, load<i32>(offsets + (load<i32>(at) << 2)));
    for (let at = ROWS; at < rows; at += 4) sum += targetOf(load<i32>(at));
  }
  store<i32>(SCRATCH, sum, 8);
}

/** A step's victim if its state suits the attempt, and else 0. */
// @inline
function hitBy(step: Step): i32 {
  const old = load<u8>(states + step.victim);
  return step.victim & -i32(load<u8>(changetype<i32>(step.share.attempt) + old) !== old);
}
