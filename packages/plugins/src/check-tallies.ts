import {
  encodeMeasurements,
  findShapeMismatch,
  isText,
  mapValues,
  type Measurements,
  ModelMistake,
  suggest,
  type TallyShape,
} from '@episweep/model';

/**
 * Checks what a user's `simulate` returned against each block's tally shape and number of replicas.
 * Returns copies, since the model may use its arrays again.
 */
export function checkedTallies(
  returned: unknown,
  blocks: readonly [TallyShape, number][],
): Measurements[] {
  if (!Array.isArray(returned) || returned.length !== blocks.length)
    throw new ModelMistake(
      'simulate must return a list with one tally for each of its blocks, and cannot be async',
    );
  return blocks.map(([shape, replicas], i) => {
    const tally = encodeMeasurements(
      mapValues((returned[i] ?? {}) as Record<string, unknown>, (values, name) => {
        if (!Object.hasOwn(shape, name))
          throw new ModelMistake(
            `simulate returns a tally "${name}", which the model does not declare. ${suggest(name, Object.keys(shape))}`,
          );
        if (!Array.isArray(values) && !ArrayBuffer.isView(values))
          throw new ModelMistake(
            `the tally ${name} from simulate must be an array, as in Float64Array.of(sum)`,
          );
        return isText(shape[name])
          ? Array.from(values as unknown[], String)
          : new Float64Array(values as ArrayLike<number>);
      }),
    );
    const mismatch = findShapeMismatch(shape, replicas, tally);
    if (mismatch) throw new ModelMistake(`simulate returns a tally that ${mismatch}`);
    return tally;
  });
}
