// Simulates blocks of sir-spreading. Agents that stand still and agents that move each have their
// own kernel. A block is a fixed number of replicas at one probability of recovery, c.
import {
  initialTally,
  KeptSpreading,
  type SpreadingTally,
  spreadRows,
} from '@episweep/experiments';
import { type Block, type Random } from '@episweep/model';
import { generatorFrom, emptyKernel } from '../agents/kernel.js';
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

/** The kernel sums the changes of its epidemics, so a single replica is what it adds to those sums. */
function simulateStatic({ parameters, random, kept }: Block<SpreadingParameters>): SpreadingTally {
  const { size, steps, dilution, c } = parameters;
  const tally = initialTally(steps);
  const kernel = emptyKernel();
  const epidemic = kernel.newStaticEpidemic(
    size,
    dilution,
    c,
    steps,
    generatorFrom(kernel, random),
  );
  const sumUp = (record: (t: number, infected: number) => void): void => {
    for (let t = 0, infected = 0; t <= steps; t++)
      record(t, (infected += kernel.infectedChange(epidemic, t)));
  };
  const infectedAtEnd = (): number => -kernel.infectedChange(epidemic, steps + 1);
  const deaths = new Int32Array(steps + 2);
  for (let replica = 0; replica < REPLICAS_PER_BLOCK; replica++) {
    const own = kept && KeptSpreading.of(kept, replica, steps);
    if (own?.hasCourse) sumUp((t, infected) => (tally.infected[t] = infected));
    const earlierAtEnd = infectedAtEnd();
    deaths[Math.min(kernel.run(epidemic, steps), steps + 1)]++;
    if (own?.hasCourse) sumUp((t, infected) => own.record(t, infected - tally.infected[t]));
    else own?.record(steps, infectedAtEnd() - earlierAtEnd);
    const reachedHalfWay = kernel.reachOf(epidemic) === size >>> 1;
    if (reachedHalfWay) tally.wrapped[0]++;
  }
  sumUp((t, infected) => (tally.infected[t] = infected));
  const times = spreadRows(steps);
  for (let t = 1, nextSpread = 1, squares = 0; t <= steps; t++) {
    tally.alive[t] = tally.alive[t - 1] - deaths[t];
    squares += kernel.squaresChange(epidemic, t);
    // Beyond 2⁵³ the sum is rounded, and need not return to 0 by itself.
    if (tally.alive[t] === 0) break;
    if (times[nextSpread] === t) tally.squares[nextSpread++] = squares;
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
