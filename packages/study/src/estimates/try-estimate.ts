import {
  type Analysis,
  findDifference,
  meanOfBlock,
  type Model,
  ModelMistake,
  type Tally,
} from '@episweep/model';
import type { BlockRange } from './merge-blocks.js';

/**
 * Checks that a model's `estimate` gives the same tables twice for one block, so that such a
 * mistake shows before the whole campaign has been simulated.
 */
export function tryEstimate(
  model: Model,
  { parameters, replicasPerBlock }: BlockRange,
  tally: Tally,
  analysis: Analysis,
): void {
  try {
    const [first, second] = [0, 1].map(() => {
      const { mean, once } = meanOfBlock(
        model.tallyShape(parameters),
        structuredClone(tally),
        replicasPerBlock,
      );
      return model.estimate(mean, parameters, analysis, once);
    });
    for (const table of Object.keys(first)) {
      const difference = findDifference(first[table], second[table] ?? {});
      if (difference)
        throw new ModelMistake(
          `${model.name}: estimate is not reproducible: for the same tally, ${difference}. It must use no chance, and keep nothing from one call to the next.`,
        );
    }
  } catch (error) {
    // Any other error may only mean that one block is too little data.
    if (error instanceof ModelMistake) throw error;
  }
}
