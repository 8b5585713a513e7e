// Runs a block for a model that simulates one replica at a time, through its member `replica`.
import type { ModelMembers } from '../contract.js';
import type { Block, Context } from '../definition/context.js';
import type { Values } from '../definition/parameter.js';
import { mapValues } from '../map-values.js';
import { Xoshiro } from '../random/xoshiro.js';
import { longestLength, mergeOf, type Tally } from '../tally/tally.js';

type Members = ModelMembers<Values, never>;
type Replicating = Pick<Members, 'replica'> &
  Required<Pick<Members, 'tallyShape' | 'replicasPerBlock'>>;

/**
 * Runs a block's replicas and merges their tallies. Each replica starts from a tally of zeros, so
 * that a model may write with `=` or `+=`.
 */
export function runReplicas(
  model: Replicating,
  { parameters, random: stream }: Block<Values>,
  context: Context,
): Tally {
  const shape = model.tallyShape(parameters);
  const replicas = model.replicasPerBlock(parameters);
  const tally = mapValues(shape, (array) => new Float64Array(longestLength(array, 1)));
  const merged = mapValues(shape, (array) => new Float64Array(longestLength(array, replicas)));
  const arrays = Object.keys(shape).map((name) => ({
    name,
    merge: mergeOf(shape[name]),
    own: tally[name],
    all: merged[name],
  }));
  // The block's own stream is too slow for a hot loop, so it only seeds a faster generator.
  const generator = new Xoshiro(stream);
  const random = Object.assign(() => generator.uniform(), { int32: () => generator.int32() });

  for (let replica = 0; replica < replicas; replica++) {
    model.replica?.(parameters, random, tally, context);
    for (const { name, merge, own, all } of arrays) {
      if (merge === 'sum') {
        for (let i = 0; i < own.length; i++) {
          if (Number.isNaN(own[i])) throw new Error(`replica left NaN in tally.${name}[${i}]`);
          all[i] += own[i];
          own[i] = 0;
        }
      } else {
        all.set(own, merge === 'keep' ? replica * own.length : 0);
        own.fill(0);
      }
    }
  }
  return merged;
}
