import {
  type Block,
  findFlaw,
  type Model,
  ModelMistake,
  suggest,
  type Tally,
  type Values,
} from '@episweep/core';

/** Checks what a user's `simulate` returned, and copies it, since the model may use its arrays again. */
export function takeTallies(
  returned: unknown,
  blocks: readonly Block<Values>[],
  model: Model,
): Tally[] {
  if (!Array.isArray(returned) || returned.length !== blocks.length)
    throw new ModelMistake(
      'simulate must return a list with one tally for each of its blocks, and cannot be async',
    );
  return blocks.map(({ parameters }, i) => {
    const declared = Object.keys(model.tallyShape(parameters));
    const arrays = Object.entries((returned[i] ?? {}) as Record<string, unknown>).map(
      ([name, values]): [string, Float64Array] => {
        if (!declared.includes(name))
          throw new ModelMistake(
            `simulate returns a tally "${name}", which the model does not declare. ${suggest(name, declared)}`,
          );
        if (!Array.isArray(values) && !ArrayBuffer.isView(values))
          throw new ModelMistake(
            `the tally ${name} from simulate must be an array, as in Float64Array.of(sum)`,
          );
        return [name, new Float64Array(values as ArrayLike<number>)];
      },
    );
    const tally = Object.fromEntries(arrays);
    const flaw = findFlaw(model, parameters, tally);
    if (flaw) throw new ModelMistake(`simulate returns a tally that ${flaw}`);
    return tally;
  });
}

/** The first place where two tallies, or two sets of rows, differ. */
export function findDifference(
  one: Readonly<Record<string, ArrayLike<unknown>>>,
  other: Readonly<Record<string, ArrayLike<unknown>>>,
): string | undefined {
  for (const name of Object.keys({ ...one, ...other })) {
    const [first, second] = [one[name] ?? [], other[name] ?? []];
    for (let i = 0; i < Math.max(first.length, second.length); i++)
      if (!Object.is(first[i], second[i]))
        return `${name}[${i}] was ${String(first[i])} and then ${String(second[i])}`;
  }
  return undefined;
}
