// Plays the simplest epidemics on a full lattice, such as SIS and SIR: one state acts, and each of its
// individuals either leaves it or tries to bring in a neighbour from the first stock. All then have the same
// rate, so the steps need no plan. What a step does cannot be foreseen, so all do the same work, without a branch.
//
// A step picks among one place more than there were nodes before the step before it. Some places are then empty,
// but the processor need not wait for that step's outcome.
import { attemptCountOf, attemptOf, AttemptRecord, classesEnd, NodeClass } from './classes';
import {
  BATCH,
  CLASS_BYTES,
  CLASSES,
  COUNTS,
  FIRST,
  INFECTED_FLAGS,
  PEAK_TIMES,
  PEAKS,
  RANDOM,
  STEPS,
  UNSEEN,
} from './layout';
import { waitAt } from './random';
import { runState } from './run-state';
import { FIRST_EDGE_ROW, kinds, latticeDegree, records, states, targets } from './space';
import { isThinned } from './thinning';

/** Of a step's 64 random bits, the low ones decide whether the individual leaves. The others pick it, and its link. */
const LEAVING_BITS: i64 = 28;
const PLACE_BITS: i64 = 64 - LEAVING_BITS;

/** A smaller chance to leave or to stay would have too few digits. */
const LEAST_CHANCE: f64 = 0.01;

/** The total rate of each individual, or 0 if this file cannot play the run. */
export let soleRate: f64 = 0;
let leaving: i32 = 0;
/** The state of those who leave. */
let after: i32 = 0;

/** The attempts, their rates and the classes must be set first. */
export function findSoleRate(isFull: bool): void {
  soleRate = 0;
  const actor = changetype<NodeClass>(CLASSES).state;
  if (!isFull || latticeDegree === 0 || isThinned || records) return;
  if (classesEnd !== CLASSES + CLASS_BYTES || attemptCountOf(actor) !== 2) return;
  const linkIndex = attemptOf(actor, 0).reaches ? 0 : 1;
  const link = attemptOf(actor, linkIndex);
  const own = attemptOf(actor, 1 - linkIndex);
  if (outcomeOf(link, FIRST) !== actor || !link.reaches || link.swaps || own.reaches) return;
  const rate = own.rate + link.rate * latticeDegree;
  const chance = own.rate / rate;
  if (!(min(chance, 1 - chance) >= LEAST_CHANCE)) return;
  soleRate = rate;
  leaving = i32(nearest(chance * f64(i64(1) << LEAVING_BITS)));
  after = outcomeOf(own, actor);
}

function outcomeOf(attempt: AttemptRecord, state: i32): i32 {
  return load<u8>(changetype<i32>(attempt) + state);
}

/** Plays steps to the end of the batch, or up to the time `until`. */
export function playSole(until: f64): void {
  if (runState().keepsSums) play<f64>(until);
  else play<i32>(until);
}

/** These hold, for each step of the batch, its time and by how much it has changed the size. */
const TIMES: i32 = STEPS;
const GAINS: i32 = TIMES + 8 * BATCH;

/** The time of the last of some steps that changed the size by at most `most`, but not by 0. It is −1 if none did. */
function lastTime(first: i32, end: i32, most: i32): f64 {
  for (let index = end - 1; index >= first; index--) {
    const gain = i32(load<i8>(index, GAINS));
    if (gain !== 0 && gain <= most) return load<f64>(index << 3, TIMES);
  }
  return -1;
}

/** The type only makes the compiler write the loop twice. With an integer it keeps the peaks, and else the sums. */
function play<Variant>(until: f64): void {
  const keepsPeaks = isInteger<Variant>();
  const run = runState();
  const group = changetype<NodeClass>(CLASSES);
  const actor = group.state;
  const list = group.list;
  const bytes = states;
  const meanWait = 1 / soleRate;
  const startSize = (group.top - list) >> 2;
  // The first stock has a new peak when the size falls below `lowest`, if individuals return to it.
  const both = startSize + load<i32>(FIRST << 2, COUNTS);
  let lowest = after === FIRST ? both - load<i32>(FIRST << 2, PEAKS) : 0;
  let highest = load<i32>(actor << 2, PEAKS);
  let size = startSize;
  let seen = run.seen + (run.seenCount << 2);
  let joins = 0;
  let index = run.next;
  let now = run.time;
  let before = run.summedUntil;
  let infectedTime: f64 = 0;
  let squares: f64 = 0;
  let places = group.places;

  do {
    if (!keepsPeaks) {
      const area = (now - before) * size;
      infectedTime += area;
      squares += area * size;
      before = now;
    }

    const bits = load<i64>(index << 3, RANDOM);
    const product = (bits >>> LEAVING_BITS) * i64(u32(places));
    places = size + 1;
    const place = list + (i32(product >>> PLACE_BITS) << 2);
    const link = i32((u64(u32(product >>> (PLACE_BITS - 32))) * u64(u32(latticeDegree))) >>> 32);
    const node = load<i32>(place);
    const leaves = (((i32(bits) & ((1 << i32(LEAVING_BITS)) - 1)) - leaving) & -node) >> 31;
    // Most sites have the first row of shifts, and the processor goes ahead on that guess.
    const row = i32(load<u8>(kinds + node));
    const shift =
      row === 0
        ? load<i32>(targets + (link << 2))
        : load<i32>(targets + ((row * latticeDegree + link) << 2));
    const victim = node + (shift & ~leaves);
    const old = i32(load<u8>(bytes + victim));
    // All ones if the victim is unseen, or in the first stock.
    const enters = ((old & ~FIRST) - 1) >> 31;
    store<u8>(bytes + victim, old ^ ((old ^ actor) & enters) ^ ((actor ^ after) & leaves));
    store<i32>(seen, victim - 1);
    seen += i32(old === UNSEEN) << 2;
    joins -= enters;

    const top = list + ((size + leaves) << 2);
    store<i32>(place, (node & ~leaves) | load<i32>(top));
    store<i32>(top, victim & enters);
    size += leaves - enters;
    store<f64>(index << 3, now, TIMES);
    store<i8>(index, leaves - enters, GAINS);
    if (i32(load<u8>(kinds + victim)) >= FIRST_EDGE_ROW) if (enters) run.logEdge(victim);
    if (keepsPeaks && ((size - lowest) | (highest - size)) < 0) {
      store<f64>((size < lowest ? FIRST : actor) << 3, now, PEAK_TIMES);
      lowest = min(lowest, size);
      highest = max(highest, size);
    }
    now += (waitAt(index++) * meanWait) / places;
    if (size === 0) now = Infinity;
    if (now > until) break;
  } while (index < BATCH);

  const leavers = startSize + joins - size;
  group.top = list + (size << 2);
  group.places = places;
  store<i32>(actor << 2, size, COUNTS);
  store<i32>(FIRST << 2, both - startSize - joins, COUNTS);
  store<i32>(after << 2, load<i32>(after << 2, COUNTS) + leavers, COUNTS);
  store<i32>(actor << 2, highest, PEAKS);
  if (after === FIRST) store<i32>(FIRST << 2, both - lowest, PEAKS);
  else if (leavers > 0) {
    // Nobody leaves that state, so it is at its peak.
    store<i32>(after << 2, load<i32>(after << 2, COUNTS), PEAKS);
    store<f64>(after << 3, lastTime(run.next, index, -1), PEAK_TIMES);
  }
  run.infected = size * load<u8>(actor, INFECTED_FLAGS);
  run.seenCount = (seen - run.seen) >> 2;
  run.summedTime += before - run.summedUntil;
  run.summedUntil = before;
  run.infectedTime += infectedTime;
  run.squares += squares;
  run.events += joins + leavers;
  run.lastChange = max(run.lastChange, lastTime(run.next, index, 1));
  run.next = index;
  run.time = now;
}
