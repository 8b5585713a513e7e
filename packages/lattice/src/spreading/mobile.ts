import { type Block, type Random, Xoshiro } from '@episweep/core';
import { binomialQuantile } from '../binomial.js';
import { Epidemics } from './epidemics.js';
import { History } from './history.js';
import { type Measurements, spreadTimes, startMeasurements } from './measurements.js';
import { REPLICAS_PER_BLOCK, type SpreadingParameters } from './parameters.js';

/** Origins closer than this share so much of their surroundings that more of them add little. */
const SITES_PER_ORIGIN: number = 64;

/** Epidemics of one point on one history: a power of two, and at most half a block. */
export function originsPerHistory(size: number): number {
  let origins = REPLICAS_PER_BLOCK / 2;
  while (origins > 1 && origins * SITES_PER_ORIGIN > size * size) origins /= 2;
  return origins;
}

/**
 * Runs one block for each of several values of c on the same movement histories.
 *
 * The number of agents on a lattice shifts all of its epidemics together, which would undo much of
 * the gain from sharing. So histories come in pairs, one as far above the median number as the
 * other is below. Each alone still has the exact distribution, and the shifts cancel.
 */
export function simulateMobile(
  blocks: readonly Block<SpreadingParameters>[],
  substrate: Random,
): Measurements[] {
  const { size, steps, dilution, mobility } = blocks[0].parameters;
  const origins = originsPerHistory(size);
  const generators = blocks.map(({ random }) => new Xoshiro(random));
  const measurements = blocks.map(() => startMeasurements(steps, REPLICAS_PER_BLOCK));

  for (let replicas = 0; replicas < REPLICAS_PER_BLOCK; replicas += 2 * origins) {
    const u = substrate();
    for (const quantile of [u, 1 - u]) {
      const agents = 1 + binomialQuantile(size * size - 1, 1 - dilution, quantile);
      // A generator for each history, because how far one is played depends on who rides on it.
      const history = new History(size, agents, mobility, new Xoshiro(substrate));
      const riders = blocks.map(
        ({ parameters }, i) =>
          new Epidemics(history, origins, parameters.c, generators[i], measurements[i]),
      );
      play(history, riders, steps);
    }
  }
  return measurements;
}

function play(history: History, riders: readonly Epidemics[], steps: number): void {
  const times = spreadTimes(steps);
  for (let t = 1, due = 1, alive = true; alive && t <= steps; t++) {
    history.expose();
    alive = false;
    for (const epidemics of riders) alive = epidemics.advance(t) || alive;
    history.move();
    const spreadIndex = times[due] === t ? due++ : -1;
    for (const epidemics of riders) epidemics.measure(t, spreadIndex);
  }
}
