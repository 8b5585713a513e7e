// The kernel of `metapopulation`: Gillespie's method, with the node chosen by tickets (see tickets.ts).
// It plays one round of a run at a time. src/metapopulation/run.ts says what a round is.
import { BATCH, HANDED, LUCK, RANDOM, SCRATCH } from '../layout';
import { drawBatch, forgetSpare, fromOneToTwo, uniform, waitAt } from '../random';
import { measure, play } from './env';
import { Node } from './node';
import {
  cover,
  dealTo,
  dropIfSpare,
  holderOf,
  isShort,
  largePick,
  placeTickets,
  plainCount,
  startDeal,
  takeLarge,
  unit,
  units,
} from './tickets';

export { GENERATORS, HANDED } from '../layout';
export { SPARE_ROOM, TICKET_LISTS } from './tickets';

/** What `playRound` returns: the time has come, the round is over, or a node's rate was above its ceiling. */
export const STOPPED: i32 = 0;
export const ENDED: i32 = 1;
export const FAULTY: i32 = 2;

/** A rate may exceed its ceiling by this factor through rounding. */
const ROUNDING: f64 = 1 + 1e-9;

let firstNode: usize = 0;
let lastNode: usize = 0;
let nodeBytes: usize = 0;
/** An exit is the address of a neighbour. With aliases, a threshold and the address of another follow it. */
let exitBytes: u32 = 4;

let hasMoves: bool = false;
let activeNodes: i32 = 0;
let drawsLeft: i32 = 0;
/** The next draw's place in the batch of random numbers. */
let step: i32 = 0;

/** From the round's start to its next draw, or to its end. A late time would have too few digits for short waits. */
export let elapsed: f64 = 0;
/** The node with the highest ceiling, or after FAULTY the one at fault. */
export let suspect: usize = 0;

export function setUp(first: usize, count: i32, bytes: usize, tickets: usize, aliases: bool): void {
  firstNode = first;
  lastNode = first + usize(count - 1) * bytes;
  nodeBytes = bytes;
  exitBytes = aliases ? 12 : 4;
  placeTickets(tickets, count);
}

/** Renews all ceilings, and returns their sum. */
export function measureAll(): f64 {
  for (let at = firstNode; at <= lastNode; at += 2 * nodeBytes)
    measure(changetype<Node>(at), changetype<Node>(min(at + nodeBytes, lastNode)));
  let total: f64 = 0;
  activeNodes = 0;
  suspect = firstNode;
  for (let at = firstNode; at <= lastNode; at += nodeBytes) {
    const ceiling = changetype<Node>(at).ceiling;
    total += ceiling;
    activeNodes += i32(ceiling > 0);
    if (ceiling > changetype<Node>(suspect).ceiling) suspect = at;
  }
  return total;
}

/** `total` is from `measureAll`. The caller has seeded the generators anew. */
export function startRound(total: f64, draws: i32, moves: bool): void {
  hasMoves = moves;
  startDeal(activeNodes > 0 ? total / activeNodes : 1);
  for (let at = firstNode; at <= lastNode; at += nodeBytes) dealTo(changetype<Node>(at));
  forgetSpare();
  drawBatch(true);
  step = 0;
  drawsLeft = draws;
  elapsed = waitAt(0) / (units * unit);
}

/** The address of the exit that 32 random bits pick. */
// @inline
function exitOf(node: Node, bits: u32): u32 {
  return node.exits + exitBytes * u32((u64(bits) * node.exitCount) >> 32);
}

// @inline
function destination(node: Node, bits: u32): Node {
  if (!hasMoves) return node;
  const exit = exitOf(node, bits);
  if (exitBytes === 4) return load<Node>(exit);
  return load<Node>(exit + (u32(uniform() * 0x40000000 >= load<i32>(exit, 4)) << 3));
}

/** The node that a later draw will probably choose. A node's tickets lie together, so the guess can be a little off. */
// @inline
function likelyHolder(later: i32): Node {
  const bits = load<u32>(((step + later) & (BATCH - 1)) << 3, RANDOM + 4);
  return holderOf(i32((u64(bits) * u64(plainCount)) >> 32));
}

/** Reads what later draws will probably need, so that it is in the cache by then. It changes nothing. */
// @inline
function readAhead(): void {
  const next = likelyHolder(1);
  const bits = load<u32>(((step + 1) & (BATCH - 1)) << 2, LUCK);
  const target = hasMoves ? load<Node>(exitOf(next, bits)) : next;
  store<u32>(SCRATCH, target.exits + likelyHolder(3).exits);
}

/** Plays the draws up to the time `limit` after the round's `start`. */
export function playRound(start: f64, limit: f64): i32 {
  while (elapsed <= limit) {
    // One uniform number chooses the ticket, and what is left of it chooses the event.
    const place = (fromOneToTwo(load<i64>(step << 3, RANDOM)) - 1) * units;
    const isPlain = place < plainCount;
    const ticket = i32(place);
    const node = isPlain ? holderOf(ticket) : takeLarge(place - plainCount);
    const pick = isPlain ? (place - ticket) * node.held : largePick;
    const ceiling = node.ceiling;
    readAhead();
    if (pick < ceiling) {
      const target = destination(node, load<u32>(step << 2, LUCK));
      play(node, target, start + elapsed, pick);
      if (load<f64>(HANDED) > ROUNDING * ceiling) {
        suspect = changetype<usize>(node);
        return FAULTY;
      }
      cover(target);
    } else if (isPlain) dropIfSpare(ticket, node);
    cover(node);
    if (--drawsLeft === 0 || isShort) return ENDED;
    if (++step === BATCH) {
      drawBatch(true);
      step = 0;
    }
    elapsed += waitAt(step) / (units * unit);
  }
  return STOPPED;
}
