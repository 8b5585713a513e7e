import {
  type Columns,
  mapValues,
  type ModelDefinition,
  ModelMistake,
  type Rows,
  suggest,
  type Tables,
} from '@episweep/model';

/**
 * Checks what a user's `estimate` returned against the tables that the model declares. Returns
 * copies, since the model may fill the same arrays again for the next resample.
 */
export function checkedTables(
  returned: Readonly<Record<string, Columns>> | undefined,
  declared: ModelDefinition['tables'],
): Tables {
  if (!returned?.points) throw new ModelMistake('estimate must return { points: { ... } }');
  return mapValues(returned, (columns, table) => {
    if (!Object.hasOwn(declared, table))
      throw new ModelMistake(`estimate gives a table ${table}, which "tables" does not declare`);
    return checkedRows(columns, table, Object.keys(declared[table]));
  });
}

function checkedRows(columns: Columns, table: string, names: readonly string[]): Rows {
  const rows: Rows = mapValues(columns, (values) => {
    if (values instanceof Float64Array) return values.slice();
    return typeof values === 'object' && values
      ? Array.from(values as ArrayLike<number>)
      : [values];
  });
  const length = table === 'points' ? 1 : rows[names[0]]?.length;
  for (const name of Object.keys(rows))
    if (!names.includes(name))
      throw new ModelMistake(`${table} declares no column ${name}. ${suggest(name, names)}`);
  for (const name of names) {
    if (!Object.hasOwn(rows, name))
      throw new ModelMistake(`estimate gives no ${name} for ${table}`);
    if (rows[name].length !== length)
      throw new ModelMistake(
        `${name} in ${table} has ${rows[name].length} values in place of ${length}`,
      );
  }
  return rows;
}
