// Finds each step's node, link and target, four steps at a time and without a branch.
//
// An infection picks one of k_max links. A node of degree k has that link with probability k/k_max, so
// each of its links is used at rate λ. A swap, and an infection in the contact process, pick one of the
// node's own k links.
//
// The graph lies outside the kernel's memory, so the caller reads it after `pickNodes` and after
// `pickLinks`. Each function covers all groups of four that include a step from `start` up to `end`.
// A comparison of vectors gives a mask, which is −1 in the lanes where it holds and 0 in the others.
import { FourSteps } from './four-steps';
import { NO_NODE } from './infected';
import { HEAL, INFECT } from './step';

/** A node that infects, but neither heals nor swaps. */
let source: i32 = NO_NODE;

/** Takes the node's number in the graph. */
export function setSource(number: i32): void {
  source = number + 1;
}

/** Reads the node in each step's place, and asks where its links are. */
export function pickNodes(start: i32, end: i32): void {
  const noNodes = i32x4.splat(NO_NODE);
  const sources = i32x4.splat(source);
  for (let steps = FourSteps.around(start); steps.isBefore(end); steps = steps.next) {
    const nodes = steps.nodesInPlaces();
    const events = steps.drawnEvents;
    const healsOrSwaps = i32x4.gt_s(events, i32x4.splat(INFECT));
    const isNull = v128.or(
      i32x4.eq(nodes, noNodes),
      v128.and(i32x4.eq(nodes, sources), healsOrSwaps),
    );
    const hasLink = v128.andnot(i32x4.lt_s(events, i32x4.splat(HEAL)), isNull);
    steps.nodes = nodes;
    steps.events = v128.andnot(events, isNull);
    steps.hasLink = hasLink;
    // Adding the mask subtracts 1, which gives the number in the graph. The other steps ask for node 0.
    steps.nodesToLookUp = v128.and(i32x4.add(nodes, hasLink), hasLink);
  }
}

/** Chooses each step's link, and asks for the node at its far end. */
export function pickLinks(start: i32, end: i32): void {
  const infections = i32x4.splat(INFECT);
  for (let steps = FourSteps.around(start); steps.isBefore(end); steps = steps.next) {
    const firstLinks = steps.firstLinks;
    const degrees = i32x4.sub(steps.endsOfLinks, firstLinks);
    const choices = i32x4.max_s(steps.linkChoices, degrees);
    // The high word of bits·choices is the link, and the low word is a fresh random fraction.
    const bits = steps.linkBits;
    const firstProducts = i64x2.extmul_low_i32x4_u(bits, choices);
    const lastProducts = i64x2.extmul_high_i32x4_u(bits, choices);
    const links = i32x4.shuffle(firstProducts, lastProducts, 1, 3, 5, 7);
    const fractions = i32x4.shr_u(i32x4.shuffle(firstProducts, lastProducts, 0, 2, 4, 6), 1);
    const hasLink = v128.and(steps.hasLink, i32x4.lt_s(links, degrees));
    steps.hasLink = hasLink;
    steps.linksToLookUp = v128.and(i32x4.add(firstLinks, links), hasLink);
    // Only swaps are biased. An infection gets the bits 0, which always keep the link that was chosen.
    steps.aliasBits = v128.and(fractions, i32x4.gt_s(steps.events, infections));
  }
}

/**
 * Sets each step's target, and reads its state so that `play` finds it in the cache. The result means
 * nothing: it keeps the compiler from dropping those reads.
 */
export function pickTargets(start: i32, end: i32): i32 {
  let states = 0;
  for (let steps = FourSteps.around(start); steps.isBefore(end); steps = steps.next) {
    const hasLink = steps.hasLink;
    // Subtracting the mask adds 1 to the number in the graph. The other steps get NO_NODE.
    steps.targets = v128.and(i32x4.sub(steps.neighbours, hasLink), hasLink);
    states ^= steps.statesOfTargets();
  }
  return states;
}
