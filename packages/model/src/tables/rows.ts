// The rows and columns that a model gives for one point.

/** A column of one of a model's tables. */
export interface Column {
  readonly description: string;
  /** A column without noise, such as the time, has a type. Estimates have none, and get `_se`. */
  readonly exact?: 'integer' | 'real' | 'boolean' | 'text';
}

/** One point's rows of one table, by column. NaN stands for an estimate that does not exist. */
export type Rows = Readonly<Record<string, ArrayLike<number> | readonly (string | null)[]>>;

/** `Rows` as a model may write them: a table of one row can give plain numbers. */
export type Columns = Readonly<Record<string, number | Rows[string]>>;

/** One point's rows of each table. */
export type Tables = Readonly<Record<string, Rows>>;

/** One point's row of the `points` table. */
export type Estimates = Readonly<Record<string, number>>;

/** The name of the column that holds an estimate's standard error. */
export function errorColumn(name: string): string {
  return `${name}_se`;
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
