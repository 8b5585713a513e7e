// A heap of the times at which delays end, with the earliest on top and four children for each entry.
import { recordOf } from './space';

@unmanaged
export class Entry {
  /** The bits of a time, which is above 0. They are in the same order as the times. */
  time: i64;
  node: i32;

  /** An entry whose node has another time by now is stale, and is dropped when its turn comes. */
  @inline
  get isLive(): bool {
    return reinterpret<i64>(recordOf(this.node).due) === this.time;
  }
}

export const ENTRY_BYTES: i32 = 16;

/** The bits of an infinite time, which the top of an empty heap has. */
export const NEVER: i64 = 0x7ff0000000000000;

let heap: i32 = 0;
/** The heap's length and its room, in bytes. */
let length: i32 = 0;
let room: i32 = 0;

/** The heap lies at this address, with room for more entries than there are nodes, and for four beyond. */
export function setHeapRoom(address: i32, bytes: i32): void {
  heap = address;
  room = bytes;
  clearHeap();
}

// @inline
export function entryAt(offset: i32): Entry {
  return changetype<Entry>(heap + offset);
}

export function clearHeap(): void {
  for (let at = 0; at < length; at += ENTRY_BYTES) recordOf(entryAt(at).node).due = 0;
  length = 0;
  entryAt(0).time = NEVER;
}

export function addToHeap(time: i64, node: i32): void {
  if (length === room) dropStale();
  add(time, node);
}

function add(time: i64, node: i32): void {
  length += ENTRY_BYTES;
  raise(length - ENTRY_BYTES, time, node);
}

/** Puts an entry into a free place, or as far above it as it belongs. */
// @inline
function raise(free: i32, time: i64, node: i32): void {
  while (free > 0) {
    const parent = ((free - ENTRY_BYTES) >> 2) & -ENTRY_BYTES;
    if (entryAt(parent).time <= time) break;
    v128.store(heap + free, v128.load(heap + parent));
    free = parent;
  }
  entryAt(free).time = time;
  entryAt(free).node = node;
}

/** The earliest child moves up at each level, without a branch. The last entry then rises from the place that is left. */
export function removeTop(): void {
  const end = (length -= ENTRY_BYTES);
  const time = entryAt(end).time;
  const node = entryAt(end).node;
  for (let i = 0; i < 3; i++) entryAt(end + i * ENTRY_BYTES).time = NEVER;
  if (end === 0) return;
  let free = 0;
  for (let first = ENTRY_BYTES; first < end; first = 4 * free + ENTRY_BYTES) {
    const a = load<i64>(heap + first);
    const b = load<i64>(heap + first, ENTRY_BYTES);
    const c = load<i64>(heap + first, 2 * ENTRY_BYTES);
    const d = load<i64>(heap + first, 3 * ENTRY_BYTES);
    // Each is all ones if the second of two is the earlier.
    const ab = (b - a) >> 63;
    const cd = (d - c) >> 63;
    const pairs = (c + ((d - c) & cd) - a - ((b - a) & ab)) >> 63;
    const child = first + i32((pairs & 2) | (((ab & ~pairs) | (cd & pairs)) & 1)) * ENTRY_BYTES;
    v128.store(heap + free, v128.load(heap + child));
    free = child;
  }
  raise(free, time, node);
}

/** Builds the heap anew from its live entries. A node that has swapped there and back has two, of which one is kept. */
function dropStale(): void {
  const end = length;
  length = 0;
  for (let at = 0; at < end; at += ENTRY_BYTES) {
    const entry = entryAt(at);
    if (!entry.isLive) continue;
    recordOf(entry.node).due = 0;
    add(entry.time, entry.node);
  }
  for (let at = 0; at < length; at += ENTRY_BYTES)
    recordOf(entryAt(at).node).due = reinterpret<f64>(entryAt(at).time);
}
