import {
  type Analysis,
  type Column,
  type Cost,
  crossing,
  methodOf,
  type Model,
  ModelMistake,
  type Parameter,
  peak,
  type Rows,
  steepestFall,
  suggest,
  type Tally,
  type Transition,
  type Values,
} from '@episweep/core';
import type {
  Columns,
  ModelDefinition,
  ParameterDefinition,
  TransitionDefinition,
} from './definition.js';
import { sumReplicas } from './replicas.js';
import { type MakeStrict, strictCopier } from './strict.js';
import { findDifference, takeTallies } from './tallies.js';

const REPLICAS_PER_BLOCK: number = 64;
const DEFAULT_REPLICAS: number = 1024;

const mapValues = <T, U>(
  record: Readonly<Record<string, T>>,
  map: (value: T, key: string) => U,
): Record<string, U> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));

/** All points get the same stream for their substrate, although the model names none. */
const COMMON_SUBSTRATE: Model['substrate'] = {
  key: () => ({}),
  cost: () => ({ seconds: 0, bytes: 0 }),
};

/**
 * Fills in what a definition leaves out, and makes it an error to read a name that it does not
 * declare. `code` is its module's. The module's hash stands in for a version.
 */
export function completeModel(definition: ModelDefinition, code: string): Model {
  const { transition, substrate, ...given } = definition;
  const strict = strictCopier('parameter', Object.keys(definition.parameters), code);
  const strictAnalysis = strictCopier(
    'key under analysis',
    Object.keys(definition.analysis ?? {}),
    code,
  );
  const tallyCopiers = new Map<string, MakeStrict>();
  const strictTally = (names: readonly string[]): MakeStrict => {
    const copier = tallyCopiers.get(names.join()) ?? strictCopier('tally', names, code);
    tallyCopiers.set(names.join(), copier);
    return copier;
  };
  const tables = mapValues(definition.tables, (columns) =>
    mapValues(columns, (column): Column =>
      typeof column === 'string' ? { description: column } : column,
    ),
  );
  const model: Model = {
    summary: 'A model of your own',
    defaultReplicas: DEFAULT_REPLICAS,
    ...(given as Partial<Model>),
    tallyShape: (point) =>
      definition.tallyShape?.(strict(point)) ?? mapValues(tables.points, () => 1),
    isExact: (point) => definition.isExact?.(strict(point)) ?? false,
    replicasPerBlock: (point) =>
      model.isExact?.(point)
        ? 1
        : (definition.replicasPerBlock?.(strict(point)) ?? REPLICAS_PER_BLOCK),
    check: (point, analysis) =>
      definition.check?.(strict(point), strictAnalysis(analysis) as never),
    cost: definition.cost && ((point) => definition.cost?.(strict(point)) as Cost),
    substrate: substrate
      ? {
          noun: substrate.noun,
          key: (point) => substrate.key(strict(point)),
          cost: (point) => substrate.cost(strict(point)),
          build:
            substrate.build &&
            ((point, ...rest) => substrate.build?.(strict(point), ...rest) ?? {}),
        }
      : definition.simulate && COMMON_SUBSTRATE,
    simulate(givenBlocks, stream, context) {
      const blocks = givenBlocks.map((block) => ({
        ...block,
        parameters: strict(block.parameters),
      }));
      return definition.simulate
        ? takeTallies(definition.simulate(blocks, stream, context), givenBlocks, model)
        : blocks.map((block) => sumReplicas(definition, model, block, context, strictTally));
    },
    name: definition.name,
    version: 1,
    starter: {},
    parameters: mapValues(definition.parameters, completeParameter),
    analysis: mapValues(definition.analysis ?? {}, completeParameter),
    tables,
    transition: transition && transitionOf(transition, Object.keys(tables.points)),
    estimate(mean, point, analysis) {
      const found = definition.estimate
        ? definition.estimate(
            strictTally(Object.keys(model.tallyShape(point)))(mean),
            strict(point),
            strictAnalysis(analysis) as never,
          )
        : { points: mean };
      if (!found?.points) throw new ModelMistake('estimate must return { points: { ... } }');
      return mapValues(found, (columns, table) => rowsOf(columns, table, tables));
    },
    tryEstimate: (mean, point, analysis) => tryEstimate(model, mean, point, analysis),
  };
  return model;
}

function tryEstimate(model: Model, mean: Tally, point: Values, analysis: Partial<Analysis>): void {
  try {
    const [first, second] = [0, 1].map(() =>
      model.estimate(structuredClone(mean), point, analysis),
    );
    for (const table of Object.keys(first)) {
      const difference = findDifference(first[table], second[table] ?? {});
      if (difference)
        throw new ModelMistake(
          `estimate is not reproducible: for the same tally, ${difference}. It must use no chance, and keep nothing from one call to the next.`,
        );
    }
  } catch (error) {
    // Any other error may only mean that one block is too little data.
    if (error instanceof ModelMistake || error instanceof ReferenceError) throw error;
  }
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
    throw new ModelMistake(`estimate gives a table ${table}, which "tables" does not declare`);
  const declared = Object.keys(tables[table]);
  // Copies, since the model may fill the same arrays again for the next resample.
  const rows: Rows = mapValues(columns, (values) =>
    values instanceof Float64Array
      ? values.slice()
      : typeof values === 'object' && values
        ? Array.from(values as ArrayLike<number>)
        : [values],
  );
  const length = table === 'points' ? 1 : rows[declared[0]]?.length;
  for (const name of Object.keys(rows))
    if (!declared.includes(name))
      throw new ModelMistake(`${table} declares no column ${name}. ${suggest(name, declared)}`);
  for (const name of declared) {
    if (!Object.hasOwn(rows, name))
      throw new ModelMistake(`estimate gives no ${name} for ${table}`);
    if (rows[name]?.length !== length)
      throw new ModelMistake(
        `${name} in ${table} has ${rows[name]?.length} values in place of ${length}`,
      );
  }
  return rows;
}
