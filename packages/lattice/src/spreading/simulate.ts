// Simulates blocks of sir-spreading. Agents that stand still and agents that move each have their
// own kernel. A block is a fixed number of replicas at one probability of recovery, c.
import {
  initialTally,
  KeptSpreading,
  type SpreadingTally,
  spreadRows,
} from '@episweep/experiments';
import { type Block, type Random, Xoshiro } from '@episweep/model';
import { copyGenerator, emptyKernel } from '../agents/kernel.js';
import { agentsMove, REPLICAS_PER_BLOCK } from '../agents/parameters.js';
import { sharedHistories } from '../agents/shared-histories.js';
import type { SpreadingParameters } from './parameters.js';

export function simulate(
  blocks: readonly Block<SpreadingParameters>[],
  movementRandom: Random,
): SpreadingTally[] {
  return agentsMove(blocks[0].parameters)
    ? simulateMobile(blocks, movementRandom)
    : blocks.map(simulateStatic);
}

function simulateStatic({ parameters, random, kept }: Block<SpreadingParameters>): SpreadingTally {
  const { size, steps, dilution, c } = parameters;
  const tally = initialTally(steps);
  const times = spreadRows(steps);
  const kernel = emptyKernel();
  const epidemic = kernel.newStaticEpidemic(
    size,
    dilution,
    c,
    copyGenerator(kernel, new Xoshiro(random)),
  );
  for (let replica = 0; replica < REPLICAS_PER_BLOCK; replica++) {
    kernel.restart(epidemic);
    const own = kept && KeptSpreading.of(kept, replica, steps);
    for (let t = 1, nextSpread = 1; t <= steps; t++) {
      const infected = kernel.step(epidemic);
      if (infected === 0) break;
      tally.infected[t] += infected;
      tally.alive[t]++;
      own?.record(t, infected);
      if (times[nextSpread] === t) tally.squares[nextSpread++] += kernel.squareDistances(epidemic);
    }
    const reachedHalfWay = kernel.reachOf(epidemic) === size >>> 1;
    if (reachedHalfWay) tally.wrapped[0]++;
  }
  return tally;
}

/** Runs the epidemics of all values of c side by side, on the same histories of moves. */
function simulateMobile(
  blocks: readonly Block<SpreadingParameters>[],
  movementRandom: Random,
): SpreadingTally[] {
  const { steps } = blocks[0].parameters;
  const times = spreadRows(steps);
  const tallies = blocks.map(() => initialTally(steps));
  for (const { kernel, history, epidemics, replicas } of sharedHistories(blocks, movementRandom)) {
    // The replicas that are kept are the first, so each has its index among the epidemics.
    const owns = blocks.map(({ kept }) =>
      kept ? replicas.flatMap((replica) => KeptSpreading.of(kept, replica, steps) ?? []) : [],
    );
    for (let t = 1, nextSpread = 1, anyAlive = true; anyAlive && t <= steps; t++) {
      kernel.drawExposures(history);
      anyAlive = false;
      for (let i = 0; i < epidemics.length; i++) {
        const alive = kernel.advance(epidemics[i]);
        tallies[i].alive[t] += alive;
        tallies[i].infected[t] += kernel.infectedIn(epidemics[i]);
        anyAlive ||= alive > 0;
        for (let one = 0; one < owns[i].length && (t === steps || owns[i][one].hasCourse); one++)
          owns[i][one].record(t, kernel.infectedInOne(epidemics[i], one));
      }
      kernel.move(history);
      const measuresSpread = times[nextSpread] === t;
      for (let i = 0; i < epidemics.length; i++) {
        const squares = kernel.measure(epidemics[i], t, measuresSpread);
        if (measuresSpread) tallies[i].squares[nextSpread] += squares;
      }
      if (measuresSpread) nextSpread++;
    }
    epidemics.forEach((ofPoint, i) => (tallies[i].wrapped[0] += kernel.wrappedIn(ofPoint)));
  }
  return tallies;
}
