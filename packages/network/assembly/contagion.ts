// The kernel of SIS with diffusion on a network (docs/sis-network.md). This file lists what
// src/sis/contagion.ts can call.
//
// The rules: an infected node heals at rate 1, swaps with a neighbour at rate d, and infects along each
// of its links at rate λ. In the contact process it infects along one random link at rate λ.
//
// The method is rejection sampling with a constant total rate. The infected nodes are listed by degree
// class, and each list has a few empty places. Every place of a class has the same rate, 1 + d + λ·k_max,
// where k_max is the class's largest degree. A step picks a place in proportion to its rate, and then an
// event. If the place is empty, or its node lacks the chosen link, nothing happens: it is a null step.
// Each real event is left with exactly its own rate, so the process is the one that the rules define.
//
// Since the total rate does not depend on which places are filled, a batch of steps can be drawn before
// any of them is played. Their reads of the graph then wait for memory together, not one by one.
//
// In the order of a batch:
//   plan.ts    how many places each class has, and so the total rate
//   draw.ts    each step's place and event
//   links.ts   each step's node, link and target
//   play.ts    the changes of state, and the integrals over time
// The state is in infected.ts, step.ts and four-steps.ts, at the addresses in layout.ts.

export { draw } from './draw';
export { addClass, infect, infectedCount, infectedIn } from './infected';
export {
  INTEGRALS,
  LONGEST_BATCH,
  NODE_ROW,
  NODE_STATES,
  QUERY_ROW,
  SNAPSHOT,
  SNAPSHOT_BYTES,
} from './layout';
export { pickLinks, pickNodes, pickTargets, setSource } from './links';
export { applyPlan, stepTime } from './plan';
export { play } from './play';
