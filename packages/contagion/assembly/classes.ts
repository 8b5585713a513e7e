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

const CERTAIN: i32 = i32(memory.data<f64>([1]));

/** It starts with a byte for each state of the node that it hits: the state that this node gets. */
@unmanaged
export class AttemptRecord {
  outcomes: v128;
  moreOutcomes: v128;
  /** The rate at which it is made, and the share of that rate which the true one is sure to reach. */
  rate: f64;
  sureShare: f64;
  /** Each is all ones if it is true, and else 0: that the attempt goes to a neighbour, and that it is a swap. */
  reaches: i32;
  swaps: i32;
  /** All ones if its chance depends on the victim's counted neighbours, and the address of the chance for each number of those. */
  isCounted: i32;
  chances: i32;
  /** The caller's number for it. */
  id: i32;
}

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
  state: i32;
  /** The largest degree in the class, or with weights the largest degree times a node's largest weight. */
  links: f64;
}

export let classesEnd: i32 = CLASSES;

// @inline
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
  const everywhere = i32x4.splat(NO_CLASS);
  for (let at = 0; at < 4 * STATES * DEGREE_CLASSES; at += 16) v128.store(at, everywhere, CLASS_OF);
  const none = changetype<NodeClass>(NO_CLASS);
  none.top = none.highest = SCRATCH;
}

export function markInfected(state: i32): void {
  store<u8>(state, 1, INFECTED_FLAGS);
}

/** Each individual in the state `actor` changes itself or a neighbour from one state to another, or swaps. */
export function addAttempt(
  id: i32,
  actor: i32,
  kind: i32,
  from: i32,
  to: i32,
  chances: i32,
): AttemptRecord {
  const index = attemptCountOf(actor);
  store<u8>(actor, index + 1, ATTEMPT_COUNTS);
  const attempt = attemptOf(actor, index);
  attempt.id = id;
  attempt.isCounted = -i32(chances !== 0);
  attempt.chances = chances ? chances : CERTAIN;
  attempt.reaches = -i32(kind !== OWN);
  attempt.swaps = -i32(kind === SWAP);
  for (let state = 0; state < STATES; state++) {
    const isHit =
      kind === SWAP ? state !== NOBODY : state === from || (state === UNSEEN && from === FIRST);
    store<u8>(changetype<usize>(attempt) + state, isHit ? (kind === SWAP ? actor : to) : state);
  }
  return attempt;
}

/** The attempt's true rate lies from `floor` to `ceiling`. */
export function setRate(attempt: AttemptRecord, floor: f64, ceiling: f64): void {
  attempt.rate = ceiling;
  attempt.sureShare = floor < ceiling ? floor / ceiling : 1;
}

/** Adds a class whose list, of at most `size` nodes, lies at the address `list`. */
export function addClass(state: i32, degreeClass: i32, list: i32, size: i32, links: f64): void {
  const group = changetype<NodeClass>(classesEnd);
  store<i32>((state * DEGREE_CLASSES + degreeClass) << 2, classesEnd, CLASS_OF);
  classesEnd += CLASS_BYTES;
  group.list = group.top = list;
  group.end = list + 4 * size;
  group.stride = 4;
  group.links = links;
  group.state = state;
}

export function listedIn(state: i32, degreeClass: i32): i32 {
  const group = classOf(state, degreeClass);
  return (group.top - group.list) >> 2;
}
