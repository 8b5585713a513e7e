// Reads the graph, from the kernel's own copy if it has one, and otherwise through env.ts. Links, like
// nodes, are numbered from 1. Node 0 has no links, and link 0 leads to node 0.
import * as shared from './env';
import { FourSteps } from './four-steps';
import { stateOf } from './infected';
import { DISCARDED } from './layout';
import { Step } from './step';

/** The addresses of the copy's arrays, or 0. For each node, the first has the number of links before its own. */
let offsets: i32 = 0;
let targets: i32 = 0;
/** For each link, a threshold and the target to take above it. Only biased swaps have these. */
let aliases: i32 = 0;

export function setCopy(offsetsAt: i32, targetsAt: i32, aliasesAt: i32): void {
  offsets = offsetsAt;
  targets = targetsAt;
  aliases = aliasesAt;
}

// @inline
export function linksBefore(node: i32): i32 {
  return offsets ? load<i32>(offsets + 4 * node) : shared.linksBefore(node);
}

// @inline
export function targetOf(link: i32, aliasBits: i32): i32 {
  if (!targets) return shared.targetOf(link, aliasBits);
  return aliases ? biasedTarget(targets, aliases, link, aliasBits) : load<i32>(targets + 4 * link);
}

// @inline
function biasedTarget(targetsAt: i32, aliasesAt: i32, link: i32, aliasBits: i32): i32 {
  const entry = aliasesAt + 8 * link;
  return select<i32>(
    load<i32>(entry, 4),
    load<i32>(targetsAt + 4 * link),
    aliasBits > load<i32>(entry),
  );
}

/** Replaces each query, a node, with its `linksBefore`, and puts that of the next node in the second query. */
// @inline
export function readOffsets(end: Step): void {
  const at = offsets;
  if (!at) {
    numberFromZero(end);
    shared.readOffsets(end.index);
    for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next) {
      steps.queries = v128.and(steps.queries, steps.hasQuery);
      steps.secondQueries = v128.and(steps.secondQueries, steps.hasQuery);
    }
    return;
  }
  for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next) {
    const first = twoPairs(at + 4 * steps.query(0), at + 4 * steps.query(1));
    const last = twoPairs(at + 4 * steps.query(2), at + 4 * steps.query(3));
    steps.queries = i32x4.shuffle(first, last, 0, 2, 4, 6);
    steps.secondQueries = i32x4.shuffle(first, last, 1, 3, 5, 7);
  }
}

/** Gives the queries the shared graph's own numbers. A query for none asks for the first, and its answer is dropped. */
function numberFromZero(end: Step): void {
  for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next) {
    const hasQuery = i32x4.gt_s(steps.queries, i32x4.splat(0));
    steps.hasQuery = hasQuery;
    steps.queries = i32x4.add(steps.queries, hasQuery);
  }
}

// @inline
function twoPairs(firstAt: i32, secondAt: i32): v128 {
  return v128.load64_lane(secondAt, v128.load64_zero(firstAt), 1);
}

/** Replaces each query, a link, with its target. */
// @inline
export function readTargets(end: Step): void {
  const at = targets;
  const aliasesAt = aliases;
  if (!at) {
    numberFromZero(end);
    shared.readTargets(end.index);
    for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next)
      steps.queries = v128.and(i32x4.sub(steps.queries, steps.hasQuery), steps.hasQuery);
    fetchStates(end);
  } else if (aliasesAt)
    for (let step = Step.at(0); step.isBefore(end); step = step.next)
      step.target = biasedTarget(at, aliasesAt, step.query, step.aliasBits);
  else
    for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next)
      steps.setTargets(
        load<i32>(at + 4 * steps.query(0)),
        load<i32>(at + 4 * steps.query(1)),
        load<i32>(at + 4 * steps.query(2)),
        load<i32>(at + 4 * steps.query(3)),
      );
}

/** Reads the targets' states, so that `play` finds them in the cache. Those of a small graph stay there anyway. */
// @inline
function fetchStates(end: Step): void {
  let states = 0;
  for (let step = Step.at(0); step.isBefore(end); step = step.next) states ^= stateOf(step.target);
  // This keeps the compiler from dropping the reads.
  store<i32>(DISCARDED, states);
}
