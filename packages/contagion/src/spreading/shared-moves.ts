// Runs many replicas of `contagion-spreading` on one history of moves. Moves do not depend on health,
// so each replica is still exact, and the cost of moving every individual is paid once. Replicas on one
// history are slightly correlated, which the errors allow for, since they come from whole blocks.
import { SPREADING_BLOCK } from '@episweep/experiments';
import { CountSampler, type Random, Xoshiro } from '@episweep/model';
import { latticeOf, type Space } from '@episweep/space';
import { Crowd } from '../engine/crowd.js';
import type { Rates } from '../rules/rates.js';
import { simpleFlowsOf } from '../rules/simple-flows.js';
import { hasMobility, isInSteps } from '../settings.js';
import { playInSteps } from './history-in-steps.js';
import { playInTime } from './history-in-time.js';
import type { BlockRun } from './simulate.js';

/** The replicas that run side by side keep a byte for each site, and may take this many in all. */
export const MOST_SHARED_BYTES: number = 128 * 1024 * 1024;

/** The replicas of a block are spread over several histories on a lattice of so few sites for each. */
const LEAST_SITES_PER_REPLICA: number = 64;

/** Swaps depend on health, so they cannot be shared. In continuous time, only simple flows have an engine for it. */
export function sharesMoves(rates: Rates): boolean {
  const { point } = rates;
  const lattice = latticeOf(point);
  if (!lattice || !hasMobility(point) || point.d > 0) return false;
  return isInSteps(point) || simpleFlowsOf(rates, lattice.degree) !== undefined;
}

/** How many replicas of one point run on each history: a power of two. */
export function replicasPerHistory(sites: number): number {
  let replicas = SPREADING_BLOCK;
  while (
    replicas > 1 &&
    (replicas * sites > MOST_SHARED_BYTES || replicas * LEAST_SITES_PER_REPLICA > sites)
  )
    replicas /= 2;
  return replicas;
}

/** Fills the tallies of these blocks. Each gets the histories that `random` gives, whichever others run with it. */
export function spreadOnSharedMoves(runs: readonly BlockRun[], random: Random): void {
  const { space } = runs[0].setting;
  const perHistory = replicasPerHistory(space.nodes);
  const together = Math.max(1, Math.floor(MOST_SHARED_BYTES / (perHistory * space.nodes)));
  const byMovement = new Map<string, BlockRun[]>();
  for (const run of runs) {
    const key = [
      run.point.dilution,
      run.point.mobility,
      isInSteps(run.point) && run.point.dt,
    ].join();
    byMovement.set(key, [...(byMovement.get(key) ?? []), run]);
  }
  for (let done = 0; done < SPREADING_BLOCK; done += perHistory) {
    const generator = new Xoshiro(random);
    const seed = generator.state.slice();
    for (const alike of byMovement.values())
      for (let first = 0; first < alike.length; first += together) {
        generator.state.set(seed);
        runHistory(alike.slice(first, first + together), done, perHistory, generator);
      }
  }
}

/** `done` replicas of each block have run on earlier histories. */
function runHistory(
  runs: readonly BlockRun[],
  done: number,
  replicas: number,
  generator: Xoshiro,
): void {
  const { point, setting } = runs[0];
  const { space, workspace } = setting;
  const crowd = new Crowd(space, workspace);
  emptySomeSites(crowd, space, point.dilution, generator);
  const words = replicas * ((space.nodes >> 5) + 1);
  const bitsOf = (index: number): Int32Array =>
    workspace.get(`bits ${index}`, () => new Int32Array(words)).fill(0);
  (isInSteps(point) ? playInSteps : playInTime)(runs, { crowd, generator, done, replicas, bitsOf });
  for (let site = 0; site < space.nodes; site++) crowd.sendHome(site);
}

/** One site has the origin, and each of the others is empty with the probability `dilution`. */
function emptySomeSites(
  { vacant }: Crowd,
  { nodes }: Space,
  dilution: number,
  generator: Xoshiro,
): void {
  let empties = new CountSampler(generator).binomial(nodes - 1, dilution);
  for (let site = 0; site < nodes; site++)
    empties -= vacant[site] = Number(generator.below(nodes - site) < empties);
}
