// Runs many replicas of `contagion-spreading` on one history of moves. Moves do not depend on health,
// so each replica is still exact, and the cost of moving every individual is paid once. Replicas on one
// history are slightly correlated, which the errors allow for, since they come from whole blocks.
import { KeptSpreading, SPREADING_BLOCK } from '@episweep/experiments';
import { CountSampler, type Random, Xoshiro } from '@episweep/model';
import { latticeOf, type Space } from '@episweep/space';
import { Crowd } from '../engine/steps/crowd.js';
import { FacingSteps } from '../engine/steps/facing-steps.js';
import { facingRulesOf } from '../engine/steps/facing.js';
import { CrowdGround } from '../engine/steps/grounds.js';
import { StepRules } from '../engine/steps/step-rules.js';
import { Steps } from '../engine/steps/steps.js';
import { type CoursePoint, hasMobility, isInSteps } from '../settings.js';
import { type BlockRun, startOutbreak, watchOf } from './simulate.js';
import { Watch } from './watch.js';

/** The replicas that run side by side keep a byte for each site, and may take this many in all. */
export const MOST_SHARED_BYTES: number = 128 * 1024 * 1024;

/** The replicas of a block are spread over several histories on a lattice of so few sites for each. */
const LEAST_SITES_PER_REPLICA: number = 64;

/** Swaps depend on health, so they cannot be shared. */
export function sharesMoves(point: CoursePoint): boolean {
  return isInSteps(point) && hasMobility(point) && point.d === 0 && latticeOf(point) !== undefined;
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
    const key = [run.point.dilution, run.point.mobility, run.point.dt].join();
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
  // The facings have a stream of their own, since only some points may need them.
  const facingGenerator = new Xoshiro(generator);
  let ground: CrowdGround | undefined;
  const general: Steps[] = [];
  const words = (space.nodes >> 5) + 1;
  const watches = runs.map((run, i) => {
    const { setting, tally, spreadPlaces, seedState } = run;
    const facingRules = facingRulesOf(setting);
    const bits =
      facingRules && workspace.get(`bits ${i}`, () => new Int32Array(replicas * words)).fill(0);
    let rules: StepRules | undefined;
    return Array.from({ length: replicas }, (_, replica) => {
      let origin: number;
      do origin = setting.generator.below(space.nodes);
      while (crowd.vacant[origin] === 1);
      let watch: Watch;
      if (facingRules && bits) {
        ground ??= new CrowdGround(space, crowd, workspace);
        const own = bits.subarray(replica * words, (replica + 1) * words);
        const outbreak = new FacingSteps(
          facingRules,
          ground,
          setting.generator,
          own,
          origin,
          seedState,
        );
        watch = new Watch(outbreak, space.lattice, tally, spreadPlaces);
        outbreak.onInfected = (node) => watch.checkWrap(node);
      } else {
        const states = workspace.get(
          `states ${i * replicas + replica}`,
          () => new Uint8Array(space.nodes),
        );
        const epidemic = new Steps(setting, {
          crowd,
          rules: (rules ??= new StepRules(setting)),
          states,
        });
        general.push(epidemic);
        watch = watchOf(epidemic, space.lattice, tally, spreadPlaces);
        startOutbreak(epidemic, origin, seedState, 0);
      }
      watch.begin(origin, KeptSpreading.of(run.kept, done + replica, run.times.length - 1));
      return watch;
    });
  });

  const alive = watches.map((all) => [...all]);
  const rows = runs.map(() => 1);
  for (let step = 1; alive.some(({ length }) => length > 0); step++) {
    ground?.draw(facingGenerator);
    for (const some of alive) for (const { epidemic } of some) epidemic.advance(step * point.dt);
    crowd.move(point.mobility * point.dt, generator);
    runs.forEach(({ times }, i) => {
      if (step !== Math.round(times[rows[i]] / point.dt)) return;
      alive[i] = alive[i].filter((watch) => watch.record(rows[i]));
      if (++rows[i] === times.length) alive[i] = [];
    });
  }

  runs.forEach(({ tally }, i) => {
    for (const { epidemic } of watches[i]) tally.capped[0] += Number(epidemic.hasCapped);
  });
  for (const epidemic of general) epidemic.clear();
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
