// Four neighbouring steps of the batch, as vectors with a lane for each. The rows are those of step.ts.
import { List } from './infected';
import {
  DRAWN_EVENT_ROW,
  EVENT_ROW,
  HAS_QUERY_ROW,
  LINK_CHOICES_ROW,
  LINK_WORDS,
  LIST_ROW,
  NODE_ROW,
  PLACE_ROW,
  QUERY_ROW,
  RANDOM_WORDS,
  SECOND_QUERY_ROW,
} from './layout';
import { Step } from './step';

/** The high words of the four products bits·bounds. Each is uniform from 0 up to its bound. */
// @inline
export function uniformBelow(bits: v128, bounds: v128): v128 {
  const first = i64x2.extmul_low_i32x4_u(bits, bounds);
  return i32x4.shuffle(first, i64x2.extmul_high_i32x4_u(bits, bounds), 1, 3, 5, 7);
}

/** Its address is that of its first step. A method that takes a `lane` compiles to one load, if that is a constant. */
@unmanaged
export class FourSteps {
  @inline
  static first(): FourSteps {
    return changetype<FourSteps>(0);
  }

  @inline
  get next(): FourSteps {
    return changetype<FourSteps>(changetype<i32>(this) + 16);
  }

  @inline
  isBefore(end: Step): bool {
    return changetype<i32>(this) < changetype<i32>(end);
  }

  /** The nodes that the four places hold now. */
  @inline
  nodesInPlaces(): v128 {
    const at = changetype<i32>(this);
    let nodes = v128.load32_zero(load<i32>(at, PLACE_ROW));
    nodes = v128.load32_lane(load<i32>(at, PLACE_ROW + 4), nodes, 1);
    nodes = v128.load32_lane(load<i32>(at, PLACE_ROW + 8), nodes, 2);
    return v128.load32_lane(load<i32>(at, PLACE_ROW + 12), nodes, 3);
  }

  @inline
  query(lane: i32): i32 {
    const at = changetype<i32>(this);
    if (lane === 0) return load<i32>(at, QUERY_ROW);
    if (lane === 1) return load<i32>(at, QUERY_ROW + 4);
    return lane === 2 ? load<i32>(at, QUERY_ROW + 8) : load<i32>(at, QUERY_ROW + 12);
  }

  @inline
  setTargets(a: i32, b: i32, c: i32, d: i32): void {
    const at = changetype<i32>(this);
    store<i32>(at, a, QUERY_ROW);
    store<i32>(at, b, QUERY_ROW + 4);
    store<i32>(at, c, QUERY_ROW + 8);
    store<i32>(at, d, QUERY_ROW + 12);
  }

  @inline
  get classBits(): v128 {
    return v128.load(4 * changetype<i32>(this), RANDOM_WORDS);
  }

  @inline
  get placeBits(): v128 {
    return v128.load(4 * changetype<i32>(this), RANDOM_WORDS + 16);
  }

  @inline
  get eventBits(): v128 {
    return v128.load(4 * changetype<i32>(this), RANDOM_WORDS + 32);
  }

  @inline
  get linkBits(): v128 {
    return v128.load(4 * changetype<i32>(this), LINK_WORDS);
  }

  @inline
  list(lane: i32): List {
    const at = changetype<i32>(this);
    if (lane === 0) return load<List>(at, LIST_ROW);
    if (lane === 1) return load<List>(at, LIST_ROW + 4);
    return lane === 2 ? load<List>(at, LIST_ROW + 8) : load<List>(at, LIST_ROW + 12);
  }
  @inline
  set lists(value: v128) {
    v128.store(changetype<i32>(this), value, LIST_ROW);
  }

  @inline
  set places(value: v128) {
    v128.store(changetype<i32>(this), value, PLACE_ROW);
  }

  @inline
  set nodes(value: v128) {
    v128.store(changetype<i32>(this), value, NODE_ROW);
  }

  @inline
  get drawnEvents(): v128 {
    return v128.load(changetype<i32>(this), DRAWN_EVENT_ROW);
  }
  @inline
  set drawnEvents(value: v128) {
    v128.store(changetype<i32>(this), value, DRAWN_EVENT_ROW);
  }

  @inline
  get events(): v128 {
    return v128.load(changetype<i32>(this), EVENT_ROW);
  }
  @inline
  set events(value: v128) {
    v128.store(changetype<i32>(this), value, EVENT_ROW);
  }

  @inline
  get linkChoices(): v128 {
    return v128.load(changetype<i32>(this), LINK_CHOICES_ROW);
  }
  @inline
  set linkChoices(value: v128) {
    v128.store(changetype<i32>(this), value, LINK_CHOICES_ROW);
  }

  /** While a shared graph is read: all ones (−1) for a query that was not 0. */
  @inline
  get hasQuery(): v128 {
    return v128.load(changetype<i32>(this), HAS_QUERY_ROW);
  }
  @inline
  set hasQuery(value: v128) {
    v128.store(changetype<i32>(this), value, HAS_QUERY_ROW);
  }

  /** Nodes, then the numbers of links before theirs, then links, and at last targets. */
  @inline
  get queries(): v128 {
    return v128.load(changetype<i32>(this), QUERY_ROW);
  }
  @inline
  set queries(value: v128) {
    v128.store(changetype<i32>(this), value, QUERY_ROW);
  }

  /** The numbers of the nodes' last links, and then the random bits for the alias tables. */
  @inline
  get secondQueries(): v128 {
    return v128.load(changetype<i32>(this), SECOND_QUERY_ROW);
  }
  @inline
  set secondQueries(value: v128) {
    v128.store(changetype<i32>(this), value, SECOND_QUERY_ROW);
  }
}
