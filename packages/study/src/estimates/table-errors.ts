import { errorColumn, mapValues, type Model, type Rows, type Tables } from '@episweep/model';
import { Jackknife } from '@episweep/stats';

/** The standard error of every estimate in a point's tables, from the same tables for each resample. */
export class TableErrors {
  private readonly columns: { table: string; name: string; jackknife: Jackknife }[];

  /** `whole` holds the tables that all of the point's blocks give together. */
  constructor(
    private readonly model: Model,
    private readonly whole: Tables,
  ) {
    this.columns = Object.entries(whole).flatMap(([table, rows]) =>
      Object.entries(rows)
        .filter(([name]) => !model.tables[table][name].exact)
        .map(([name, values]) => ({
          table,
          name,
          jackknife: new Jackknife(values as ArrayLike<number>),
        })),
    );
  }

  /** Adds the tables without one group of blocks, which holds the fraction `share` of the replicas. */
  add(resample: Tables, share: number): void {
    for (const { table, name, jackknife } of this.columns)
      jackknife.add(
        inSameRows(name, this.whole[table], resample[table], this.model.tables[table]),
        share,
      );
  }

  /** The tables from all blocks, with an `_se` column for each estimate. */
  withErrors(): Tables {
    const tables = mapValues(this.whole, (rows) => ({ ...rows }));
    for (const { table, name, jackknife } of this.columns)
      tables[table][errorColumn(name)] = jackknife.errors();
    return tables;
  }
}

/**
 * A column of a resample's table, in the order of the rows of `whole`. If the resample has more or
 * fewer rows, rows are matched by their columns without noise, such as the time, and a row without
 * a match gets NaN.
 */
function inSameRows(
  name: string,
  whole: Rows,
  resample: Rows | undefined,
  columns: Model['tables'][string],
): ArrayLike<number> {
  const values = (resample?.[name] ?? []) as ArrayLike<number>;
  if (values.length === whole[name].length) return values;
  const labelColumns = Object.keys(whole).filter((other) => columns[other].exact);
  const labelOf = (rows: Rows | undefined, row: number): string =>
    JSON.stringify(labelColumns.map((label) => rows?.[label][row]));
  const byLabel = new Map(Array.from(values, (value, row) => [labelOf(resample, row), value]));
  const isLabelled = labelColumns.length > 0 && byLabel.size === values.length;
  return Array.from(
    { length: whole[name].length },
    (_, row) => (isLabelled ? byLabel.get(labelOf(whole, row)) : undefined) ?? NaN,
  );
}
