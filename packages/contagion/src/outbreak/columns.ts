// The columns of a run from its start to `duration`.
import { keptShapeOf, type System } from '@episweep/language';
import type { Column, KeptShape, Rows } from '@episweep/model';

/** Cuts values that hold one column after the other into those columns. */
export function columnsOf(names: readonly string[], values: Float64Array, rows: number): Rows {
  return Object.fromEntries(
    names.map((name, i) => [name, values.subarray(i * rows, (i + 1) * rows)]),
  );
}

/** Those of the stocks, `end_time`, and then those of the variables. `names` are the `outcomeNames`. */
export function outcomeColumns(names: readonly string[], stocks: number): [string, Column][] {
  return [
    ...finalsAndPeaks(names.slice(0, stocks), ''),
    [
      'end_time',
      { description: 'Time of the last change if nothing more can happen, and else the duration' },
    ],
    ...finalsAndPeaks(names.slice(stocks), ', among about 2,000 times'),
  ];
}

function finalsAndPeaks(names: readonly string[], caveat: string): [string, Column][] {
  const perName = (prefix: string, describe: (name: string) => string): [string, Column][] =>
    names.map((name) => [`${prefix}_${name}`, { description: describe(name) }]);
  return [
    ...perName('final', (name) => `${name} at the end`),
    ...perName('peak', (name) => `Mean of the replicas' highest values of ${name}${caveat}`),
    ...perName(
      'peak_time',
      (name) => `Mean time at which a replica first reaches its peak of ${name}`,
    ),
  ];
}

/** A replica's outcomes are in the order of `outcomeColumns`. */
export function keptShapeOfRun(
  system: System,
  names: readonly string[],
  recorded: readonly string[],
  rows: number,
): KeptShape {
  const shape = keptShapeOf(system, names, recorded, rows);
  const outcomes = outcomeColumns(names, system.stocks.length).map(
    ([name, { description }]) => [name, shape.outcomes?.[name] ?? description] as const,
  );
  return { ...shape, outcomes: Object.fromEntries(outcomes) };
}
