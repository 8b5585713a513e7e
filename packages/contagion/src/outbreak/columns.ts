// The columns of a run from its start to `duration`.
import type { Column, Rows } from '@episweep/model';

/** Cuts values that hold one column after the other into those columns. */
export function columnsOf(names: readonly string[], values: Float64Array, rows: number): Rows {
  return Object.fromEntries(
    names.map((name, i) => [name, values.subarray(i * rows, (i + 1) * rows)]),
  );
}

export function outcomeColumns(names: readonly string[]): [string, Column][] {
  const perStock = (prefix: string, describe: (name: string) => string): [string, Column][] =>
    names.map((name) => [`${prefix}_${name}`, { description: describe(name) }]);
  return [
    ...perStock('final', (name) => `${name} at the end`),
    ...perStock('peak', (name) => `Mean of the replicas' highest values of ${name}`),
    ...perStock(
      'peak_time',
      (name) => `Mean time at which a replica first reaches its peak of ${name}`,
    ),
    [
      'end_time',
      { description: 'Time of the last change if nothing more can happen, and else the duration' },
    ],
  ];
}
