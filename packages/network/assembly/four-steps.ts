// Four neighbouring steps of the batch, as vectors with a lane for each. The rows are those of step.ts.
import { stateOf } from './infected';
import {
  CLASS_ROW,
  DRAWN_EVENT_ROW,
  EVENT_ROW,
  HAS_LINK_ROW,
  LINK_BITS_ROW,
  LINK_CHOICES_ROW,
  NODE_ROW,
  PLACE_ROW,
  QUERY_ROW,
  SECOND_QUERY_ROW,
  UNIFORM_ROW,
} from './layout';

/** Its address is that of its first step. */
@unmanaged
export class FourSteps {
  /** The four that include the step with this index. */
  @inline
  static around(index: i32): FourSteps {
    return changetype<FourSteps>(4 * (index & ~3));
  }

  @inline
  get next(): FourSteps {
    return changetype<FourSteps>(changetype<i32>(this) + 16);
  }

  @inline
  isBefore(index: i32): bool {
    return changetype<i32>(this) < 4 * index;
  }

  /** A uniform number has 64 bits, so the four take two vectors. */
  @inline
  get firstUniforms(): v128 {
    return v128.load(2 * changetype<i32>(this), UNIFORM_ROW);
  }
  @inline
  set firstUniforms(value: v128) {
    v128.store(2 * changetype<i32>(this), value, UNIFORM_ROW);
  }

  @inline
  get lastUniforms(): v128 {
    return v128.load(2 * changetype<i32>(this), UNIFORM_ROW + 16);
  }
  @inline
  set lastUniforms(value: v128) {
    v128.store(2 * changetype<i32>(this), value, UNIFORM_ROW + 16);
  }

  @inline
  set degreeClasses(value: v128) {
    v128.store(changetype<i32>(this), value, CLASS_ROW);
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
  set nodes(value: v128) {
    v128.store(changetype<i32>(this), value, NODE_ROW);
  }

  @inline
  get drawnEvents(): v128 {
    return v128.load(changetype<i32>(this), DRAWN_EVENT_ROW);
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

  /** 32 random bits that choose the link. */
  @inline
  get linkBits(): v128 {
    return v128.load(changetype<i32>(this), LINK_BITS_ROW);
  }

  /** All ones (−1) for a step that goes along a link, and 0 for any other. */
  @inline
  get hasLink(): v128 {
    return v128.load(changetype<i32>(this), HAS_LINK_ROW);
  }
  @inline
  set hasLink(value: v128) {
    v128.store(changetype<i32>(this), value, HAS_LINK_ROW);
  }

  // The rest share the two query rows. They are in the order of use, and each overwrites the one before.

  /** The first query: each node's number in the graph. */
  @inline
  set nodesToLookUp(value: v128) {
    v128.store(changetype<i32>(this), value, QUERY_ROW);
  }

  /** Its answer: where each node's links start in the graph's `targets`, and where they end. */
  @inline
  get firstLinks(): v128 {
    return v128.load(changetype<i32>(this), QUERY_ROW);
  }

  @inline
  get endsOfLinks(): v128 {
    return v128.load(changetype<i32>(this), SECOND_QUERY_ROW);
  }

  /** The second query: each link's index, and 31 random bits for the alias table of a biased swap. */
  @inline
  set linksToLookUp(value: v128) {
    v128.store(changetype<i32>(this), value, QUERY_ROW);
  }

  @inline
  set aliasBits(value: v128) {
    v128.store(changetype<i32>(this), value, SECOND_QUERY_ROW);
  }

  /** Its answer: the number in the graph of the node at each link's far end. */
  @inline
  get neighbours(): v128 {
    return v128.load(changetype<i32>(this), QUERY_ROW);
  }

  @inline
  set targets(value: v128) {
    v128.store(changetype<i32>(this), value, QUERY_ROW);
  }

  /** The states of the four targets, mixed into one number. */
  @inline
  statesOfTargets(): i32 {
    const at = changetype<i32>(this);
    return (
      stateOf(load<i32>(at, QUERY_ROW)) ^
      stateOf(load<i32>(at, QUERY_ROW + 4)) ^
      stateOf(load<i32>(at, QUERY_ROW + 8)) ^
      stateOf(load<i32>(at, QUERY_ROW + 12))
    );
  }
}
