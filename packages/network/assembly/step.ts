// One step of the batch, as a view of its column in the batch's table (layout.ts).
import { List, Place } from './infected';
import {
  DRAWN_EVENT_ROW,
  EVENT_ROW,
  LINK_CHOICES_ROW,
  LINK_WORDS,
  LIST_ROW,
  NODE_ROW,
  PLACE_ROW,
  QUERY_ROW,
  SECOND_QUERY_ROW,
} from './layout';

// The events. Their numbers let draw.ts and play.ts compute with them instead of branching.
export const INFECT: i32 = 0;
export const SWAP: i32 = 1;
export const HEAL: i32 = 2;

/** Its address is its offset within a row. */
@unmanaged
export class Step {
  @inline
  static at(index: i32): Step {
    return changetype<Step>(4 * index);
  }

  @inline
  get index(): i32 {
    return changetype<i32>(this) >> 2;
  }

  @inline
  get next(): Step {
    return changetype<Step>(changetype<i32>(this) + 4);
  }

  @inline
  isBefore(end: Step): bool {
    return changetype<i32>(this) < changetype<i32>(end);
  }

  /** The list of the step's degree class. */
  @inline
  get list(): List {
    return load<List>(changetype<i32>(this), LIST_ROW);
  }

  @inline
  get place(): Place {
    return load<Place>(changetype<i32>(this), PLACE_ROW);
  }

  /** The event as drawn, before it is known whether the place holds a node. */
  @inline
  get drawnEvent(): i32 {
    return load<i32>(changetype<i32>(this), DRAWN_EVENT_ROW);
  }

  /** How many links the step chooses among, or 0 for as many as its node has. */
  @inline
  get linkChoices(): i32 {
    return load<i32>(changetype<i32>(this), LINK_CHOICES_ROW);
  }

  /** 32 random bits that choose the link. */
  @inline
  get linkBits(): u32 {
    const at = changetype<i32>(this);
    return load<u32>(4 * (at & ~15) + (at & 15), LINK_WORDS);
  }

  /** The node that was in the place when the link was looked up. */
  @inline
  get node(): i32 {
    return load<i32>(changetype<i32>(this), NODE_ROW);
  }
  @inline
  set node(value: i32) {
    store<i32>(changetype<i32>(this), value, NODE_ROW);
  }

  /** The event to play. A null step is an infection of NO_NODE. */
  @inline
  get event(): i32 {
    return load<i32>(changetype<i32>(this), EVENT_ROW);
  }
  @inline
  set event(value: i32) {
    store<i32>(changetype<i32>(this), value, EVENT_ROW);
  }

  /** While the graph is read: the node whose links are wanted, and later the link whose target is. */
  @inline
  get query(): i32 {
    return load<i32>(changetype<i32>(this), QUERY_ROW);
  }

  /** 31 random bits that go with the link, for the alias table of a biased swap. */
  @inline
  get aliasBits(): i32 {
    return load<i32>(changetype<i32>(this), SECOND_QUERY_ROW);
  }

  /** The node at the far end of the link, or NO_NODE. It takes the place of the query. */
  @inline
  get target(): i32 {
    return load<i32>(changetype<i32>(this), QUERY_ROW);
  }
  @inline
  set target(value: i32) {
    store<i32>(changetype<i32>(this), value, QUERY_ROW);
  }
}
