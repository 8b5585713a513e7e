// Runs a block of replicas of `contagion-spreading`, one after the other.
import {
  initialTally,
  KeptSpreading,
  SPREADING_BLOCK,
  type SpreadingTally,
} from '@episweep/experiments';
import { recordTimes } from '@episweep/language';
import { type Block, type KeptReplicas, type Tally, Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import { chooseEngine } from '../engine/choose-engine.js';
import type { Setting } from '../engine/epidemic.js';
import { FIRST } from '../engine/population.js';
import type { Workspace } from '../engine/workspace.js';
import { Rates } from '../rules/rates.js';
import type { Rules } from '../rules/rules.js';
import type { CoursePoint } from '../settings.js';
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

export function spreadOneByOne({
  point,
  setting,
  times,
  spreadPlaces,
  seedState,
  tally,
  kept,
}: BlockRun): Tally {
  const { lattice, nodes } = setting.space;
  const epidemic = chooseEngine(setting);
  const watch = new Watch(epidemic, lattice, tally, spreadPlaces);
  for (let replica = 0; replica < SPREADING_BLOCK; replica++) {
    // All sites of a lattice are alike, and always the same one keeps the memory that is used small.
    watch.start(lattice?.centre ?? setting.generator.below(nodes), seedState, point.dilution);
    watch.kept = KeptSpreading.of(kept, replica, times.length - 1);
    for (let row = 1, isAlive = true; isAlive && row < times.length; row++) {
      epidemic.advance(times[row]);
      isAlive = watch.record(row);
    }
    tally.capped[0] += Number(epidemic.hasCapped);
  }
  epidemic.clear();
  return tally;
}
