// Finds each step's node, link and target.
//
// An infection picks one of k_max links. A node of degree k has that link with probability k/k_max, so
// each of its links is used at rate λ. A swap, and an infection in the contact process, pick one of the
// node's own k links.
import { FourSteps, uniformBelow } from './four-steps';
import { linksBefore, readOffsets, readTargets, targetOf } from './graph';
import { NO_NODE } from './infected';
import { HEAL, INFECT, Step, SWAP } from './step';

/** Looks up one step, for the node that is in its place now. */
export function lookUp(step: Step): void {
  const node = step.place.node;
  const event = select<i32>(step.drawnEvent, INFECT, node);
  const linked = select<i32>(NO_NODE, node, event === HEAL);
  const before = linksBefore(linked);
  const degree = linksBefore(linked + 1) - before;
  // The product's high word is the choice, and its low word is a fresh random fraction.
  const product = u64(step.linkBits) * u64(u32(max(step.linkChoices, degree)));
  const choice = i32(product >> 32);
  const link = select<i32>(before + 1 + choice, 0, choice < degree);
  // Only swaps are biased. An infection gets the bits 0, which always keep the link that was chosen.
  step.target = targetOf(link, select<i32>(i32(product) >>> 1, 0, event === SWAP));
  step.node = node;
  step.event = event;
}

/**
 * Does as `lookUp` for all steps before `end`, four at a time and in stages, so that many reads of
 * memory are under way at once.
 */
export function lookUpAll(end: Step): void {
  pickNodes(end);
  readOffsets(end);
  pickLinks(end);
  readTargets(end);
}

// @inline
function pickNodes(end: Step): void {
  for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next) {
    const nodes = steps.nodesInPlaces();
    const events = steps.drawnEvents;
    steps.nodes = nodes;
    steps.events = v128.andnot(events, i32x4.eq(nodes, i32x4.splat(NO_NODE)));
    steps.queries = v128.andnot(nodes, i32x4.eq(events, i32x4.splat(HEAL)));
  }
}

// @inline
function pickLinks(end: Step): void {
  for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next) {
    const before = steps.queries;
    const degrees = i32x4.sub(steps.secondQueries, before);
    const bounds = i32x4.max_s(steps.linkChoices, degrees);
    const bits = steps.linkBits;
    const choices = uniformBelow(bits, bounds);
    const hasLink = i32x4.gt_s(degrees, choices);
    // Subtracting the mask adds 1.
    steps.queries = v128.and(i32x4.sub(i32x4.add(before, choices), hasLink), hasLink);
    // Of the events, only SWAP has its lowest bit set.
    const swaps = i32x4.shr_s(i32x4.shl(steps.events, 31), 31);
    steps.secondQueries = v128.and(i32x4.shr_u(i32x4.mul(bits, bounds), 1), swaps);
  }
}
