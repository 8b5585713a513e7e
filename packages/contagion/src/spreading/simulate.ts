// Runs a block of replicas of `contagion-spreading`, one after the other.
import {
  initialTally,
  KeptSpreading,
  SPREADING_BLOCK,
  type SpreadingTally,
} from '@episweep/experiments';
import { recordTimes } from '@episweep/language';
import { type Block, type KeptReplicas, type Tally, Xoshiro } from '@episweep/model';
import type { Lattice, Space } from '@episweep/space';
import { chooseEngine } from '../engine/choose-engine.js';
import type { Epidemic, Setting } from '../engine/epidemic.js';
import { FIRST } from '../engine/population.js';
import { FacingSteps } from '../engine/steps/facing-steps.js';
import { facingRulesOf } from '../engine/steps/facing.js';
import { StillGround } from '../engine/steps/grounds.js';
import type { Workspace } from '../engine/workspace.js';
import { Rates } from '../rules/rates.js';
import type { Rules } from '../rules/rules.js';
import { type CoursePoint, hasMovement, isInSteps } from '../settings.js';
import { Watch } from './watch.js';

/** What one block's replicas have in common. */
export interface BlockRun {
  readonly point: CoursePoint;
  readonly setting: Setting;
  readonly times: Float64Array;
  readonly spreadPlaces: Int32Array;
  /** The state of the first infected individual. */
  readonly seedState: number;
  readonly tally: SpreadingTally;
  readonly kept: KeptReplicas | undefined;
}

export function prepareBlock(
  rules: Rules,
  { parameters: point, random, kept }: Block<CoursePoint>,
  space: Space,
  workspace: Workspace,
): BlockRun {
  const rates = new Rates(rules, point, point.duration, space.weights !== undefined);
  const times = recordTimes(point);
  const individuals = 1 + (space.nodes - 1) * (1 - point.dilution);
  return {
    point,
    setting: { rates, space, workspace, generator: new Xoshiro(random), stopsAtExtinction: true },
    times,
    kept,
    spreadPlaces: Watch.spreadPlaces(times.length - 1),
    seedState: FIRST + (rules.entryStock ?? 0),
    tally: {
      ...initialTally(times.length - 1),
      individuals: Float64Array.of(SPREADING_BLOCK * individuals),
      capped: new Float64Array(1),
    },
  };
}

/** Starts with one infected individual, in this state on the node `origin`. */
export function startOutbreak(
  epidemic: Epidemic,
  origin: number,
  state: number,
  dilution: number,
): void {
  epidemic.start((population) => {
    population.place(origin, state);
    population.dilute(dilution);
  });
}

export function watchOf(
  epidemic: Epidemic,
  lattice: Lattice | undefined,
  tally: SpreadingTally,
  spreadPlaces: Int32Array,
): Watch {
  const watch = new Watch(epidemic, lattice, tally, spreadPlaces);
  if (lattice)
    epidemic.population.onInfected = (individual) => watch.checkWrap(epidemic.nodeOf(individual));
  return watch;
}

/** Starts replicas of one block, one after the other, and tidies up after the last. */
interface Starter {
  start(origin: number): Watch;
  clear(): void;
}

function starterOf({ point, setting, spreadPlaces, seedState, tally }: BlockRun): Starter {
  const { lattice } = setting.space;
  const rules = lattice && isInSteps(point) && !hasMovement(point) && facingRulesOf(setting);
  if (rules) {
    const ground = new StillGround(setting);
    return {
      start(origin) {
        ground.start(origin);
        const outbreak = new FacingSteps(
          rules,
          ground,
          setting.generator,
          ground.hasLeft,
          origin,
          seedState,
        );
        const watch = new Watch(outbreak, lattice, tally, spreadPlaces);
        outbreak.onInfected = (node) => watch.checkWrap(node);
        return watch;
      },
      clear: () => ground.clear(),
    };
  }
  const epidemic = chooseEngine(setting);
  const watch = watchOf(epidemic, lattice, tally, spreadPlaces);
  return {
    start(origin) {
      startOutbreak(epidemic, origin, seedState, point.dilution);
      return watch;
    },
    clear: () => epidemic.clear(),
  };
}

export function spreadOneByOne(run: BlockRun): Tally {
  const { setting, times, tally, kept } = run;
  const { lattice, nodes } = setting.space;
  const starter = starterOf(run);
  for (let replica = 0; replica < SPREADING_BLOCK; replica++) {
    // All sites of a lattice are alike, and always the same one keeps the memory that is used small.
    const origin = lattice?.centre ?? setting.generator.below(nodes);
    const watch = starter.start(origin);
    watch.begin(origin, KeptSpreading.of(kept, replica, times.length - 1));
    for (let row = 1, isAlive = true; isAlive && row < times.length; row++) {
      watch.epidemic.advance(times[row]);
      isAlive = watch.record(row);
    }
    tally.capped[0] += Number(watch.epidemic.hasCapped);
  }
  starter.clear();
  return tally;
}
