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

/** An engine that runs one block's replicas, one after the other. */
interface Runner {
  readonly engine: Epidemic | FacingSteps;
  readonly watch: Watch;
  readonly start: (origin: number) => void;
  /** Leaves the workspace as it was. */
  readonly clear: () => void;
}

function runnerOf({ point, setting, spreadPlaces, seedState, tally }: BlockRun): Runner {
  const { lattice } = setting.space;
  const rules = lattice && isInSteps(point) && !hasMovement(point) && facingRulesOf(setting);
  if (rules) {
    const ground = new StillGround(setting);
    const engine = new FacingSteps(rules, ground, setting.generator, ground.hasLeft);
    const watch = new Watch(engine, lattice, tally, spreadPlaces);
    engine.onInfected = (node) => watch.checkWrap(node);
    const start = (origin: number): void => {
      ground.start(origin);
      engine.start(origin, seedState);
    };
    return { engine, watch, start, clear: () => ground.clear() };
  }
  const engine = chooseEngine(setting);
  return {
    engine,
    watch: watchOf(engine, lattice, tally, spreadPlaces),
    start: (origin) => startOutbreak(engine, origin, seedState, point.dilution),
    clear: () => engine.clear(),
  };
}

export function spreadOneByOne(run: BlockRun): Tally {
  const { setting, times, tally, kept } = run;
  const { lattice, nodes } = setting.space;
  const { engine, watch, start, clear } = runnerOf(run);
  for (let replica = 0; replica < SPREADING_BLOCK; replica++) {
    // All sites of a lattice are alike, and always the same one keeps the memory that is used small.
    const origin = lattice?.centre ?? setting.generator.below(nodes);
    start(origin);
    watch.begin(origin, KeptSpreading.of(kept, replica, times.length - 1));
    for (let row = 1, isAlive = true; isAlive && row < times.length; row++) {
      engine.advance(times[row]);
      isAlive = watch.record(row);
    }
    tally.capped[0] += Number(engine.hasCapped);
  }
  clear();
  return tally;
}
