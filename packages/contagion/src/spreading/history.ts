// One history of moves, as the replicas that ride on it see it.
import { KeptSpreading } from '@episweep/experiments';
import type { Xoshiro } from '@episweep/model';
import type { Crowd } from '../engine/crowd.js';
import type { BlockRun } from './simulate.js';
import type { Watch } from './watch.js';

export interface History {
  readonly crowd: Crowd;
  /** The stream of the moves. */
  readonly generator: Xoshiro;
  /** The replicas of each block that have run on earlier histories, and those that run on this one. */
  readonly done: number;
  readonly replicas: number;
  /** For the point with this index, zeros enough for each replica to have whole words with a bit for each individual. */
  bitsOf(index: number): Int32Array;
}

/** Chooses the individual with which a replica starts, and begins to watch it. Nobody may have moved yet. */
export function originIn(
  { crowd, done }: History,
  run: BlockRun,
  watch: Watch,
  replica: number,
): number {
  const { generator, space } = run.setting;
  let origin: number;
  do origin = generator.below(space.nodes);
  while (crowd.vacant[origin] === 1);
  watch.begin(origin, KeptSpreading.of(run.kept, done + replica, run.times.length - 1));
  return origin;
}
