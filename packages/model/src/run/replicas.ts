// Runs a block for a model that simulates one replica at a time, through its member `replica`. A
// block is a fixed number of replicas, and a tally is the named arrays of numbers that they
// measured.
import type { ModelMembers } from '../contract.js';
import type { Block, Context } from '../definition/context.js';
import type { Values } from '../definition/parameter.js';
import { keepFromTally } from '../kept/from-tally.js';
import type { KeptBlock } from '../kept/kept-block.js';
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
  { parameters, random: stream, kept }: Block<Values>,
  context: Context,
): Tally {
  const shape = model.tallyShape(parameters);
  const replicas = model.replicasPerBlock(parameters);
  const tally = mapValues(shape, (array) => new Float64Array(longestLength(array, 1)));
  const merged = mapValues(shape, (array) => new Float64Array(longestLength(array, replicas)));
  const arrays = Object.keys(shape).map((name) => ({
    name,
    merge: mergeOf(shape[name]),
    ofReplica: tally[name],
    ofBlock: merged[name],
  }));
  // The block's own stream is too slow for a hot loop, so it only seeds a faster generator.
  const generator = new Xoshiro(stream);
  const random = Object.assign(() => generator.uniform(), { int32: () => generator.int32() });

  for (let replica = 0; replica < replicas; replica++) {
    model.replica?.(parameters, random, tally, context);
    if (kept) keepFromTally(kept as KeptBlock, replica, tally, 0);
    for (const { name, merge, ofReplica, ofBlock } of arrays) {
      if (merge === 'sum') {
        for (let i = 0; i < ofReplica.length; i++) {
          if (Number.isNaN(ofReplica[i]))
            throw new Error(`replica left NaN in tally.${name}[${i}]`);
          ofBlock[i] += ofReplica[i];
          ofReplica[i] = 0;
        }
      } else {
        ofBlock.set(ofReplica, merge === 'keep' ? replica * ofReplica.length : 0);
        ofReplica.fill(0);
      }
    }
  }
  return merged;
}
