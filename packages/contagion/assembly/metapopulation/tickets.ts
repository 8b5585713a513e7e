// Chooses the node of the next event, in a time that does not grow with the number of nodes.
//
// Each node holds tickets that are worth at least the rate of its events, and each ticket is drawn at the
// rate of its worth. A draw is an event with the probability rate / worth of the node's tickets, and
// otherwise nothing happens. Every event then has exactly its own rate, however many tickets are spare.
// So a spare ticket can stay until it is drawn in vain, and no node needs to know where its tickets are.
import { Node } from './node';

/** A deal gives the nodes that have any rate between this many tickets and twice as many, on average. */
const FEWEST_DEALT: i32 = 3;

/** A node that lacks more tickets than this gets a single large one. */
const MOST_ADDED: i32 = 4;

/** A large ticket is worth 2^size plain ones, for a size below this. */
const SIZES: i32 = 30;

/** Each list has room for as many tickets as there are nodes, and for this many more. The plain tickets take several lists. */
export const SPARE_ROOM: i32 = 8;
export const TICKET_LISTS: i32 = SIZES + 3 * FEWEST_DEALT;

/** Half of this is still a number with all its digits. */
const LEAST_WORTH: f64 = 1e-290;

const LARGE_COUNTS: usize = memory.data(4 * SIZES);

/** The address of the large tickets of size 0, the room in each list, and the address of the plain tickets. */
let large: usize = 0;
let room: i32 = 0;
let plain: usize = 0;

/** The worth of a plain ticket. It is a power of two, so that sums of worths are exact. */
export let unit: f64 = 1;
export let plainCount: i32 = 0;
/** The worth of all tickets, in units. */
export let units: f64 = 0;
/** A node lacks tickets that there is no room for, so all must be dealt anew before the next draw. */
export let isShort: bool = false;
/** Of the last large ticket that was drawn: a uniform number below the worth that its node held. */
export let largePick: f64 = 0;

export function placeTickets(address: usize, nodes: i32): void {
  large = address;
  room = nodes + SPARE_ROOM;
  plain = large + usize(4 * SIZES * room);
}

/** Takes all tickets back. `meanCeiling` is taken over the nodes whose ceiling is above 0. */
export function startDeal(meanCeiling: f64): void {
  unit = 1;
  while (meanCeiling > 2 * FEWEST_DEALT * unit) unit *= 2;
  while (meanCeiling <= FEWEST_DEALT * unit && unit > LEAST_WORTH) unit /= 2;
  memory.fill(LARGE_COUNTS, 0, 4 * SIZES);
  plainCount = 0;
  units = 0;
  isShort = false;
}

// @inline
export function dealTo(node: Node): void {
  node.held = 0;
  addPlain(node, i32(Math.ceil(node.ceiling / unit)));
}

// @inline
export function holderOf(ticket: i32): Node {
  return load<Node>(plain + (usize(ticket) << 2));
}

/** Drops a plain ticket of this node, if it can spare one. */
// @inline
export function dropIfSpare(ticket: i32, node: Node): void {
  if (node.held - unit < node.ceiling) return;
  node.held -= unit;
  units -= 1;
  store<Node>(plain + (usize(ticket) << 2), holderOf(--plainCount));
}

/** Gives a node the tickets that it lacks. */
// @inline
export function cover(node: Node): void {
  if (node.ceiling <= node.held) return;
  const lacking = Math.ceil((node.ceiling - node.held) / unit);
  if (lacking > MOST_ADDED) addLarge(node, lacking);
  else if (plainCount + MOST_ADDED > (TICKET_LISTS - SIZES) * room) isShort = true;
  else addPlain(node, i32(lacking));
}

// @inline
function addPlain(node: Node, count: i32): void {
  for (let i = 0; i < count; i++) store<Node>(plain + (usize(plainCount + i) << 2), node);
  plainCount += count;
  units += count;
  node.held += count * unit;
}

// @inline
function worthOf(size: i32): f64 {
  return f64(i32(1) << size);
}

// @inline
function largeAt(size: i32, index: i32): usize {
  return large + (usize(size * room + index) << 2);
}

function addLarge(node: Node, lacking: f64): void {
  const size = 32 - clz(i32(Math.min(lacking, worthOf(SIZES))) - 1);
  const count = size < SIZES ? load<i32>(LARGE_COUNTS + 4 * size) : room;
  if (count === room) {
    isShort = true;
    return;
  }
  store<Node>(largeAt(size, count), node);
  store<i32>(LARGE_COUNTS + 4 * size, count + 1);
  units += worthOf(size);
  node.held += worthOf(size) * unit;
}

/** Takes the large ticket at this place among their units, and returns its node. It is good for one draw. */
export function takeLarge(place: f64): Node {
  for (let size = 0; ; size++) {
    const count = load<i32>(LARGE_COUNTS + 4 * size);
    const worth = worthOf(size);
    if (place >= count * worth) {
      place -= count * worth;
      continue;
    }
    const index = i32(place / worth);
    const node = load<Node>(largeAt(size, index));
    store<Node>(largeAt(size, index), load<Node>(largeAt(size, count - 1)));
    store<i32>(LARGE_COUNTS + 4 * size, count - 1);
    largePick = (place / worth - index) * node.held;
    node.held -= worth * unit;
    units -= worth;
    return node;
  }
}
