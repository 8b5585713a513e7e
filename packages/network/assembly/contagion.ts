// The steps of SIS with diffusion. src/sis/contagion.ts gives the method, and looks up the links.
// No branch in these loops depends on chance, except the rare ones that leave them.
import {
  ADDRESSES,
  BOUND,
  CELLS,
  CLASS_SHIFT,
  CLASSES,
  END,
  DEEDS,
  GROUPS,
  HEALS,
  KINDS,
  LASTS,
  LIMIT,
  LONGEST_BATCH,
  LOW,
  MOVES,
  NODES,
  PLACES,
  RATE,
  SCALE,
  SPANS,
  START,
  STEPS_LEFT,
  SUMS,
  TOP,
  UNIFORMS,
  WORDS,
  QUERIES,
} from './memory';
import { pickNodes } from './links';
import { fillRandom } from './random';

export { pickLinks, pickNodes, pickTargets, pin } from './links';
export { CELLS, LONGEST_BATCH, NODES, QUERIES, SAVED_BYTES, SUMS } from './memory';

const SHORTEST_BATCH: i32 = 4;

/** Steps after which a plan's empty places are fitted to the epidemic again. */
const LONGEST_PLAN: i32 = 1024;

/** The classes share the values of a 31-bit random number, each rounded up to whole ones. */
const VALUES: f64 = 2147483648;

let classes: i32 = 0;
let count: i32 = 0;
/** The mean time of a step. */
let wait: f64 = 0;

/** The list at `start` has room for `size` nodes, and for two empty places after them. */
export function addClass(start: i32, size: i32, bound: i32, d: f64, rate: f64): void {
  const group = CLASSES + (classes++ << CLASS_SHIFT);
  store<f64>(group, rate, RATE);
  store<f64>(group, 1 / rate, HEALS);
  store<f64>(group, (1 + d) / rate, MOVES);
  store<i32>(group, start, START);
  store<i32>(group, start, TOP);
  store<i32>(group, start + 4 * size, END);
  store<i32>(group, bound, BOUND);
}

export function infect(node: i32): void {
  const cell = i32(load<u8>(node + 1, CELLS));
  const group = CLASSES + ((cell >> 1) << CLASS_SHIFT);
  const top = load<i32>(group, TOP);
  store<i32>(top, node + 1);
  store<i32>(group, top + 4, TOP);
  store<u8>(node + 1, cell | 1, CELLS);
  count++;
}

export function infectedCount(): i32 {
  return count;
}

export function infectedIn(index: i32): i32 {
  const group = CLASSES + (index << CLASS_SHIFT);
  return (load<i32>(group, TOP) - load<i32>(group, START)) >> 2;
}

export function stepTime(): f64 {
  return wait;
}

/** Gives each class enough empty places that a plan seldom fills them. */
function replan(): void {
  store<i32>(STEPS_LEFT, min(LONGEST_PLAN, (2 * SHORTEST_BATCH + (count >> 1)) & ~3));
  for (let index = 0; index < classes; index++) {
    const group = CLASSES + (index << CLASS_SHIFT);
    const infected = infectedIn(index);
    const size = (load<i32>(group, END) - load<i32>(group, START)) >> 2;
    const slack = min((infected + 3) >> 2, 16 + (infected >> 7));
    store<i32>(4 * index, min(size, infected + slack), PLACES);
  }
  layOut();
}

/** Shares the random values out among the places. */
export function layOut(): void {
  let total: f64 = 0;
  for (let index = 0; index < classes; index++)
    total += f64(load<i32>(4 * index, PLACES)) * load<f64>(index << CLASS_SHIFT, CLASSES + RATE);
  const values = (VALUES - 64) / total;
  const perUniform = VALUES / values;
  wait = values / VALUES;
  for (let index = 0, first = 0; index < classes; index++) {
    const group = CLASSES + (index << CLASS_SHIFT);
    const places = load<i32>(4 * index, PLACES);
    v128.store(16 * index, i32x4.splat(first - 1), LASTS);
    store<f64>(group, 1 + f64(first) / VALUES, LOW);
    store<f64>(group, perUniform * load<f64>(group, HEALS), SCALE);
    store<i32>(group, load<i32>(group, START) + 4 * places, LIMIT);
    first += i32(f64(places) * load<f64>(group, RATE) * values) + 1;
  }
}

/** Draws as many steps as the plan has left, and as end before the time `span`. */
export function draw(span: f64): i32 {
  if (load<i32>(STEPS_LEFT) === 0) replan();
  // Each batch has a fixed cost, and steps that find their place changed grow as its square.
  const batch = min(LONGEST_BATCH, (i32(sqrt(2 * f32(count))) + SHORTEST_BATCH) & ~3);
  const steps = i32(min(f64(min(batch, load<i32>(STEPS_LEFT))), (span - load<f64>(SUMS)) / wait));
  const end = 4 * ((steps + 3) & ~3);
  fillRandom(UNIFORMS, 2 * end);
  fillRandom(WORDS, end);
  const lasts = 16 * classes;
  const one = f64x2.splat(1);
  for (let at = 0; at < end; at += 16) {
    const low = v128.load(2 * at, UNIFORMS);
    const high = v128.load(2 * at, UNIFORMS + 16);
    v128.store(2 * at, v128.or(i64x2.shr_u(low, 12), one), UNIFORMS);
    v128.store(2 * at, v128.or(i64x2.shr_u(high, 12), one), UNIFORMS + 16);
    const values = i32x4.shr_u(i32x4.shuffle(low, high, 1, 3, 5, 7), 1);
    let index = i32x4.splat(0);
    for (let last = 16; last < lasts; last += 16)
      index = i32x4.sub(index, i32x4.gt_s(values, v128.load(last, LASTS)));
    v128.store(at, i32x4.shl(index, CLASS_SHIFT), GROUPS);
  }
  for (let at = 0; at < end; at += 4) {
    const group = load<i32>(at, GROUPS);
    const place =
      (load<f64>(2 * at, UNIFORMS) - load<f64>(group, CLASSES + LOW)) *
      load<f64>(group, CLASSES + SCALE);
    const whole = floor(place);
    const deed = place - whole;
    const heals = i32(deed < load<f64>(group, CLASSES + HEALS));
    const leaves = i32(deed < load<f64>(group, CLASSES + MOVES));
    // Adding 2⁵² leaves a whole number in a double's low bits, sooner than a conversion would.
    const index = i32(reinterpret<i64>(whole + 4503599627370496));
    // The values that a class was rounded up by fall on its limit, which is always empty.
    const address = min(
      load<i32>(group, CLASSES + START) + 4 * index,
      load<i32>(group, CLASSES + LIMIT),
    );
    store<i32>(at, address, ADDRESSES);
    store<i32>(at, heals + leaves, KINDS);
    store<i32>(at, load<i32>(group, CLASSES + BOUND) & (leaves - 1), SPANS);
  }
  pickNodes(0, steps);
  return steps;
}

/**
 * Plays steps until `end`, and returns the first that it did not play: that one finds another node in
 * its place than was looked up. The result is inverted (~) if the plan no longer holds.
 */
export function play(start: i32, end: i32): i32 {
  let n = count;
  let first: i64 = 0;
  let second: i64 = 0;
  let alone = 0;
  let changes = 0;
  let broken = 0;
  let at = 4 * start;
  while (at < 4 * end) {
    const address = load<i32>(at, ADDRESSES);
    const node = load<i32>(address);
    if (node !== load<i32>(at, NODES)) break;
    first += i64(n);
    second += i64(n) * i64(n);
    alone += i32(n === 1);
    const target = load<i32>(at, QUERIES);
    const cell = i32(load<u8>(target, CELLS));
    const joins = ~cell & 1;
    const leaves = (load<i32>(at, DEEDS) + joins) >> 1;

    const joined = (cell >> 1) << CLASS_SHIFT;
    const top = load<i32>(joined, CLASSES + TOP);
    store<i32>(top, target & -joins);
    store<i32>(joined, top + 4 * joins, CLASSES + TOP);
    store<u8>(target, cell | 1, CELLS);

    const group = load<i32>(at, GROUPS);
    const last = load<i32>(group, CLASSES + TOP) - 4 * leaves;
    store<i32>(address, select<i32>(load<i32>(last), node, leaves));
    store<i32>(last, 0);
    store<i32>(group, last, CLASSES + TOP);
    store<u8>(node, (group >> (CLASS_SHIFT - 1)) + 1 - leaves, CELLS);

    n += joins - leaves;
    changes += joins | leaves;
    at += 4;
    if (n === 0 || load<i32>(joined, CLASSES + TOP) > load<i32>(joined, CLASSES + LIMIT)) {
      broken = -1;
      break;
    }
  }
  const steps = (at >> 2) - start;
  count = n;
  store<i32>(STEPS_LEFT, (load<i32>(STEPS_LEFT) - steps) & ~broken);
  store<f64>(SUMS, load<f64>(SUMS) + f64(steps) * wait);
  store<f64>(SUMS + 8, load<f64>(SUMS + 8) + f64(first) * wait);
  store<f64>(SUMS + 16, load<f64>(SUMS + 16) + f64(second) * wait);
  store<f64>(SUMS + 24, load<f64>(SUMS + 24) + f64(alone) * wait);
  store<f64>(SUMS + 32, load<f64>(SUMS + 32) + f64(changes));
  return (at >> 2) ^ broken;
}
