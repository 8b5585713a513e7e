// Simulates blocks of sir-outbreak. Agents that stand still and agents that move each have their
// own kernel. A block is a fixed number of replicas at one probability of recovery, c.
import { type Block, type Random, type Tally } from '@episweep/model';
import { BinomialTable } from '@episweep/stats';
import { generatorFrom, emptyKernel } from '../agents/kernel.js';
import { type AgentParameters, agentsMove, REPLICAS_PER_BLOCK } from '../agents/parameters.js';
import { sharedHistories } from '../agents/shared-histories.js';

/**
 * Sums over a block's replicas: the share of agents that were ever infected, and the number of
 * steps.
 */
interface Outbreaks extends Tally {
  readonly recovered: Float64Array;
  readonly duration: Float64Array;
}

/** More steps than any outbreak has. */
const NO_LIMIT: number = 1e9;

function noOutbreaks(): Outbreaks {
  return { recovered: new Float64Array(1), duration: new Float64Array(1) };
}

export function simulate(
  blocks: readonly Block<AgentParameters>[],
  movementRandom: Random,
): Tally[] {
  return agentsMove(blocks[0].parameters)
    ? simulateMobile(blocks, movementRandom)
    : blocks.map(simulateStatic);
}

function simulateStatic({
  parameters: { size, dilution, c },
  random,
  kept,
}: Block<AgentParameters>): Tally {
  const tally = noOutbreaks();
  const kernel = emptyKernel();
  const generator = generatorFrom(kernel, random);
  const epidemic = kernel.newStaticEpidemic(size, dilution, c, 0, generator);
  const occupied = new BinomialTable(1 - dilution);
  for (let replica = 0; replica < REPLICAS_PER_BLOCK; replica++) {
    const duration = kernel.run(epidemic, NO_LIMIT);
    // The sites that the epidemic never looked at are drawn now, all at once.
    const everInfected = kernel.everInfectedOf(epidemic);
    const spared = occupied
      .of(size * size - kernel.sitesDrawnBy(epidemic))
      .quantile(kernel.uniform(generator));
    const recovered = everInfected / (everInfected + spared);
    tally.recovered[0] += recovered;
    tally.duration[0] += duration;
    kept?.outcomes(replica)?.set([recovered, duration]);
  }
  return tally;
}

/** Runs the epidemics of all values of c side by side, on the same histories of moves. */
function simulateMobile(
  blocks: readonly Block<AgentParameters>[],
  movementRandom: Random,
): Tally[] {
  const tallies = blocks.map(noOutbreaks);
  // An outbreak lasts one step, and one more for each that it survives.
  for (const { duration } of tallies) duration[0] = REPLICAS_PER_BLOCK;
  for (const shared of sharedHistories(blocks, movementRandom)) {
    const { kernel, history, epidemics, agents, replicas } = shared;
    // The replicas that are kept are the first, so each has its index among the epidemics.
    const outcomes = blocks.map(({ kept }) =>
      kept ? replicas.map((own) => kept.outcomes(own)).filter((place) => place !== undefined) : [],
    );
    // For each point, the kept epidemics that are still alive.
    const watched = outcomes.map((places) => new Set(places.keys()));
    const living = blocks.map(() => replicas.length);
    for (let t = 1, anyAlive = true; anyAlive; kernel.move(history), t++) {
      kernel.drawExposures(history);
      anyAlive = false;
      for (let i = 0; i < epidemics.length; i++) {
        const alive = kernel.advance(epidemics[i]);
        tallies[i].duration[0] += alive;
        anyAlive ||= alive > 0;
        if (alive === living[i]) continue;
        living[i] = alive;
        for (const one of watched[i]) {
          if (kernel.infectedInOne(epidemics[i], one) > 0) continue;
          outcomes[i][one].set([kernel.everInfectedInOne(epidemics[i], one) / agents, t]);
          watched[i].delete(one);
        }
      }
    }
    epidemics.forEach((ofPoint, i) => {
      const sizes = replicas.map((_, one) => kernel.everInfectedInOne(ofPoint, one));
      tallies[i].recovered[0] += sizes.reduce((sum, size) => sum + size) / agents;
    });
  }
  return tallies;
}
