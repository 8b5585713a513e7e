import { type Block, type Random, type Tally, Xoshiro } from '@episweep/core';
import { copyIn, emptyKernel } from '../agents/kernel.js';
import { type AgentParameters, agentsMove, REPLICAS_PER_BLOCK } from '../agents/parameters.js';
import { sharedHistories } from '../agents/sharing.js';
import { Binomial } from '../binomial.js';

interface Outbreaks extends Tally {
  readonly recovered: Float64Array;
  readonly duration: Float64Array;
}

function noOutbreaks(): Outbreaks {
  return { recovered: new Float64Array(1), duration: new Float64Array(1) };
}

export function simulate(blocks: readonly Block<AgentParameters>[], substrate: Random): Tally[] {
  return agentsMove(blocks[0].parameters)
    ? simulateMobile(blocks, substrate)
    : blocks.map(simulateStill);
}

function simulateStill({
  parameters: { size, dilution, c },
  random,
}: Block<AgentParameters>): Tally {
  const tally = noOutbreaks();
  const kernel = emptyKernel();
  const generator = copyIn(kernel, new Xoshiro(random));
  const epidemic = kernel.newStill(size, dilution, c, generator);
  const occupied = new Binomial(1 - dilution);
  for (let replica = 0; replica < REPLICAS_PER_BLOCK; replica++) {
    kernel.restart(epidemic);
    do tally.duration[0]++;
    while (kernel.step(epidemic) > 0);
    // The sites that the epidemic never looked at are drawn now, all at once.
    const everInfected = kernel.everInfectedOf(epidemic);
    const spared = occupied
      .of(size * size - kernel.sitesDrawnBy(epidemic))
      .quantile(kernel.uniform(generator));
    tally.recovered[0] += everInfected / (everInfected + spared);
  }
  return tally;
}

function simulateMobile(blocks: readonly Block<AgentParameters>[], substrate: Random): Tally[] {
  const tallies = blocks.map(noOutbreaks);
  // An outbreak lasts one step, and one more for each that it survives.
  for (const { duration } of tallies) duration[0] = REPLICAS_PER_BLOCK;
  for (const { kernel, history, riders, agents } of sharedHistories(blocks, substrate)) {
    for (let anyAlive = true; anyAlive; kernel.move(history)) {
      kernel.expose(history);
      anyAlive = false;
      for (let i = 0; i < riders.length; i++) {
        const alive = kernel.advance(riders[i]);
        tallies[i].duration[0] += alive;
        anyAlive ||= alive > 0;
      }
    }
    riders.forEach(
      (rider, i) => (tallies[i].recovered[0] += kernel.everInfectedIn(rider) / agents),
    );
  }
  return tallies;
}
