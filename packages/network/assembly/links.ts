// From a step's place to the far end of its link, four steps at a time. The caller reads the graph
// after `pickNodes` and after `pickLinks`. Each function covers the groups of four that hold the steps.
import {
  ADDRESSES,
  CELLS,
  DEEDS,
  EXISTS,
  EXTRAS,
  KINDS,
  NODES,
  QUERIES,
  SPANS,
  WORDS,
} from './memory';

/** A node that neither heals nor moves. */
let source: i32 = 0;

export function pin(node: i32): void {
  source = node + 1;
}

export function pickNodes(start: i32, end: i32): void {
  const zero = i32x4.splat(0);
  const pinned = i32x4.splat(source);
  for (let at = 4 * (start & ~3); at < 4 * end; at += 16) {
    let nodes = v128.load32_zero(load<i32>(at, ADDRESSES));
    nodes = v128.load32_lane(load<i32>(at, ADDRESSES + 4), nodes, 1);
    nodes = v128.load32_lane(load<i32>(at, ADDRESSES + 8), nodes, 2);
    nodes = v128.load32_lane(load<i32>(at, ADDRESSES + 12), nodes, 3);
    const kinds = v128.load(at, KINDS);
    const idle = v128.or(
      i32x4.eq(nodes, zero),
      v128.and(i32x4.eq(nodes, pinned), i32x4.gt_s(kinds, zero)),
    );
    const exists = v128.andnot(i32x4.lt_s(kinds, i32x4.splat(2)), idle);
    v128.store(at, nodes, NODES);
    v128.store(at, v128.andnot(kinds, idle), DEEDS);
    v128.store(at, exists, EXISTS);
    v128.store(at, v128.and(i32x4.add(nodes, exists), exists), QUERIES);
  }
}

export function pickLinks(start: i32, end: i32): void {
  const zero = i32x4.splat(0);
  for (let at = 4 * (start & ~3); at < 4 * end; at += 16) {
    const first = v128.load(at, QUERIES);
    const degrees = i32x4.sub(v128.load(at, EXTRAS), first);
    const spans = i32x4.max_s(v128.load(at, SPANS), degrees);
    const words = v128.load(at, WORDS);
    const low = i64x2.extmul_low_i32x4_u(words, spans);
    const high = i64x2.extmul_high_i32x4_u(words, spans);
    const links = i32x4.shuffle(low, high, 1, 3, 5, 7);
    const coins = i32x4.shr_u(i32x4.shuffle(low, high, 0, 2, 4, 6), 1);
    const exists = v128.and(v128.load(at, EXISTS), i32x4.lt_s(links, degrees));
    v128.store(at, exists, EXISTS);
    v128.store(at, v128.and(i32x4.add(first, links), exists), QUERIES);
    v128.store(at, v128.and(coins, i32x4.gt_s(v128.load(at, DEEDS), zero)), EXTRAS);
  }
}

/** It also reads the targets' cells, only to have them in the cache. */
export function pickTargets(start: i32, end: i32): i32 {
  let cells = 0;
  for (let at = 4 * (start & ~3); at < 4 * end; at += 16) {
    const exists = v128.load(at, EXISTS);
    v128.store(at, v128.and(i32x4.sub(v128.load(at, QUERIES), exists), exists), QUERIES);
    cells ^=
      load<u8>(load<i32>(at, QUERIES), CELLS) ^
      load<u8>(load<i32>(at, QUERIES + 4), CELLS) ^
      load<u8>(load<i32>(at, QUERIES + 8), CELLS) ^
      load<u8>(load<i32>(at, QUERIES + 12), CELLS);
  }
  return cells;
}
