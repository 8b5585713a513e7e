// The columns of the tables that are made from kept replicas.
import { type Campaign, renamedParameter } from '@episweep/campaign';
import { mapValues, type TableColumn, type Values } from '@episweep/model';
import type { Round } from '../requests.js';
import { estimateColumns, parameterColumns } from '../tables/columns.js';

const REPLICA: TableColumn = {
  name: 'replica',
  type: 'integer',
  description: "The replica's number, counted from 0 at each point",
};
const OF: TableColumn = { name: 'of', type: 'text', description: 'The quantity' };
const REPLICAS: TableColumn = {
  name: 'replicas',
  type: 'integer',
  description: 'The kept replicas that this row is made from',
};
const real = (name: string, description: string): TableColumn => ({
  name,
  type: 'real',
  description,
});

/** The columns that these tables have for any model. */
export const KEPT_TABLE_COLUMNS = {
  outcomes: [REPLICA],
  courses: [REPLICA, real('t', 'Time')],
  quantiles: [
    OF,
    real('t', 'Time; null for an outcome'),
    real('level', 'The share of the replicas at or below the value'),
    ...estimateColumns('value', 'The quantile'),
    REPLICAS,
  ],
  distribution: [
    OF,
    real('low', "The bin's lower edge, which belongs to it"),
    real('high', "The bin's upper edge, which does not"),
    ...estimateColumns('share', 'Share of the replicas in the bin; for a long run, of its time'),
    REPLICAS,
  ],
} satisfies Record<string, TableColumn[]>;

/** The columns that tell the rows of one point apart in the report. No parameter can have their names. */
export const ROW_KEYS: readonly string[] = [REPLICA.name, OF.name];

type KeptTable = keyof typeof KEPT_TABLE_COLUMNS;

/** A parameter that is named like one of a table's own columns, such as `level`, is renamed there. */
function columnOf(parameter: string, table: KeptTable): string {
  const isTaken = KEPT_TABLE_COLUMNS[table].some(({ name }) => name === parameter);
  return isTaken ? renamedParameter(parameter) : parameter;
}

/** A point's values, under the names of their columns in a table. */
export function pointIn(table: KeptTable, point: Values): Values {
  return Object.fromEntries(
    Object.entries(point).map(([name, value]) => [columnOf(name, table), value]),
  );
}

/** All columns of these tables, with those that any of `points` keeps. None if the model has a table of such a name. */
export function keptTablesOf(campaign: Campaign, points: Round): Record<string, TableColumn[]> {
  if (Object.keys(KEPT_TABLE_COLUMNS).some((table) => Object.hasOwn(campaign.model.tables, table)))
    return {};
  const own: Record<string, Record<string, string>> = { outcomes: {}, courses: {} };
  for (const { kept } of points) {
    if (kept.length === 0) continue;
    Object.assign(own.outcomes, kept[0].shape.outcomes);
    Object.assign(own.courses, kept[0].shape.course?.columns);
  }
  return mapValues(KEPT_TABLE_COLUMNS, (columns, table) => [
    ...parameterColumns(campaign).map((column) => ({
      ...column,
      name: columnOf(column.name, table as KeptTable),
    })),
    ...columns,
    ...Object.entries(own[table] ?? {}).map(([name, description]) => real(name, description)),
  ]);
}
