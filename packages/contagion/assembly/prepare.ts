// Works out steps before they are played: first what each one tries, and then on which nodes. These
// loops change nothing, so the processor can work on many steps at once, and wait for their reads of the
// graph together. A range of steps is given by the addresses of its `Step`s.
import { GUIDE, PLACE_BITS, RANDOM, SCRATCH, SHARE_BYTES, STEP_BYTES, STEPS } from './layout';
import { guideShift, MARK_BITS, Share } from './plan';
import { kinds, latticeDegree, offsets, states, targets } from './space';

@unmanaged
export class Step {
  share: Share;
  /** The address of the place in the class's list. */
  place: i32;
  /** A random fraction of 2³², which picks the link. */
  fraction: u32;
  /** The node that was in that place, and the node that it tries to change. Either may be 0. */
  node: i32;
  victim: i32;
}

export function addressOfStep(index: i32): i32 {
  return STEPS + index * STEP_BYTES;
}

/** Picks the share and the place of each step of the batch from the index `first` up to `end`, by the present plan. */
export function pickAttempts(first: i32, end: i32): void {
  const shift = guideShift;
  let address = addressOfStep(first);
  for (let at = first << 4; at < end << 4; at += 16, address += STEP_BYTES) {
    const mark = load<i64>(at, RANDOM) >>> (64 - MARK_BITS);
    let share = changetype<Share>(load<i32>(i32(mark >>> shift) << 2, GUIDE));
    while (mark >= share.end) share = changetype<Share>(changetype<i32>(share) + SHARE_BYTES);
    const product = (load<i64>(at, RANDOM + 8) >>> (64 - PLACE_BITS)) * share.places;
    const step = changetype<Step>(address);
    step.share = share;
    step.place = share.list + (i32(product >>> PLACE_BITS) << 2);
    step.fraction = u32(product >>> (PLACE_BITS - 32));
  }
}

function below(step: Step, bound: i32): i32 {
  return i32((u64(step.fraction) * u64(u32(bound))) >>> 32);
}

/** Finds each step's node and victim. */
export function findVictims(start: i32, end: i32): void {
  if (latticeDegree > 0) findOnLattice(start, end);
  else findOnNetwork(start, end);
}

function findOnLattice(start: i32, end: i32): void {
  const degree = latticeDegree;
  const rows = kinds;
  const shifts = targets;
  for (let at = start; at < end; at += STEP_BYTES) {
    const step = changetype<Step>(at);
    const node = load<i32>(step.place);
    const link = i32(load<u8>(rows + node)) * degree + below(step, degree);
    step.node = node;
    step.victim = node + (load<i32>(shifts + (link << 2)) & step.share.reaches);
  }
}

function findOnNetwork(start: i32, end: i32): void {
  // The victim is first the link, or −1 if the node lacks it or the attempt needs none.
  const rows = offsets;
  for (let at = start; at < end; at += STEP_BYTES) {
    const step = changetype<Step>(at);
    const share = step.share;
    const node = load<i32>(step.place);
    const row = rows + ((node & share.reaches) << 2);
    const first = load<i32>(row);
    const degree = load<i32>(row, 4) - first;
    // A swap picks among the node's own links. Any other attempt picks among those of the class's largest node.
    const links = share.links;
    const link = below(step, links + ((degree - links) & share.swaps));
    step.node = node;
    step.victim = (first + link) | ~((link - degree) >> 31);
  }
  // Just before the targets lies −1.
  const ends = targets;
  for (let at = start; at < end; at += STEP_BYTES) {
    const step = changetype<Step>(at);
    step.victim = (load<i32>(ends + (step.victim << 2)) + 1) | (step.node & ~step.share.reaches);
  }
  // Bring each victim's state into the cache.
  const bytes = states;
  let sum = 0;
  for (let at = start; at < end; at += STEP_BYTES)
    sum += load<u8>(bytes + changetype<Step>(at).victim);
  store<i32>(SCRATCH, sum, 8);
}
