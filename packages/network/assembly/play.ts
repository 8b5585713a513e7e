// Plays the steps of a batch in order, and integrates the number of infected nodes, n, over time.
//
//   event    the target                         the step's own node
//   INFECT   is infected, if it is susceptible  stays infected
//   SWAP     is infected, if it is susceptible  becomes susceptible, if the target was
//   HEAL     is NO_NODE                         becomes susceptible
//
// A processor cannot predict a branch that depends on chance. So every step makes the same writes, and
// the numbers `gained` and `lost`, each 0 or 1, decide whether those change anything.
import { counts, INFECTED, isSusceptible, List, NO_NODE, setState, stateOf } from './infected';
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
 * Plays the steps from `start` up to `end`, and returns the first that it did not play.
 *
 * It stops before a step whose place holds another node than was looked up. The caller looks that step
 * up again with the same random numbers, so the outcome is that of drawing the steps one at a time.
 *
 * It stops after a step that ends the plan, by healing the last node or by overfilling a class. The
 * caller then drops the rest of the batch. Those steps have had no effect on the state, so dropping them
 * biases nothing.
 */
export function play(start: Step, end: Step): Step {
  let n = counts.infected;
  // Doubles leave the integer registers to the rest of the loop.
  let sumOfN: f64 = 0;
  let sumOfSquares: f64 = 0;
  let stepsWithOne: f64 = 0;
  let events = 0;
  let step = start;
  do {
    const place = step.place;
    const node = place.node;
    if (node !== step.node) break;
    sumOfN += f64(n);
    sumOfSquares += f64(n) * f64(n);
    if (n === 1) stepsWithOne += 1;

    // A target that was susceptible goes to the end of its class's list.
    const target = step.target;
    const targetState = stateOf(target);
    const targetList = List.ofState(targetState);
    const firstEmpty = targetList.firstEmpty;
    const gained = isSusceptible(targetState);
    setState(target, INFECTED);
    firstEmpty.node = target;
    targetList.firstEmpty = firstEmpty.plus(gained);

    // The last column of the table, since INFECT, SWAP and HEAL are 0, 1 and 2.
    const lost = (step.event + gained) >> 1;
    n += gained - lost;
    events += gained | lost;

    // A node that becomes susceptible gives its place to the last node of its list.
    const ownList = step.list;
    const last = ownList.firstEmpty.minus(lost);
    ownList.firstEmpty = last;
    setState(node, ownList.susceptibleState * lost);
    place.node = select<i32>(last.node, node, lost);
    last.node = NO_NODE;

    step = step.next;
    if (firstEmpty === targetList.firstUnplanned) {
      plan.stepsLeft = 0;
      break;
    }
    if (n === 0) break;
  } while (step.isBefore(end));

  const dt = stepTime();
  counts.infected = n;
  integrals.time += f64(step.index - start.index) * dt;
  integrals.infected += sumOfN * dt;
  integrals.infectedSquared += sumOfSquares * dt;
  integrals.timeWithOne += stepsWithOne * dt;
  integrals.events += f64(events);
  return step;
}
