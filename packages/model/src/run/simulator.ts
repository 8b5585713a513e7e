import type { Built, Context, ReadInput } from '../definition/context.js';
import type { Model } from '../definition/model.js';
import type { Values } from '../definition/parameter.js';
import { type BlockResult, buildSubstrate, runShard, type Shard } from './shard.js';

/**
 * What a worker's thread needs of a model: to build the substrate that points share, such as a
 * network, and to run a shard, which is one unit of work.
 */
export interface Simulator {
  readonly model: Model;
  build(seed: number, point: Values, readInput: ReadInput): Built;
  /** A simulator that runs the points one by one calls `startPoint` with the index of each. */
  run(
    seed: number,
    shard: Shard,
    context: Partial<Context>,
    startPoint: (index: number) => void,
  ): BlockResult[];
}

export function simulatorOf(model: Model): Simulator {
  return {
    model,
    build: (seed, point, readInput) => buildSubstrate(model, seed, point, readInput),
    run: (seed, shard, context) => runShard(model, seed, shard, context),
  };
}
