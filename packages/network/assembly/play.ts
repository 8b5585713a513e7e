// Plays the steps of a batch in order, and integrates the number of infected nodes, n, over time.
//
//   event    the target                         the step's own node
//   INFECT   is infected, if it is susceptible  stays infected
//   SWAP     is infected, if it is susceptible  becomes susceptible, if the target was
//   HEAL     is NO_NODE                         becomes susceptible
//
// A processor cannot predict a branch that depends on chance. So every step makes the same writes, and
// the numbers `gained` and `lost`, each 0 or 1, decide whether those change anything.
import { counts, DegreeClass, INFECTED, NO_NODE, setState, stateOf } from './infected';
import { INTEGRALS } from './layout';
import { plan, stepTime } from './plan';
import { Step } from './step';

/** Sums since the caller last set them to 0. It reads them as five doubles, in this order. */
@unmanaged
class Integrals {
  time: f64;
  /** ∫ n dt, which gives the density. */
  infected: f64;
  /** ∫ n² dt, which gives the susceptibility. */
  infectedSquared: f64;
  /** The time spent at n = 1, which gives the lifespan. */
  timeWithOne: f64;
  /** The number of steps that changed the state. */
  events: f64;
}

export const integrals: Integrals = changetype<Integrals>(INTEGRALS);

/**
 * Plays the steps from `start` up to `end`, and returns the index of the first that it did not play.
 *
 * It stops before a step whose place holds another node than was looked up. The caller looks that step
 * up again with the same random numbers, so the outcome is that of drawing the steps one at a time.
 *
 * It stops after a step that ends the plan, by healing the last node or by overfilling a class. The
 * result is then inverted (~), and the caller drops the rest of the batch. Those steps have had no effect
 * on the state, so dropping them biases nothing.
 */
export function play(start: i32, end: i32): i32 {
  let n = counts.infected;
  let sumOfN: i64 = 0;
  let sumOfSquares: i64 = 0;
  let stepsWithOne = 0;
  let events = 0;
  // All ones once the plan has ended.
  let planEnded = 0;
  let step = Step.at(start);
  while (step.isBefore(end)) {
    const place = step.place;
    const node = place.node;
    if (node !== step.node) break;
    sumOfN += i64(n);
    sumOfSquares += i64(n) * i64(n);
    stepsWithOne += i32(n === 1);

    const target = step.target;
    const targetState = stateOf(target);
    const gained = ~targetState & INFECTED;
    // The last column of the table, since INFECT, SWAP and HEAL are 0, 1 and 2.
    const lost = (step.event + gained) >> 1;

    // A target that was susceptible goes to the end of its class's list.
    const targetClass = DegreeClass.ofState(targetState);
    const firstEmpty = targetClass.firstEmpty;
    firstEmpty.node = target & -gained;
    targetClass.firstEmpty = firstEmpty.plus(gained);
    setState(target, targetState | INFECTED);

    // A node that becomes susceptible gives its place to the last node of its list.
    const ownClass = step.degreeClass;
    const last = ownClass.firstEmpty.minus(lost);
    place.node = select<i32>(last.node, node, lost);
    last.node = NO_NODE;
    ownClass.firstEmpty = last;
    setState(node, ownClass.susceptibleState + INFECTED - lost);

    n += gained - lost;
    events += gained | lost;
    step = step.next;
    if (n === 0 || targetClass.firstEmpty.isAfter(targetClass.firstUnplanned)) {
      planEnded = -1;
      break;
    }
  }

  const played = step.index - start;
  const dt = stepTime();
  counts.infected = n;
  plan.stepsLeft = (plan.stepsLeft - played) & ~planEnded;
  integrals.time += f64(played) * dt;
  integrals.infected += f64(sumOfN) * dt;
  integrals.infectedSquared += f64(sumOfSquares) * dt;
  integrals.timeWithOne += f64(stepsWithOne) * dt;
  integrals.events += f64(events);
  return step.index ^ planEnded;
}
