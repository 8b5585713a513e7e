// The state of the epidemic: a byte for each node, and a list of the infected nodes of each degree class.
// In the kernel a node is its number in the graph plus one, so that 0 can stand for no node.
import { CLASS_SHIFT, COUNTS, NODE_STATES } from './layout';

/** What an empty place holds, and the target of a step without a link. It counts as infected already. */
export const NO_NODE: i32 = 0;

/** A node's state is twice the index of its degree class, plus this if it is infected. */
export const INFECTED: i32 = 1;

export function stateOf(node: i32): i32 {
  return load<u8>(node, NODE_STATES);
}

export function setState(node: i32, state: i32): void {
  store<u8>(node, state, NODE_STATES);
}

/** One entry in a list of infected nodes. */
@unmanaged
export class Place {
  node: i32;

  @inline
  plus(places: i32): Place {
    return changetype<Place>(changetype<i32>(this) + 4 * places);
  }

  @inline
  minus(places: i32): Place {
    return changetype<Place>(changetype<i32>(this) - 4 * places);
  }

  @inline
  placesFrom(first: Place): i32 {
    return (changetype<i32>(this) - changetype<i32>(first)) >> 2;
  }

  @inline
  isAfter(other: Place): bool {
    return changetype<i32>(this) > changetype<i32>(other);
  }

  @inline
  atMost(other: Place): Place {
    return changetype<Place>(min(changetype<i32>(this), changetype<i32>(other)));
  }
}

/** The nodes whose degrees lie within a factor of two, with the list of those that are infected. */
@unmanaged
export class DegreeClass {
  /** The rate of each place: 1 + d + λ·k_max, or 1 + d + λ in the contact process. */
  rate: f64;
  /** The share of that rate that is healing, 1/rate. */
  healShare: f64;
  /** The share that is healing or swapping, (1 + d)/rate. */
  healOrSwapShare: f64;
  /** The plan gives this class the uniform numbers u from here on. */
  firstUniform: f64;
  /** Such a u falls on the place (u − firstUniform)·placesPerUniform. */
  placesPerUniform: f64;
  /** The list starts here, and the infected nodes fill it without a gap up to `firstEmpty`. */
  firstPlace: Place;
  firstEmpty: Place;
  /** The first place that the plan does not cover. It is empty while the plan holds. */
  firstUnplanned: Place;
  nodeCount: i32;
  /** k_max, or 0 in the contact process. */
  largestDegree: i32;

  @inline
  static at(index: i32): DegreeClass {
    return changetype<DegreeClass>(index << CLASS_SHIFT);
  }

  /** The class of a node that has this state. */
  @inline
  static ofState(state: i32): DegreeClass {
    return DegreeClass.at(state >> 1);
  }

  /** The state of a susceptible node of this class. */
  @inline
  get susceptibleState(): i32 {
    return changetype<i32>(this) >> (CLASS_SHIFT - 1);
  }

  @inline
  get infectedCount(): i32 {
    return this.firstEmpty.placesFrom(this.firstPlace);
  }
}

@unmanaged
class Counts {
  classes: i32;
  infected: i32;
}

export const counts: Counts = changetype<Counts>(COUNTS);

/** Adds the next class. Its `list` must have room for all its nodes, and for two more places. */
export function addClass(list: Place, nodeCount: i32, largestDegree: i32, d: f64, rate: f64): void {
  const degreeClass = DegreeClass.at(counts.classes++);
  degreeClass.rate = rate;
  degreeClass.healShare = 1 / rate;
  degreeClass.healOrSwapShare = (1 + d) / rate;
  degreeClass.firstPlace = list;
  degreeClass.firstEmpty = list;
  degreeClass.nodeCount = nodeCount;
  degreeClass.largestDegree = largestDegree;
}

/** Infects a susceptible node, given by its number in the graph. */
export function infect(number: i32): void {
  const node = number + 1;
  const state = stateOf(node);
  const degreeClass = DegreeClass.ofState(state);
  const place = degreeClass.firstEmpty;
  place.node = node;
  degreeClass.firstEmpty = place.plus(1);
  setState(node, state | INFECTED);
  counts.infected++;
}

export function infectedCount(): i32 {
  return counts.infected;
}

export function infectedIn(classIndex: i32): i32 {
  return DegreeClass.at(classIndex).infectedCount;
}
