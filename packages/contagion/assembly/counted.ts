// For a non-linear rule, keeps each node's number of neighbours in one state.
import { kinds, latticeDegree, offsets, targetOf, targets } from './space';

/** That state, or −1. */
export let countedState: i32 = -1;
/** The address of the numbers, which have 16 bits. */
let counts: i32 = 0;

export function setCounted(state: i32, address: i32): void {
  countedState = state;
  counts = address;
}

// @inline
export function countOf(node: i32): i32 {
  return load<u16>(counts + (node << 1));
}

/** A node's state has changed. */
// @inline
export function noteCounted(node: i32, old: i32, state: i32): void {
  const change = i32(state === countedState) - i32(old === countedState);
  if (change !== 0) recount(node, change);
}

/** Changes the count of each of a node's neighbours. */
export function recount(node: i32, change: i32): void {
  if (latticeDegree > 0) {
    const row = targets + ((i32(load<u8>(kinds + node)) * latticeDegree) << 2);
    for (let at = row; at < row + (latticeDegree << 2); at += 4) add(node + load<i32>(at), change);
  } else {
    const end = load<i32>(offsets + (node << 2), 4);
    for (let link = load<i32>(offsets + (node << 2)); link < end; link++)
      add(targetOf(link), change);
  }
}

// @inline
function add(node: i32, change: i32): void {
  store<u16>(counts + (node << 1), countOf(node) + change);
}
