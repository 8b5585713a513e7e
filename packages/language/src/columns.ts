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
