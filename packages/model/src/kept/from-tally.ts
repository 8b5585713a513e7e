// Keeps the replicas of a model that has no code for it, from the arrays of its tally in which each
// replica's own values can be seen. An array of one value is an outcome, and one that is named after
// a column of `series` is a time course. If there are only courses, their last values are the outcomes.
import type { Column } from '../tables/rows.js';
import { longestLength, mergeOf, type Tally, type TallyShape } from '../tally/tally.js';
import type { KeptBlock } from './kept-block.js';
import type { KeptShape } from './shape.js';

const FINAL: string = 'final_';

interface Declarations {
  readonly tables: Readonly<Record<string, Readonly<Record<string, Column>> | undefined>>;
  readonly parameters: object;
  /** Whether the model has `replica`. Otherwise the sums of its tally hide the single replicas. */
  readonly runsOneByOne: boolean;
}

export function keptShapeOfTally(
  shape: TallyShape,
  { tables: { points, series }, parameters, runsOneByOne }: Declarations,
): KeptShape {
  const outcomes: Record<string, string> = {};
  const columns: Record<string, string> = {};
  let rows: number | undefined;
  for (const [name, array] of Object.entries(shape)) {
    const isVisible = mergeOf(array) === 'keep' || (mergeOf(array) === 'sum' && runsOneByOne);
    if (!isVisible || name === 'replica' || Object.hasOwn(parameters, name)) continue;
    const length = longestLength(array, 1);
    const column = length === 1 ? points?.[name] : series?.t && series[name];
    if (column?.exact || name === 't') continue;
    const description = `This replica's own tally.${name}`;
    if (length === 1) outcomes[name] = description;
    else if (column && length === (rows ??= length)) columns[name] = description;
  }
  if (Object.keys(outcomes).length === 0)
    for (const name in columns)
      if (!Object.hasOwn({ ...shape, ...parameters }, FINAL + name))
        outcomes[FINAL + name] = `The last value of this replica's tally.${name}`;
  return { outcomes, course: rows ? { rows, columns } : undefined, areIndependent: runsOneByOne };
}

/**
 * Copies one replica's values, if it is kept, and says whether it is. In each array of `tally`, they
 * follow those of `earlier` other replicas.
 */
export function keepFromTally(
  kept: KeptBlock,
  replica: number,
  tally: Tally,
  earlier: number,
): boolean {
  const { shape } = kept;
  const [outcomes, course] = [kept.outcomes(replica), kept.course(replica)];
  const rows = shape.course?.rows ?? 0;
  let column = 0;
  if (outcomes)
    for (const name in shape.outcomes)
      outcomes[column++] = Object.hasOwn(tally, name)
        ? tally[name][earlier]
        : tally[name.slice(FINAL.length)][(earlier + 1) * rows - 1];
  if (course)
    Object.keys(shape.course?.columns ?? {}).forEach((name, i) =>
      course.set(tally[name].subarray(earlier * rows, (earlier + 1) * rows), i * rows),
    );
  return Boolean(outcomes ?? course);
}
