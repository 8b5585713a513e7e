// Draws a batch of steps: for each, a place in proportion to its rate, and then an event in proportion
// to the rates 1 (heal), d (swap) and λ·k_max (infect).
//
// One uniform number does both. Scaled to the places of its class, its whole part is the place. Its
// fraction is again uniform, whichever the place, and chooses the event.
import { Xoshiro256Pair } from '@episweep/model/assembly/xoshiro256';
import { FourSteps } from './four-steps';
import { counts } from './infected';
import { CLASS_SHIFT, GENERATOR, LINK_BITS_ROW, LONGEST_BATCH, UNIFORM_ROW } from './layout';
import { pickNodes } from './links';
import { makePlan, plan, SHORTEST_BATCH, stepTime } from './plan';
import { integrals } from './play';
import { Step } from './step';

const generator: Xoshiro256Pair = changetype<Xoshiro256Pair>(GENERATOR);

/** Adding 2⁵² to a whole number leaves it in the double's low bits, faster than a conversion would. */
const TWO_TO_THE_52: f64 = 4503599627370496;

/** Returns how many steps it drew. They all belong to one plan, and end before `duration` has passed. */
export function draw(duration: f64): i32 {
  if (plan.stepsLeft === 0) makePlan();
  // Each batch has a fixed cost. But among n infected, about length²/n of its steps find that an earlier
  // one has changed their place, and must be looked up again. A length near √(2n) balances the two.
  const length = min(LONGEST_BATCH, (i32(sqrt(2 * f32(counts.infected))) + SHORTEST_BATCH) & ~3);
  const stepsInTime = (duration - integrals.time) / stepTime();
  const steps = i32(min(f64(min(length, plan.stepsLeft)), stepsInTime));

  const padded = (steps + 3) & ~3;
  generator.fill(UNIFORM_ROW, 8 * padded);
  generator.fill(LINK_BITS_ROW, 4 * padded);
  drawClasses(padded);
  drawPlacesAndEvents(padded);
  pickNodes(0, steps);
  return steps;
}

/** Turns each step's 64 random bits into a uniform number, and finds the class that it falls in. */
function drawClasses(end: i32): void {
  const classes = counts.classes;
  const one = f64x2.splat(1);
  for (let steps = FourSteps.around(0); steps.isBefore(end); steps = steps.next) {
    const firstBits = steps.firstUniforms;
    const lastBits = steps.lastUniforms;
    // The top 52 bits, under the exponent of 1, make a double in [1, 2).
    steps.firstUniforms = v128.or(i64x2.shr_u(firstBits, 12), one);
    steps.lastUniforms = v128.or(i64x2.shr_u(lastBits, 12), one);
    const top31Bits = i32x4.shr_u(i32x4.shuffle(firstBits, lastBits, 1, 3, 5, 7), 1);
    steps.degreeClasses = i32x4.shl(plan.classIndicesOf(top31Bits, classes), CLASS_SHIFT);
  }
}

function drawPlacesAndEvents(end: i32): void {
  for (let step = Step.at(0); step.isBefore(end); step = step.next) {
    const degreeClass = step.degreeClass;
    const position = (step.uniform - degreeClass.firstUniform) * degreeClass.placesPerUniform;
    const whole = floor(position);
    const fraction = position - whole;
    const heals = i32(fraction < degreeClass.healShare);
    const healsOrSwaps = i32(fraction < degreeClass.healOrSwapShare);
    const index = i32(reinterpret<i64>(whole + TWO_TO_THE_52));
    // A number beyond the planned places goes to the first unplanned one, which is empty: a null step.
    step.place = degreeClass.firstPlace.plus(index).atMost(degreeClass.firstUnplanned);
    // The sum is HEAL, SWAP or INFECT.
    step.drawnEvent = heals + healsOrSwaps;
    // An infection chooses among k_max links, and a swap among the node's own.
    step.linkChoices = degreeClass.largestDegree & (healsOrSwaps - 1);
  }
}
