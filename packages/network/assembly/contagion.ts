// The kernel of SIS with diffusion on a network (docs/sis-network.md). This file has its main loop,
// and lists what src/sis can call.
//
// The rules: an infected node heals at rate 1, swaps with a neighbour at rate d, and infects along each
// of its links at rate λ. In the contact process it infects along one random link at rate λ.
//
// The method is rejection sampling with a constant total rate. The infected nodes are listed by degree
// class, and each list has a few empty places. Every place of a class has the same rate, 1 + d + λ·k_max,
// where k_max is the class's largest degree. A step picks a place in proportion to its rate, and then an
// event. If the place is empty, or its node lacks the chosen link, nothing happens: it is a null step.
// Each real event is left with exactly its own rate, so the process is the one that the rules define. Each
// choice is made with 31 or 32 random bits, which resolve its chance to about 2⁻³¹.
//
// Since the total rate does not depend on which places are filled, a batch of steps can be drawn before
// any of them is played. Their reads of the graph then wait for memory together, not one by one.
//
// In the order of a batch:
//   plan.ts    how many places each class has, and so the total rate
//   draw.ts    each step's place and event
//   links.ts   each step's node, link and target
//   play.ts    the changes of state, and the integrals over time
// The state is in infected.ts, step.ts and four-steps.ts, at the addresses in layout.ts. graph.ts reads
// the graph.
import { draw } from './draw';
import { counts } from './infected';
import { LONGEST_BATCH } from './layout';
import { lookUp, lookUpAll } from './links';
import { makePlan, plan, stepTime } from './plan';
import { integrals, play } from './play';
import { Step } from './step';

export { setCopy } from './graph';
export { addClass, infect, infectedCount, infectedIn } from './infected';
export {
  INTEGRALS,
  LONGEST_BATCH,
  MOST_CLASSES,
  NODE_ROW,
  NODE_STATES,
  QUERY_ROW,
  SNAPSHOT,
  SNAPSHOT_BYTES,
} from './layout';
export { applyPlan, stepTime } from './plan';

const SHORTEST_BATCH: i32 = 8;

/**
 * Plays up to `batches` batches, and stops early if the last node heals. Returns the number of steps in
 * the last batch, or 0 if the next step would take the integrals' time past `duration`.
 */
export function run(duration: f64, batches: i32): i32 {
  let played = 0;
  for (; batches > 0 && counts.infected > 0; batches--) {
    if (plan.stepsLeft === 0) makePlan();
    // Each batch has a fixed cost. But among n infected, about length²/n of its steps find that an earlier
    // one has changed their place, and must be looked up again. A length near √(2n) balances the two.
    const length = min(LONGEST_BATCH, (i32(sqrt(2 * f32(counts.infected))) + SHORTEST_BATCH) & ~3);
    const stepsInTime = (duration - integrals.time) / stepTime();
    if (stepsInTime < 1) return 0;
    const end = Step.at(stepsInTime < f64(length) ? i32(stepsInTime) : length);
    draw(end);
    lookUpAll(end);
    let step = play(Step.at(0), end);
    while (step.isBefore(end) && plan.stepsLeft > 0 && counts.infected > 0) {
      lookUp(step);
      step = play(step, end);
    }
    played = step.index;
    plan.stepsLeft = counts.infected > 0 ? max(0, plan.stepsLeft - played) : 0;
  }
  return played;
}
