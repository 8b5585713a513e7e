import { type Column, errorColumn, refuse } from '@episweep/model';
import type { System } from './system.js';

/**
 * Returns the columns of a result table. It refuses the definition if a name of the user's would
 * give two columns the same name.
 */
export function checkedColumns(
  system: System,
  columns: readonly (readonly [string, Column])[],
  parameters: readonly string[],
): Record<string, Column> {
  const seen = new Set([...parameters, 'replicas', 'seed']);
  const { stocks, variables } = system.definition;
  for (const name of columns.flatMap(([name, { exact }]) =>
    exact ? [name] : [name, errorColumn(name)],
  )) {
    if (seen.has(name))
      refuse(
        stocks.get(name) ?? variables.get(name) ?? system.definition,
        `the results already have a column ${name}. Choose another name.`,
      );
    seen.add(name);
  }
  return Object.fromEntries(columns);
}

/**
 * The X of the columns final_X, peak_X and peak_time_X: the stocks, and then these variables. A variable gets
 * an underscore after its name where a column would be taken, as by a parameter peak_season for season.
 */
export function outcomeNames(
  { definition, parameters }: System,
  variables: Iterable<string> = definition.variables.keys(),
): string[] {
  const columnsOf = (name: string): string[] =>
    ['final', 'peak', 'peak_time'].flatMap((prefix) => [
      `${prefix}_${name}`,
      errorColumn(`${prefix}_${name}`),
    ]);
  const names = [...definition.stocks.keys()];
  const taken = new Set([...parameters.keys(), ...names.flatMap(columnsOf)]);
  for (let name of variables) {
    while (columnsOf(name).some((column) => taken.has(column))) name += '_';
    columnsOf(name).forEach((column) => taken.add(column));
    names.push(name);
  }
  return names;
}
