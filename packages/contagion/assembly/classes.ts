// The attempts that individuals make, and the lists of those individuals.
import {
  ATTEMPT_BYTES,
  ATTEMPT_COUNTS,
  ATTEMPTS,
  CLASS_BYTES,
  CLASS_OF,
  CLASSES,
  DEGREE_CLASSES,
  FIRST,
  INFECTED_FLAGS,
  MOST_ATTEMPTS,
  NO_CLASS,
  NOBODY,
  SCRATCH,
  STATES,
  UNSEEN,
} from './layout';

/** The kinds of attempt. */
const OWN: i32 = 0;
const SWAP: i32 = 2;

/** It starts with 16 bytes: for each state of the node that it hits, the state that this node gets. */
@unmanaged
export class AttemptRecord {
  outcomes: v128;
  rate: f64;
  /** Each is all ones if it is true, and else 0: that the attempt goes to a neighbour, and that it is a swap. */
  reaches: i32;
  swaps: i32;
  /** Whether it has the chances that follow it in memory. */
  isThinned: i32;
}

/**
 * After an attempt's fields: for each number of the victim's neighbours in the actor's state, from 0 to
 * 64, the chance that the attempt succeeds, times 2²⁴.
 */
export const CHANCES: i32 = 48;
export const CHANCE_BITS: i32 = 24;

/** The nodes in one state and one degree class. Its list has zeros after its nodes. */
@unmanaged
export class NodeClass {
  /** The addresses of the list's start, of the place after its last node, and of its end. */
  list: i32;
  top: i32;
  end: i32;
  /** By how much `top` rises for a new node: 4, or 0 for the class of nodes that are in no list. */
  stride: i32;
  /** The plan holds while `top` is from `lowest` to `highest`. */
  lowest: i32;
  highest: i32;
  /** The places among which a step picks. */
  places: i32;
  /** The largest degree in the class. */
  links: i32;
  state: i32;
  /** The total rate of each place. */
  rate: f64;
}

export let classesEnd: i32 = CLASSES;
/** If one-list.ts can play the run: the addresses of the one class, and of its two attempts. Else 0. */
export let soleClass: i32 = 0;
export let soleOwn: i32 = 0;
export let soleLink: i32 = 0;

export function classOf(state: i32, degreeClass: i32): NodeClass {
  return changetype<NodeClass>(load<i32>((state * DEGREE_CLASSES + degreeClass) << 2, CLASS_OF));
}

export function attemptCountOf(state: i32): i32 {
  return load<u8>(state, ATTEMPT_COUNTS);
}

export function attemptOf(state: i32, index: i32): AttemptRecord {
  return changetype<AttemptRecord>(ATTEMPTS + (state * MOST_ATTEMPTS + index) * ATTEMPT_BYTES);
}

/** Forgets the attempts and the classes. The lists must be empty. */
export function forgetRules(): void {
  classesEnd = CLASSES;
  memory.fill(ATTEMPT_COUNTS, 0, STATES);
  memory.fill(INFECTED_FLAGS, 0, STATES);
  for (let i = 0; i < STATES * DEGREE_CLASSES; i++) store<i32>(i << 2, NO_CLASS, CLASS_OF);
  const none = changetype<NodeClass>(NO_CLASS);
  none.top = none.highest = SCRATCH;
}

/** Each individual in the state `actor` changes itself or a neighbour from one state to another, or swaps. */
export function addAttempt(actor: i32, kind: i32, from: i32, to: i32, rate: f64): void {
  const index = attemptCountOf(actor);
  store<u8>(actor, index + 1, ATTEMPT_COUNTS);
  const attempt = attemptOf(actor, index);
  attempt.rate = rate;
  attempt.isThinned = 0;
  attempt.reaches = -i32(kind !== OWN);
  attempt.swaps = -i32(kind === SWAP);
  for (let state = 0; state < STATES; state++) {
    const isHit =
      kind === SWAP ? state !== NOBODY : state === from || (state === UNSEEN && from === FIRST);
    store<u8>(changetype<usize>(attempt) + state, isHit ? (kind === SWAP ? actor : to) : state);
  }
}

/** Makes the actor's last attempt succeed with this chance, if its victim has so many neighbours in the actor's state. */
export function setChance(actor: i32, neighbours: i32, chance: f64): void {
  const attempt = attemptOf(actor, attemptCountOf(actor) - 1);
  attempt.isThinned = 1;
  const threshold = i32(nearest(chance * f64(1 << CHANCE_BITS)));
  store<i32>(changetype<i32>(attempt) + (neighbours << 2), threshold, CHANCES);
}

export function markInfected(state: i32): void {
  store<u8>(state, 1, INFECTED_FLAGS);
}

export function rateIn(group: NodeClass, index: i32): f64 {
  const attempt = attemptOf(group.state, index);
  return attempt.reaches & ~attempt.swaps ? attempt.rate * group.links : attempt.rate;
}

/** Adds a class whose list, of at most `size` nodes, lies at the address `list`. The attempts must come first. */
export function addClass(state: i32, degreeClass: i32, list: i32, size: i32, links: i32): void {
  const group = changetype<NodeClass>(classesEnd);
  store<i32>((state * DEGREE_CLASSES + degreeClass) << 2, classesEnd, CLASS_OF);
  classesEnd += CLASS_BYTES;
  group.list = group.top = list;
  group.end = list + 4 * size;
  group.stride = 4;
  group.links = links;
  group.state = state;
  group.rate = 0;
  for (let i = 0; i < attemptCountOf(state); i++) group.rate += rateIn(group, i);
}

export function findSoleClass(isLattice: bool): void {
  soleClass = 0;
  if (!isLattice || classesEnd !== CLASSES + CLASS_BYTES) return;
  const group = changetype<NodeClass>(CLASSES);
  if (attemptCountOf(group.state) !== 2) return;
  const linkIndex = attemptOf(group.state, 0).reaches ? 0 : 1;
  const link = attemptOf(group.state, linkIndex);
  const own = attemptOf(group.state, 1 - linkIndex);
  soleOwn = changetype<i32>(own);
  soleLink = changetype<i32>(link);
  const recruits = i32(load<u8>(soleLink + FIRST)) === group.state;
  if (recruits && link.reaches && !link.swaps && !own.reaches && group.rate > 0)
    soleClass = CLASSES;
}

export function listedIn(state: i32, degreeClass: i32): i32 {
  const group = classOf(state, degreeClass);
  return (group.top - group.list) >> 2;
}

/** Empties the lists. */
export function unlist(): void {
  for (let at = CLASSES; at < classesEnd; at += CLASS_BYTES) {
    const group = changetype<NodeClass>(at);
    for (let place = group.list; place < group.top; place += 4) store<i32>(place, 0);
    group.top = group.list;
  }
}
