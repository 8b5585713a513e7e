// Plays the simplest epidemics on a full lattice, such as SIS and SIR: one state acts, and each of its
// individuals either leaves it or tries to bring in a neighbour from the first stock. All then have the same
// rate, so the steps need no plan. What a step does cannot be foreseen, so all do the same work, without a branch.
//
// A step picks among one place more than there were nodes before the step before it. Some places are then empty,
// but the processor need not wait for that step's outcome.
import { attemptCountOf, attemptOf, AttemptRecord, classesEnd, NodeClass } from './classes';
import { countedState, setCounted } from './counted';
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
} from './layout';
import { waitAt } from './random';
import { runState } from './run-state';
import { FIRST_EDGE_ROW, kinds, latticeDegree, records, states, targets } from './space';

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

/**
 * For a non-linear rule, and else 0: the address of a number for each count of the victim's neighbours. A step
 * in which nobody leaves succeeds if its low bits are below that.
 */
let thresholds: i32 = 0;

/** The attempts, their rates and the classes must be set first. `isPlain` says that no site is empty and no rate changes. */
export function findSoleRate(isPlain: bool): void {
  soleRate = 0;
  const actor = changetype<NodeClass>(CLASSES).state;
  if (!isPlain || latticeDegree === 0 || records) return;
  if (classesEnd !== CLASSES + CLASS_BYTES || attemptCountOf(actor) !== 2) return;
  const linkIndex = attemptOf(actor, 0).reaches ? 0 : 1;
  const link = attemptOf(actor, linkIndex);
  const own = attemptOf(actor, 1 - linkIndex);
  if (outcomeOf(link, FIRST) !== actor || !link.reaches || link.swaps || own.reaches) return;
  const rate = own.rate + link.rate * latticeDegree;
  const chance = own.rate / rate;
  if (!(min(chance, 1 - chance) >= LEAST_CHANCE)) return;
  if (countedState >= 0 && !link.isCounted) return;
  soleRate = rate;
  leaving = i32(nearest(chance * f64(i64(1) << LEAVING_BITS)));
  after = outcomeOf(own, actor);
  thresholds = link.chances & link.isCounted;
  if (!thresholds) return;
  // The few neighbours of a site are counted when they are needed. The chances make room for the thresholds.
  setCounted(-1, 0);
  for (let count = 0; count <= latticeDegree; count++) {
    const success = load<f64>(thresholds + (count << 3)) * f64((i64(1) << LEAVING_BITS) - leaving);
    store<i32>(thresholds + (count << 3), leaving + i32(nearest(success)));
  }
}

/** The number of a site's neighbours in a state. */
// @inline
function neighboursIn(site: i32, state: i32): i32 {
  const row = targets + ((i32(load<u8>(kinds + site)) * latticeDegree) << 2);
  const end = row + (latticeDegree << 2);
  const own = states + site;
  let count = 0;
  for (let at = row; at < end; at += 4) count += i32(i32(load<u8>(own + load<i32>(at))) === state);
  return count;
}

function outcomeOf(attempt: AttemptRecord, state: i32): i32 {
  return load<u8>(changetype<i32>(attempt) + state);
}

/** Plays steps to the end of the batch, or up to the time `until`. */
export function playSole(until: f64): void {
  if (runState().keepsSums) {
    if (thresholds) play<f64, f64>(until);
    else play<f64, i32>(until);
  } else if (thresholds) play<i32, f64>(until);
  else play<i32, i32>(until);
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

/** The types only make the compiler write the loop four times. Integers stand for keeping the peaks and not the sums, and for a linear rule. */
function play<Census, Rule>(until: f64): void {
  const keepsPeaks = isInteger<Census>();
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
    const mark = i32(bits) & ((1 << i32(LEAVING_BITS)) - 1);
    const product = (bits >>> LEAVING_BITS) * i64(u32(places));
    places = size + 1;
    const place = list + (i32(product >>> PLACE_BITS) << 2);
    const link = i32((u64(u32(product >>> (PLACE_BITS - 32))) * u64(u32(latticeDegree))) >>> 32);
    const node = load<i32>(place);
    const leaves = ((mark - leaving) & -node) >> 31;
    // Most sites have the first row of shifts, and the processor goes ahead on that guess.
    const row = i32(load<u8>(kinds + node));
    const shift =
      row === 0
        ? load<i32>(targets + (link << 2))
        : load<i32>(targets + ((row * latticeDegree + link) << 2));
    const victim = node + (shift & ~leaves);
    const old = i32(load<u8>(bytes + victim));
    // All ones if the victim is unseen, or in the first stock.
    let enters = ((old & ~FIRST) - 1) >> 31;
    if (!isInteger<Rule>())
      enters &= (mark - load<i32>(thresholds + (neighboursIn(victim, actor) << 3))) >> 31;
    store<u8>(bytes + victim, old ^ ((old ^ actor) & enters) ^ ((actor ^ after) & leaves));
    store<i32>(seen, victim - 1);
    seen += enters & ((old - 1) >> 31) & 4;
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
