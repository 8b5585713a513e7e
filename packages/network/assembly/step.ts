// One step of the batch, as a view of its column in the batch's table (layout.ts).
import { DegreeClass, Place } from './infected';
import {
  CLASS_ROW,
  DRAWN_EVENT_ROW,
  EVENT_ROW,
  LINK_CHOICES_ROW,
  NODE_ROW,
  PLACE_ROW,
  QUERY_ROW,
  UNIFORM_ROW,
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
  isBefore(index: i32): bool {
    return changetype<i32>(this) < 4 * index;
  }

  /** The random number in [1, 2) that chooses the class, the place and the event. */
  @inline
  get uniform(): f64 {
    return load<f64>(2 * changetype<i32>(this), UNIFORM_ROW);
  }

  @inline
  get degreeClass(): DegreeClass {
    return load<DegreeClass>(changetype<i32>(this), CLASS_ROW);
  }

  @inline
  get place(): Place {
    return load<Place>(changetype<i32>(this), PLACE_ROW);
  }
  @inline
  set place(value: Place) {
    store<Place>(changetype<i32>(this), value, PLACE_ROW);
  }

  /** The event as drawn, before it is known whether the place holds a node. */
  @inline
  set drawnEvent(value: i32) {
    store<i32>(changetype<i32>(this), value, DRAWN_EVENT_ROW);
  }

  /** How many links the step chooses among, or 0 for as many as its node has. */
  @inline
  set linkChoices(value: i32) {
    store<i32>(changetype<i32>(this), value, LINK_CHOICES_ROW);
  }

  /** The node that was in the place when the link was looked up. */
  @inline
  get node(): i32 {
    return load<i32>(changetype<i32>(this), NODE_ROW);
  }

  /** The event to play. A null step is an infection of NO_NODE. */
  @inline
  get event(): i32 {
    return load<i32>(changetype<i32>(this), EVENT_ROW);
  }

  /** The node at the far end of the link, or NO_NODE. */
  @inline
  get target(): i32 {
    return load<i32>(changetype<i32>(this), QUERY_ROW);
  }
}
