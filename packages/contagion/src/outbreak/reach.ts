// Guesses how many nodes a replica of `contagion` will reach.
import { latticeOf } from '@episweep/space';
import type { Rates } from '../rules/rates.js';
import type { Scales } from '../rules/scales.js';
import { hasMobility } from '../settings.js';
import { seedCounts } from './start.js';

/** An outbreak that cannot take off reaches about this many nodes for each seed. */
const SMALL_OUTBREAK: number = 30;

/** On a lattice, clustering keeps an outbreak small up to about this many infections by one individual. */
const LATTICE_THRESHOLD: number = 1.5;

export function reachOf(rates: Rates, scales: Scales): number {
  const { point, end } = rates;
  const { nodes, reproduction, transmission } = scales;
  if (hasMobility(point) || rates.isRestless(0)) return nodes;
  const lattice = latticeOf(point);
  const seeds = seedCounts(rates, nodes).reduce((sum, count) => sum + count, 0);
  let each = SMALL_OUTBREAK;
  if (reproduction > (lattice ? LATTICE_THRESHOLD : 1))
    each += Math.exp(
      lattice
        ? lattice.dimensions * Math.log(transmission * lattice.degree * end)
        : transmission * scales.degree * end,
    );
  return Math.min(nodes, seeds * each || 0);
}

/** Blocks are large where replicas are cheap, and small where a few replicas are all that one can afford. */
export function replicasFor(reach: number): number {
  return reach <= 3000 ? 32 : reach <= 1e5 ? 16 : reach <= 1e6 ? 4 : 1;
}
