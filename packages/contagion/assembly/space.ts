// The lattice or the network in the kernel's memory. Here a node has its number plus one, so that 0
// can stand for no node. So has a link of a network.
import { NOBODY } from './layout';

/** The addresses of the space's arrays. */
export let states: i32 = 0;
/** For each node: on a lattice its row of shifts, and on a network its degree class. */
export let kinds: i32 = 0;
export let offsets: i32 = 0;
export let targets: i32 = 0;
/** 0 on a network. */
export let latticeDegree: i32 = 0;
/** A network's targets have no more bits than they need, so that more of them stay in the cache. */
let targetBits: u32 = 0;
let targetMask: i32 = 0;

export function setSpace(
  statesAt: i32,
  kindsAt: i32,
  offsetsAt: i32,
  targetsAt: i32,
  degree: i32,
  bits: i32,
): void {
  states = statesAt;
  kinds = kindsAt;
  offsets = offsetsAt;
  targets = targetsAt;
  latticeDegree = degree;
  targetBits = bits;
  targetMask = (1 << bits) - 1;
  store<u8>(states, NOBODY);
}

/** The node at the far end of a network's link. */
// @inline
export function targetOf(link: i32): i32 {
  const bit = u32(link) * targetBits;
  return (load<i32>(targets + i32(bit >>> 3)) >>> (bit & 7)) & targetMask;
}

/** A lattice's rows of shifts from this one on are those of the sites on its edges. */
export const FIRST_EDGE_ROW: i32 = 2;

// @inline
export function degreeClassOf(node: i32): i32 {
  return latticeDegree > 0 ? 0 : load<u8>(kinds + node);
}

/** What play-indexed.ts keeps of each node. */
@unmanaged
export class NodeRecord {
  /** The time at which its delay ends, or 0, and the state that it then enters. */
  due: f64;
  destination: i32;
  /** The address of its place in its list. */
  place: i32;
}

/**
 * The addresses of what only some runs need, or 0: the nodes' records, the chance of each link with a
 * weight, and the alias tables of biased swaps.
 */
export let records: i32 = 0;
export let linkChances: i32 = 0;
export let aliases: i32 = 0;
/** Whether links have weights. If they do and `linkChances` is 0, a link's weight is 1 over its target's degree. */
export let hasWeights: bool = false;

export function setExtras(
  recordsAt: i32,
  linkChancesAt: i32,
  aliasesAt: i32,
  isWeighted: bool,
): void {
  hasWeights = isWeighted;
  records = recordsAt;
  linkChances = linkChancesAt;
  aliases = aliasesAt;
}

// @inline
export function recordOf(node: i32): NodeRecord {
  return changetype<NodeRecord>(records + (node << 4));
}

// @inline
export function degreeOf(node: i32): i32 {
  return load<i32>(offsets + (node << 2), 4) - load<i32>(offsets + (node << 2));
}
