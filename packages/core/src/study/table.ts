import { type Campaign, tabulatedParameters } from '../campaign/campaign.js';
import { scalingGroupNames, scalingOf, type ScalingSpec } from '../campaign/scaling.js';
import { errorColumn } from '../critical/propagate.js';
import type { Model, Rows } from '../model.js';

export type ColumnType = 'integer' | 'real' | 'text' | 'boolean';

export interface TableColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly description: string;
}

/** NaN and null both stand for a missing value. */
export type Cell = number | string | boolean | null;

/** Rows to add to a table. A single cell stands for the same value in every row. */
export interface TableRows {
  readonly table: string;
  readonly length: number;
  readonly columns: Readonly<Record<string, Cell | Rows[string]>>;
  /** More columns, each with one value. */
  readonly fixed?: Readonly<Record<string, Cell>>;
}

export interface Slice {
  readonly length: number;
  cellAt(row: number, column: number): Cell;
}

/** A table to read, in slices of rows. */
export interface TableSource {
  readonly columns: readonly TableColumn[];
  slices(): AsyncIterable<Slice> | Iterable<Slice>;
  close(): Promise<void>;
}

/** The tables that the framework derives from a model's own. */
export const DERIVED_TABLES: readonly string[] = ['critical', 'scaling'];

export function columnsOf(campaign: Campaign, table: string): TableColumn[] {
  const { model, spec } = campaign;
  const parameters = tabulatedParameters(campaign).map((name): TableColumn => {
    const { type, description } = model.parameters[name];
    return { name, type: type === 'choice' || type === 'file' ? 'text' : type, description };
  });
  const scaling = scalingOf(spec);
  if (table === 'scaling' && scaling) {
    const names = scalingGroupNames(campaign, scaling);
    return [...parameters.filter(({ name }) => names.includes(name)), ...scalingColumns(scaling)];
  }
  if (table !== 'critical') return [...parameters, ...resultColumns(model, table)];

  const { control = '', cellColumns = {}, flag } = model.transition ?? {};
  return [
    ...parameters.filter(({ name }) => name !== control),
    ...estimateColumns(control, `Critical value of ${control}`),
    ...Object.entries(cellColumns).map(([name, { description }]): TableColumn => ({
      name,
      type: 'real',
      description,
    })),
    // Estimates are interpolated to the critical value, which a text cannot be.
    ...resultColumns(model, 'points').filter(({ type }) => type !== 'text'),
    ...(flag ? [{ name: flag.name, type: 'boolean' as const, description: flag.description }] : []),
    { name: 'method', type: 'text', description: 'How the critical value was found' },
    {
      name: 'at_edge',
      type: 'boolean',
      description: 'The best value lies on the edge of the grid or interval',
    },
    ...(spec.search ? SEARCH_COLUMNS : []),
  ];
}

const SEARCH_COLUMNS: readonly TableColumn[] = [
  { name: 'converged', type: 'boolean', description: 'The search reached its tolerance' },
  {
    name: 'status',
    type: 'text',
    description: 'converged, no transition, budget spent, limit or failed',
  },
];

function scalingColumns({ form }: ScalingSpec): TableColumn[] {
  const law = `of = ${form === 'limit' ? 'limit + ' : ''}prefactor * over^exponent`;
  return [
    { name: 'of', type: 'text', description: 'The column that is fitted' },
    { name: 'over', type: 'text', description: 'The parameter that it is fitted against' },
    ...['exponent', 'prefactor', ...(form === 'limit' ? ['limit'] : [])].flatMap((name) =>
      estimateColumns(name, `The ${name} in ${law}`),
    ),
    { name: 'r2', type: 'real', description: 'Coefficient of determination of the weighted fit' },
    { name: 'values', type: 'integer', description: 'Values in the fit' },
  ];
}

function estimateColumns(name: string, description: string): TableColumn[] {
  return [
    { name, type: 'real', description },
    { name: errorColumn(name), type: 'real', description: `Standard error of ${name}` },
  ];
}

function resultColumns(model: Model, table: string): TableColumn[] {
  const columns = Object.entries(model.tables[table]).flatMap(
    ([name, { description, exact }]): TableColumn[] =>
      exact ? [{ name, type: exact, description }] : estimateColumns(name, description),
  );
  if (table !== 'points') return columns;
  return [...columns, { name: 'replicas', type: 'integer', description: 'Replicas simulated' }];
}
