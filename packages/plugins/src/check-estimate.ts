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
    return mapValues(checkedRows(columns, table, Object.keys(declared[table])), (values, name) => {
      const column = declared[table][name];
      return typeof column === 'object' && column.exact === 'integer'
        ? wholeNumbers(values as ArrayLike<number>, name)
        : values;
    });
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

/** A table would cut off a fraction, and a mean of equal whole numbers may be off in its last bits. */
function wholeNumbers(values: ArrayLike<number>, name: string): Float64Array {
  return Float64Array.from(values, (given: number | null) => {
    const value = given ?? NaN;
    const whole = Math.round(value);
    if (!Number.isFinite(value)) return NaN;
    if (Math.abs(value - whole) > 1e-9 * Math.max(1, Math.abs(whole)) || whole !== (whole | 0))
      throw new ModelMistake(
        `the column ${name} is declared exact: 'integer', but has the value ${value}, which is no whole number of 32 bits. For a mean over replicas, give only a description; otherwise write exact: 'real'.`,
      );
    return whole;
  });
}
