// Draws a batch of steps, four at a time. For each it chooses a degree class in proportion to its
// places times its rate, one of those places, and an event in proportion to the rates 1 (heal), d (swap)
// and λ·k_max (infect). Each choice has a random word of its own.
//
// A comparison of vectors gives a mask, which is −1 in the lanes where it holds and 0 in the others.
import { Xoshiro256Pair } from '@episweep/model/assembly/xoshiro256';
import { FourSteps, uniformBelow } from './four-steps';
import { GENERATOR, LISTS, RANDOM_WORDS, RECORD_SHIFT } from './layout';
import { plan } from './plan';
import { HEAL, Step } from './step';

const generator: Xoshiro256Pair = changetype<Xoshiro256Pair>(GENERATOR);

/** Draws the steps before `end`. */
export function draw(end: Step): void {
  generator.fill(RANDOM_WORDS, 16 * ((end.index + 3) & ~3));
  drawClasses(end);
  drawPlacesAndEvents(end);
}

// @inline
function drawClasses(end: Step): void {
  for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next) {
    const classes = plan.classIndicesOf(i32x4.shr_u(steps.classBits, 1));
    steps.lists = i32x4.add(i32x4.splat(LISTS), i32x4.shl(classes, RECORD_SHIFT));
  }
}

// @inline
function drawPlacesAndEvents(end: Step): void {
  for (let steps = FourSteps.first(); steps.isBefore(end); steps = steps.next) {
    const a = steps.list(0);
    const b = steps.list(1);
    const c = steps.list(2);
    const d = steps.list(3);
    // Transpose the four steps' `Choices`, to get a vector for each field.
    const ofA = a.choicesVector;
    const ofB = b.choicesVector;
    const ofC = c.choicesVector;
    const ofD = d.choicesVector;
    const placesAB = i32x4.shuffle(ofA, ofB, 0, 4, 1, 5);
    const placesCD = i32x4.shuffle(ofC, ofD, 0, 4, 1, 5);
    const eventsAB = i32x4.shuffle(ofA, ofB, 2, 6, 3, 7);
    const eventsCD = i32x4.shuffle(ofC, ofD, 2, 6, 3, 7);
    const firstPlaces = i64x2.shuffle(placesAB, placesCD, 0, 2);
    const placeCounts = i64x2.shuffle(placesAB, placesCD, 1, 3);
    const lastHealings = i64x2.shuffle(eventsAB, eventsCD, 0, 2);
    const lastSwaps = i64x2.shuffle(eventsAB, eventsCD, 1, 3);
    const linkChoices = i32x4(a.linkChoices, b.linkChoices, c.linkChoices, d.linkChoices);

    steps.places = i32x4.add(firstPlaces, i32x4.shl(uniformBelow(steps.placeBits, placeCounts), 2));
    const bits = i32x4.shr_u(steps.eventBits, 1);
    const infects = i32x4.gt_s(bits, lastSwaps);
    // Each mask takes 1 from HEAL, which leaves SWAP or INFECT.
    steps.drawnEvents = i32x4.add(
      i32x4.add(i32x4.splat(HEAL), i32x4.gt_s(bits, lastHealings)),
      infects,
    );
    // An infection chooses among k_max links, and a swap among the node's own.
    steps.linkChoices = v128.and(linkChoices, infects);
  }
}
