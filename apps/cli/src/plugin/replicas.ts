import {
  type Block,
  type Context,
  type Model,
  ModelMistake,
  type Tally,
  type Values,
  Xoshiro,
} from '@episweep/core';
import type { ModelDefinition } from './definition.js';
import type { MakeStrict } from './strict.js';

/** Runs a block one replica at a time. Each starts from a tally of zeros, so that `=` and `+=` mean the same. */
export function sumReplicas(
  definition: ModelDefinition,
  model: Model,
  block: Block<Values>,
  context: Context,
  strictTally: (names: readonly string[]) => MakeStrict,
): Tally {
  const lengths = Object.entries(model.tallyShape(block.parameters));
  const zeros = (): Tally =>
    Object.fromEntries(
      lengths.map(([name, length]) => [
        name,
        new Float64Array(typeof length === 'number' ? length : length.atMost),
      ]),
    );
  const sums = zeros();
  const tally = Object.freeze(strictTally(Object.keys(sums))(zeros()));
  const parameters = Object.freeze(block.parameters);
  // The block's own stream is too slow for a hot loop, so it seeds this one.
  const generator = new Xoshiro(block.random);
  const random = Object.assign(() => generator.uniform(), {
    int32: () => generator.int32(),
    valueOf(): never {
      throw new ModelMistake('random is a function: write random(), with its brackets');
    },
  });

  for (let left = model.replicasPerBlock(parameters); left > 0; left--) {
    const returned: unknown = definition.replica?.(parameters, random, tally, context);
    if (returned instanceof Promise) {
      returned.catch(() => undefined);
      throw new ModelMistake('replica cannot be async');
    }
    if (typeof returned === 'object') throw returnedResults();
    for (const [name] of lengths) {
      const [sum, own] = [sums[name], tally[name]];
      for (let i = 0; i < own.length; i++) {
        if (Number.isNaN(own[i])) throw new Error(`replica left NaN in tally.${name}[${i}]`);
        sum[i] += own[i];
        own[i] = 0;
      }
    }
  }
  return sums;
}

export function returnedResults(): ModelMistake {
  return new ModelMistake(
    'replica must write into its tally, as in tally.x[0] += 1, and not return its results',
  );
}
