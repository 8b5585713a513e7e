// The delays that individuals are waiting out. A node's record has the time at which its delay ends, or 0.
// The same times lie in a heap. But those of a fixed delay come in their order, and wait in a queue.
import { drawDelay } from './env';
import { addToHeap, clearHeap, Entry, ENTRY_BYTES, entryAt, removeTop, setHeapRoom } from './heap';
import { DELAYS, HANDED } from './layout';
import { recordOf } from './space';

/** What leads out of a state after a delay. */
@unmanaged
class Delay {
  /** The wait if it is fixed, −1 if the caller draws it, and 0 if the state has no delay. */
  wait: f64;
  destination: i32;
}

/** The time of the earliest entry, or infinity. */
export let nextDue: f64 = Infinity;

/** The queue's addresses: its start and end, its first entry, and the place after its last. */
let queueStart: i32 = 0;
let queueEnd: i32 = 0;
let head: i32 = 0;
let tail: i32 = 0;
/** The time of the queue's last entry. */
let latest: f64 = 0;

/** Each of the queue and the heap has so many bytes, from this address on. */
export function setTimerRoom(address: i32, bytes: i32): void {
  head = tail = queueStart = address;
  queueEnd = address + bytes;
  setHeapRoom(queueEnd, bytes);
}

// @inline
function delayOf(state: i32): Delay {
  return changetype<Delay>(DELAYS + (state << 4));
}

export function setDelay(state: i32, wait: f64, destination: i32): void {
  delayOf(state).wait = wait;
  delayOf(state).destination = destination;
}

export function dueOf(node: i32): f64 {
  return recordOf(node).due;
}

export function destinationOf(node: i32): i32 {
  return recordOf(node).due > 0 ? recordOf(node).destination : 0;
}

/** Replaces a node's timer. With a `due` of 0, it has none. */
export function setTimer(node: i32, destination: i32, due: f64): void {
  const record = recordOf(node);
  record.due = due;
  record.destination = destination;
  if (due === 0) return;
  addToHeap(reinterpret<i64>(due), node);
  nextDue = reinterpret<f64>(earliest().time);
}

/** An individual enters a state at the time `now`, which is above 0. */
// @inline
export function startTimer(node: i32, state: i32, now: f64): void {
  const delay = delayOf(state);
  const due = now + delay.wait;
  if (delay.wait === 0) recordOf(node).due = 0;
  else if (delay.wait < 0) {
    const destination = drawDelay(state);
    setTimer(node, destination, now + load<f64>(HANDED));
  } else if (due < latest || after(tail) === head) setTimer(node, delay.destination, due);
  else {
    recordOf(node).due = latest = due;
    recordOf(node).destination = delay.destination;
    changetype<Entry>(tail).time = reinterpret<i64>(due);
    changetype<Entry>(tail).node = node;
    tail = after(tail);
    if (due < nextDue) nextDue = due;
  }
}

// @inline
function after(address: i32): i32 {
  return address + ENTRY_BYTES === queueEnd ? queueStart : address + ENTRY_BYTES;
}

/** The individuals on two nodes have changed places. */
export function exchangeTimers(a: i32, b: i32): void {
  const due = recordOf(a).due;
  const destination = recordOf(a).destination;
  setTimer(a, recordOf(b).destination, recordOf(b).due);
  setTimer(b, destination, due);
}

// @inline
function earliest(): Entry {
  const top = entryAt(0);
  return head !== tail && changetype<Entry>(head).time < top.time ? changetype<Entry>(head) : top;
}

/** Removes the earliest entry, and returns its node. That is 0 if the entry was stale. */
// @inline
export function takeTimer(): i32 {
  const entry = earliest();
  const node = entry.isLive ? entry.node : 0;
  recordOf(node).due = 0;
  if (entry === entryAt(0)) removeTop();
  else head = after(head);
  nextDue = reinterpret<f64>(earliest().time);
  return node;
}

/** Whether any delay ends by this time. */
// @inline
export function hasTimerBy(time: f64): bool {
  while (nextDue <= time && !earliest().isLive) takeTimer();
  return nextDue <= time;
}

export function clearTimers(): void {
  for (; head !== tail; head = after(head)) recordOf(changetype<Entry>(head).node).due = 0;
  head = tail = queueStart;
  latest = 0;
  clearHeap();
  nextDue = Infinity;
}
