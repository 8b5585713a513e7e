import type { Model } from '../model.js';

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
  readonly columns: Readonly<Record<string, Cell | ArrayLike<number>>>;
}

export function errorColumn(name: string): string {
  return `${name}_se`;
}

/** The columns of a table: one of the model's own, or `critical`. */
export function columnsOf(model: Model, table: string): TableColumn[] {
  const parameters = Object.entries(model.parameters).map(
    ([name, { type, description }]): TableColumn => ({
      name,
      type: type === 'choice' || type === 'file' ? 'text' : type,
      description,
    }),
  );
  if (table !== 'critical') return [...parameters, ...resultColumns(model, table)];

  const control = model.critical?.control ?? '';
  return [
    ...parameters.filter(({ name }) => name !== control),
    { name: control, type: 'real', description: `Critical value of ${control}` },
    {
      name: errorColumn(control),
      type: 'real',
      description: `Standard error of ${control}: noise and grid spacing together`,
    },
    ...resultColumns(model, 'points'),
    { name: 'method', type: 'text', description: 'How the critical value was found' },
    {
      name: 'at_edge',
      type: 'boolean',
      description: 'The best value lies on the edge of the grid',
    },
  ];
}

function resultColumns(model: Model, table: string): TableColumn[] {
  const columns = Object.entries(model.tables[table]).flatMap(
    ([name, { description, label }]): TableColumn[] =>
      label
        ? [{ name, type: label, description }]
        : [
            { name, type: 'real', description },
            { name: errorColumn(name), type: 'real', description: `Standard error of ${name}` },
          ],
  );
  if (table !== 'points') return columns;
  return [...columns, { name: 'replicas', type: 'integer', description: 'Replicas simulated' }];
}
