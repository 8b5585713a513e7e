import { type Block, type Random, Xoshiro } from '@episweep/core';
import { agentsMove, REPLICAS_PER_BLOCK } from '../agents/parameters.js';
import { sharedHistories } from '../agents/sharing.js';
import { StillEpidemic } from '../agents/still.js';
import { type Measurements, spreadTimes, startMeasurements } from './measurements.js';
import type { SpreadingParameters } from './parameters.js';

export function simulate(
  blocks: readonly Block<SpreadingParameters>[],
  substrate: Random,
): Measurements[] {
  return agentsMove(blocks[0].parameters)
    ? simulateMobile(blocks, substrate)
    : blocks.map(simulateStill);
}

function simulateStill({ parameters, random }: Block<SpreadingParameters>): Measurements {
  const { size, steps, dilution, c } = parameters;
  const measurements = startMeasurements(steps, REPLICAS_PER_BLOCK);
  const times = spreadTimes(steps);
  const epidemic = new StillEpidemic(size, dilution, c, new Xoshiro(random));
  for (let replica = 0; replica < REPLICAS_PER_BLOCK; replica++) {
    epidemic.restart();
    for (let t = 1, due = 1; t <= steps && epidemic.step(); t++) {
      measurements.infected[t] += epidemic.infectedCount;
      measurements.alive[t]++;
      if (times[due] === t) measurements.squares[due++] += epidemic.squareDistances();
    }
    if (epidemic.reach === size >>> 1) measurements.wrapped[0]++;
  }
  return measurements;
}

function simulateMobile(
  blocks: readonly Block<SpreadingParameters>[],
  substrate: Random,
): Measurements[] {
  const { steps } = blocks[0].parameters;
  const times = spreadTimes(steps);
  const measurements = blocks.map(() => startMeasurements(steps, REPLICAS_PER_BLOCK));
  for (const [history, riders] of sharedHistories(blocks, substrate)) {
    for (let t = 1, due = 1, anyAlive = true; anyAlive && t <= steps; t++) {
      history.expose();
      anyAlive = false;
      for (let i = 0; i < riders.length; i++) {
        const alive = riders[i].advance();
        measurements[i].alive[t] += alive;
        measurements[i].infected[t] += riders[i].infectedCount;
        anyAlive ||= alive > 0;
      }
      history.move();
      const isDue = times[due] === t;
      for (let i = 0; i < riders.length; i++) {
        const squares = riders[i].measure(t, isDue);
        if (isDue) measurements[i].squares[due] += squares;
      }
      if (isDue) due++;
    }
    riders.forEach(({ wrapped }, i) => (measurements[i].wrapped[0] += wrapped));
  }
  return measurements;
}
