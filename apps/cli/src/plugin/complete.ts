import {
  type Column,
  crossing,
  methodOf,
  type Model,
  type Parameter,
  peak,
  type Rows,
  steepestFall,
  suggest,
  type Transition,
} from '@episweep/core';
import type {
  Columns,
  ModelDefinition,
  ParameterDefinition,
  TransitionDefinition,
} from './definition.js';
import { sumReplicas } from './replicas.js';

const REPLICAS_PER_BLOCK: number = 64;
const DEFAULT_REPLICAS: number = 1024;

const mapValues = <T, U>(
  record: Readonly<Record<string, T>>,
  map: (value: T, key: string) => U,
): Record<string, U> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));

/** Fills in what a definition leaves out. Its content hash stands in for a version. */
export function completeModel(definition: ModelDefinition): Model {
  const { transition, ...given } = definition;
  const tables = mapValues(definition.tables, (columns) =>
    mapValues(columns, (column): Column =>
      typeof column === 'string' ? { description: column } : column,
    ),
  );
  const model: Model = {
    summary: 'A model of your own',
    defaultReplicas: DEFAULT_REPLICAS,
    tallyShape: () => mapValues(tables.points, () => 1),
    simulate: (blocks, _, context) =>
      blocks.map((block) => sumReplicas(definition, model, block, context)),
    ...(given as Partial<Model>),
    replicasPerBlock: (point) =>
      definition.isExact?.(point)
        ? 1
        : (definition.replicasPerBlock?.(point) ?? REPLICAS_PER_BLOCK),
    name: definition.name,
    version: 1,
    starter: {},
    parameters: mapValues(definition.parameters, completeParameter),
    analysis: mapValues(definition.analysis ?? {}, completeParameter),
    tables,
    transition: transition && transitionOf(transition, Object.keys(tables.points)),
    estimate(mean, parameters, analysis) {
      const found = definition.estimate
        ? definition.estimate(mean, parameters, analysis as never)
        : { points: mean };
      if (!found?.points) throw new Error('estimate must return { points: { ... } }');
      return mapValues(found, (columns, table) => rowsOf(columns, table, tables));
    },
  };
  return model;
}

function completeParameter(parameter: ParameterDefinition, name: string): Parameter {
  const most = parameter.type === 'integer' ? 0x7fffffff : Number.MAX_VALUE;
  const range = (parameter.type === 'integer' || parameter.type === 'real') && {
    min: -most,
    max: most,
  };
  return { description: name, ...range, ...parameter } as Parameter;
}

function transitionOf(transition: TransitionDefinition, columns: readonly string[]): Transition {
  const headline = columns.slice(0, 4);
  const method =
    'crossing' in transition
      ? methodOf(
          'crossing',
          crossing(transition.crossing, transition.level, transition.way),
          headline,
        )
      : 'peak' in transition
        ? methodOf('peak', peak(transition.peak), headline)
        : methodOf('steepest-fall', steepestFall(transition.steepestFall), headline);
  return { control: transition.control, methods: [method] };
}

function rowsOf(columns: Columns, table: string, tables: Model['tables']): Rows {
  if (!Object.hasOwn(tables, table))
    throw new Error(`estimate gives a table ${table}, which "tables" does not declare`);
  const declared = Object.keys(tables[table]);
  const rows = mapValues(columns, (values) => (typeof values === 'object' ? values : [values]));
  const length = table === 'points' ? 1 : rows[declared[0]]?.length;
  for (const name of Object.keys(rows))
    if (!declared.includes(name))
      throw new Error(`${table} declares no column ${name}. ${suggest(name, declared)}`);
  for (const name of declared) {
    if (!Object.hasOwn(rows, name)) throw new Error(`estimate gives no ${name} for ${table}`);
    if (rows[name]?.length !== length)
      throw new Error(`${name} in ${table} has ${rows[name]?.length} values in place of ${length}`);
  }
  return rows;
}
