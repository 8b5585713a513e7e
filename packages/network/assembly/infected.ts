// The state of the epidemic: a byte for each node, and a list of the infected nodes of each degree class.
// In the kernel a node is its number in the graph plus one, so that 0 can stand for no node.
import { CHOICES, COUNTS, DISCARDED, LISTS, NODE_STATES, RATES, RECORD_SHIFT } from './layout';

/** What an empty place holds, and the target of a step without a link. It counts as infected already. */
export const NO_NODE: i32 = 0;

/** The state of an infected node. That of a susceptible node is the address of the list that it would join. */
export const INFECTED: i32 = 0;

export function stateOf(node: i32): i32 {
  return load<u8>(node, NODE_STATES);
}

export function setState(node: i32, state: i32): void {
  store<u8>(node, state, NODE_STATES);
}

/** 1 or 0. */
export function isSusceptible(state: i32): i32 {
  return state >> 7;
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
}

/** The infected nodes of one degree class. */
@unmanaged
export class List {
  /** They fill the places without a gap, from `choices.firstPlace` up to this one. */
  firstEmpty: Place;
  /** The first place that the plan does not cover. It is empty while the plan holds. */
  firstUnplanned: Place;
  /** The nodes of the class, infected or not. */
  nodeCount: i32;

  @inline
  static at(classIndex: i32): List {
    return changetype<List>(LISTS + (classIndex << RECORD_SHIFT));
  }

  /** The list that a node of this state joins. For an infected node, that is a dummy which never grows. */
  @inline
  static ofState(state: i32): List {
    return changetype<List>(state);
  }

  @inline
  get susceptibleState(): i32 {
    return changetype<i32>(this);
  }

  @inline
  get choices(): Choices {
    return changetype<Choices>(changetype<i32>(this) + CHOICES - LISTS);
  }

  /** The four fields of `choices`. */
  @inline
  get choicesVector(): v128 {
    return v128.load(changetype<i32>(this), CHOICES - LISTS);
  }

  @inline
  get linkChoices(): i32 {
    return load<i32>(changetype<i32>(this), RATES - LISTS);
  }

  @inline
  get rates(): Rates {
    return changetype<Rates>(changetype<i32>(this) + RATES - LISTS);
  }

  @inline
  get infectedCount(): i32 {
    return this.firstEmpty.placesFrom(this.choices.firstPlace);
  }
}

/** What a step in a class chooses among. */
@unmanaged
export class Choices {
  firstPlace: Place;
  places: i32;
  /** 31 random bits choose healing up to this value, and then a swap up to the next. */
  lastHealing: i32;
  lastSwap: i32;
}

@unmanaged
export class Rates {
  /** How many links an infection chooses among: k_max, or 0 for as many as its node has. */
  linkChoices: i32;
  /** The rate of each place: 1 + d + λ·k_max, or 1 + d + λ in the contact process. */
  total: f64;
}

@unmanaged
class Counts {
  classes: i32;
  infected: i32;
}

export const counts: Counts = changetype<Counts>(COUNTS);

/** Of the 2³¹ values of 31 random bits, the last that belongs to this share of them. −1 for none. */
export function lastValueOf(share: f64): i32 {
  // Adding 2⁵² rounds to a whole number, and leaves it in the double's low bits.
  return i32(reinterpret<i64>(share * 2147483648 + 4503599627370496)) - 1;
}

/**
 * Adds the next class, and returns the state of its susceptible nodes. `firstPlace` must have room for
 * all of them, and for one more. The rates are those of each infected node.
 */
export function addClass(
  firstPlace: Place,
  nodeCount: i32,
  linkChoices: i32,
  healing: f64,
  swapping: f64,
  infecting: f64,
): i32 {
  List.ofState(INFECTED).firstEmpty = changetype<Place>(DISCARDED);
  const list = List.at(counts.classes++);
  const total = healing + swapping + infecting;
  list.firstEmpty = firstPlace;
  list.nodeCount = nodeCount;
  list.choices.firstPlace = firstPlace;
  list.choices.lastHealing = lastValueOf(healing / total);
  list.choices.lastSwap = lastValueOf((healing + swapping) / total);
  list.rates.linkChoices = linkChoices;
  list.rates.total = total;
  return list.susceptibleState;
}

/** Infects a susceptible node, given by its number in the graph. */
export function infect(number: i32): void {
  const node = number + 1;
  const list = List.ofState(stateOf(node));
  const place = list.firstEmpty;
  place.node = node;
  list.firstEmpty = place.plus(1);
  setState(node, INFECTED);
  counts.infected++;
}

export function infectedCount(): i32 {
  return counts.infected;
}

export function infectedIn(classIndex: i32): i32 {
  return List.at(classIndex).infectedCount;
}
