// The lattice or the network in the kernel's memory. Here a node has its number plus one, so that 0
// can stand for no node.
import { NOBODY } from './layout';

/** The addresses of the space's arrays. */
export let states: i32 = 0;
/** For each node: on a lattice its row of shifts, and on a network its degree class. */
export let kinds: i32 = 0;
export let offsets: i32 = 0;
export let targets: i32 = 0;
/** 0 on a network. */
export let latticeDegree: i32 = 0;

export function setSpace(
  statesAt: i32,
  kindsAt: i32,
  offsetsAt: i32,
  targetsAt: i32,
  degree: i32,
): void {
  states = statesAt;
  kinds = kindsAt;
  offsets = offsetsAt;
  targets = targetsAt;
  latticeDegree = degree;
  store<u8>(states, NOBODY);
}
