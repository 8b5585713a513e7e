// Reads and checks the key `search` of a campaign file. A search runs once for each cell: one value
// for each parameter but the one that is searched.
import {
  ANY_REAL,
  type Campaign,
  catchDecimalCommas,
  MAX_POINTS,
  objectSchema,
  type StudyKey,
  type StudySettings,
  type StudySource,
  studySpec,
  valueSchema,
} from '@episweep/campaign';
import {
  describeEntry,
  type Entry,
  EpisweepError,
  type Field,
  type Method,
  type Model,
  type NumberParameter,
  quote,
  readNumber,
  readValue,
  refuse,
  type Values,
  type Warn,
} from '@episweep/model';
import {
  defaultMaxReplicas,
  readTolerance,
  type Tolerance,
  TOLERANCE_SCHEMA,
} from '../tolerance.js';

/** An interval narrower than this share of its upper end leaves no room to search. */
const NARROWEST_INTERVAL: number = 1e-9;

export interface SearchSpec {
  readonly between: readonly [number, number];
  readonly tolerance: Tolerance;
  readonly method: string;
  readonly max_replicas: number;
}

/** A search visits up to a hundred points for each cell. */
const MAX_CELLS: number = MAX_POINTS / 100;

const MAX_REPLICAS: NumberParameter = {
  type: 'integer',
  description: 'Replicas of one cell, over all of its points',
  min: 1,
  max: 1_000_000_000,
};

const SCHEMA: object = {
  description: 'Finds the critical value of the control parameter',
  ...objectSchema(
    {
      between: {
        description: 'The interval to search',
        type: 'array',
        minItems: 2,
        maxItems: 2,
        items: valueSchema(ANY_REAL),
      },
      tolerance: TOLERANCE_SCHEMA,
      method: { type: 'string' },
      max_replicas: valueSchema(MAX_REPLICAS),
    },
    ['between', 'tolerance'],
  ),
};

export const SEARCH_KEY: StudyKey = {
  name: 'search',
  keys: ['between', 'tolerance', 'method', 'max_replicas'],
  schema: SCHEMA,
  schemaFor: ({ transition }) =>
    transition
      ? { properties: { method: { enum: transition.methods.map(({ name }) => name) } } }
      : false,
  read: readSearch,
};

/** The settings of a campaign that is a search. */
export function searchOf({ spec, model }: Campaign): {
  spec: SearchSpec;
  control: string;
  method: Method;
} {
  const search = studySpec(spec, SEARCH_KEY) as SearchSpec;
  const { control = '', methods = [] } = model.transition ?? {};
  const method = methods.find(({ name }) => name === search.method);
  if (!method)
    throw new EpisweepError('input', `${model.name} has no method ${quote(search.method)}`);
  return { spec: search, control, method };
}

/**
 * The defaults of the parameters that a method chooses itself. They apply until the method has
 * chosen.
 */
export function chosenDefaults({ parameters }: Model, { chooses = [] }: Method): Values {
  return Object.fromEntries(
    chooses.flatMap((name) => {
      const value = parameters[name].default;
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

function readSearch(
  fields: Map<string, Field>,
  where: Field,
  model: Model,
  { warn }: StudySource,
): StudySettings {
  if (!model.transition)
    refuse(
      where,
      `${model.name} has no control parameter to search for${model.takesControl ? '. Name one at the top level, as in "control: beta".' : ''}`,
    );
  const { control, methods } = model.transition;
  const requiredEntry = (key: string, example: string): Entry =>
    fields.get(key)?.value ?? refuse(where, `search needs "${key}", as in "${key}: ${example}"`);

  const between = requiredEntry('between', '[0.1, 0.3]');
  const [named, budget] = ['method', 'max_replicas'].map((key) => fields.get(key)?.value);
  const choices = methods.map(({ name }) => name);
  const name = named
    ? readValue(named, 'method', { type: 'choice', description: '', choices })
    : choices[0];
  const method = methods[choices.indexOf(String(name))];
  const spec: SearchSpec = {
    between: readInterval(between, control, model.parameters[control] as NumberParameter, warn),
    tolerance: readTolerance(requiredEntry('tolerance', '0.001')),
    method: method.name,
    max_replicas: budget
      ? readNumber(budget, 'max_replicas', MAX_REPLICAS)
      : defaultMaxReplicas(model),
  };
  const chosen = chosenDefaults(model, method);
  return {
    spec,
    place: between.place,
    sets: {
      ...Object.fromEntries(
        (method.chooses ?? []).map((own) => [
          own,
          { warning: `${method.name} chooses its own ${own}, so this is ignored` },
        ]),
      ),
      [control]: { error: `the search finds ${control}, so leave it out of the parameters` },
    },
    extremes: spec.between.map((end) => ({ ...chosen, [control]: end })),
    check: method.check?.bind(method),
    limit: { most: MAX_CELLS, noun: 'cells to search' },
  };
}

function readInterval(
  entry: Entry,
  control: string,
  parameter: NumberParameter,
  warn: Warn,
): [number, number] {
  if (entry.kind === 'list' && entry.items.length !== 2)
    catchDecimalCommas(entry, 'between', parameter, warn);
  if (entry.kind !== 'list' || entry.items.length !== 2) {
    const found = entry.kind === 'list' ? `a list of ${entry.items.length}` : describeEntry(entry);
    refuse(
      entry,
      `between must be the two ends of an interval, such as [0.1, 0.3], but is ${found}`,
    );
  }
  const [low, high] = entry.items.map((item) => readNumber(item, control, parameter));
  if (low > high) refuse(entry, `between runs backward, from ${low} to ${high}. Swap its ends.`);
  if (high - low <= NARROWEST_INTERVAL * Math.abs(high))
    refuse(entry, `between leaves no room between ${low} and ${high}`);
  return [low, high];
}
