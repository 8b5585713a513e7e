// Reads and checks the key `fit` of a campaign file.
import {
  ANY_REAL,
  besideCampaign,
  type Campaign,
  cannotFit,
  catchDecimalCommas,
  DATE_ORDERS,
  inputOf,
  objectSchema,
  type StudyKey,
  type StudySettings,
  type StudySource,
  studySpec,
  valueSchema,
} from '@episweep/campaign';
import {
  describeEntry,
  encodeFitData,
  type Entry,
  type Field,
  type Fittable,
  type FreeParameters,
  mapValues,
  type Model,
  type NumberParameter,
  type Parameter,
  quote,
  readNumber,
  readValue,
  refuse,
  suggest,
  type Warn,
} from '@episweep/model';
import { NOISES } from '@episweep/stats';
import { INTERVAL_NAMES, readIntervals } from './intervals.js';
import { checkAmount, onModelTime } from './model-time.js';
import type { FitSpec } from './spec.js';

const MOST_FITS: number = 10_000;
const MOST_FREE: number = 50;

/** Unless the campaign gives `starts`. */
const [FEWEST_STARTS, STARTS_FOR_EACH_PARAMETER] = [24, 8];

/** Bounds that are closer than this share of their size leave no room for a difference quotient. */
const NARROWEST_BOUNDS: number = 1e-9;

/** The keys that hold one value. */
const SINGLE_KEYS = {
  data: { type: 'text', description: 'A CSV file or a workbook, with a column t or dates' },
  noise: {
    type: 'choice',
    description: 'How the data scatter about the model',
    choices: Object.keys(NOISES),
    default: 'normal',
  },
  starts: { type: 'integer', description: 'Random starts of the search', min: 1, max: 10_000 },
  time: { type: 'text', description: 'The column of times or dates' },
  dates: { type: 'choice', description: 'How to read 01/02/03', choices: DATE_ORDERS },
  start: { type: 'text', description: 'The date or time of the data at which t is 0' },
  sheet: { type: 'text', description: 'The sheet of a workbook' },
} as const satisfies Record<string, Parameter>;

export const FIT_KEY: StudyKey = {
  name: 'fit',
  keys: ['observe', 'free', 'interval', ...Object.keys(SINGLE_KEYS)],
  schema: {
    description: 'Finds the values of some parameters that make the data most likely',
    ...objectSchema(
      {
        ...mapValues<Parameter, object>(SINGLE_KEYS, valueSchema),
        observe: {
          description: 'An expression for each column of the data, such as I or rho * new(I)',
          type: 'object',
          minProperties: 1,
          additionalProperties: { type: ['string', 'number'] },
        },
        interval: {
          description:
            'What the values of a column with new() count, or the length of time that each does',
          type: 'object',
          additionalProperties: { anyOf: [{ enum: INTERVAL_NAMES }, valueSchema(ANY_REAL)] },
        },
        free: {
          description: 'The lower and upper bound of each parameter to find',
          type: 'object',
          minProperties: 1,
          additionalProperties: {
            type: 'array',
            minItems: 2,
            maxItems: 2,
            items: valueSchema(ANY_REAL),
          },
        },
      },
      ['data', 'observe', 'free'],
    ),
  },
  schemaFor: ({ fittable }) => fittable !== undefined && {},
  read: readFit,
};

export function fitOf({ spec }: Pick<Campaign, 'spec'>): FitSpec {
  return studySpec(spec, FIT_KEY) as FitSpec;
}

function readFit(
  fields: Map<string, Field>,
  where: Field,
  model: Model,
  source: StudySource,
): StudySettings {
  const { fittable = refuse(where, cannotFit(model.name)) } = model;
  const required = (key: string, example: string): Entry =>
    fields.get(key)?.value ?? refuse(where, `fit needs "${key}", as in "${key}: ${example}"`);
  const [file, observe, bounds] = [
    required('data', 'cases.csv'),
    required('observe', '{ cases: new(I) }'),
    required('free', '{ beta: [0.1, 10] }'),
  ];
  if (observe.kind !== 'mapping' || fittable.observed.length === 0)
    refuse(observe, 'observe must be written as "{ cases: new(I) }"');
  const free = readFree(bounds, model, fittable, source.warn);
  const names = Object.keys(free);
  const singles = Object.entries<Parameter>(SINGLE_KEYS).flatMap(([key, parameter]) => {
    const entry = fields.get(key)?.value;
    return entry ? [[key, readValue(entry, key, parameter)] as const] : [];
  });
  const interval = fields.get('interval')?.value;
  const spec: FitSpec = {
    data: '',
    observe: Object.fromEntries(fittable.observed.map((own) => [own.column, own.expression])),
    noise: SINGLE_KEYS.noise.default,
    free,
    starts: Math.max(FEWEST_STARTS, STARTS_FOR_EACH_PARAMETER * names.length),
    ...(interval && { interval: readIntervals(interval, fittable.observed) }),
    ...Object.fromEntries(singles),
  };

  const path = besideCampaign(source.path, spec.data);
  const [notes, warnings]: string[][] = [[], []];
  // What is kept with the results names the file as the campaign does, wherever that was run from.
  const asKept = (message: string): string =>
    message.startsWith(path) ? spec.data + message.slice(path.length) : message;
  const note: Warn = (message) => void notes.push(asKept(message));
  const warn: Warn = (message) => {
    warnings.push(asKept(message));
    source.warn(message);
  };
  const series = source.readTimeSeries(
    {
      ...spec,
      path,
      place: file.place,
      columns: fittable.observed.map(({ column }) => column),
      areCounts: spec.noise !== 'normal',
    },
    note,
  );
  const start = fields.get('start')?.value;
  const data = onModelTime(series, fittable.observed, start, spec, { warn, note });
  checkAmount(data, fittable.observed, spec, { place: path });
  return {
    spec,
    place: where.place,
    sets: mapValues(free, (_, name) => ({
      error: `the fit finds ${name}, so leave it out of the parameters. It needs no first guess.`,
    })),
    defaults: { duration: data.times[data.times.length - 1] },
    inputs: [{ name: spec.data, path, ...inputOf(encodeFitData(data)) }],
    extremes: [0, 1].map((end) => mapValues(free, (ends) => ends[end])),
    check(point) {
      const row = data.times.findIndex((t) => fittable.objectionTo(point, t));
      if (row < 0) return fittable.check(point);
      const t = data.times[row];
      const cause = `${fittable.objectionTo(point, t)}, and ${series.places[row]} is at t = ${t}. Change dt, or use rk45.`;
      return fittable.check(point) ?? { key: 'solver', cause };
    },
    remarks(defaults) {
      const held = Object.entries(defaults)
        .filter(([name]) => fittable.parameters.includes(name))
        .map(([name, value]) => `${name} = ${value}`);
      const ofDefaults = `the campaign neither gives nor fits ${held.length > 1 ? 'these parameters, so the fit holds them at their defaults' : 'this parameter, so the fit holds it at its default'}: ${held.join(', ')}`;
      return { notes: held.length > 0 ? [...notes, ofDefaults] : notes, warnings };
    },
    limit: { most: MOST_FITS, noun: 'fits' },
  };
}

function readFree(entry: Entry, model: Model, fittable: Fittable, warn: Warn): FreeParameters {
  if (entry.kind !== 'mapping' || entry.fields.size === 0)
    refuse(
      entry,
      'free must give the bounds of each parameter to find, as in "free: { beta: [0.1, 10] }"',
    );
  if (entry.fields.size > MOST_FREE)
    refuse(entry, `${entry.fields.size} parameters are free, and the limit is ${MOST_FREE}`);
  for (const [name, field] of entry.fields)
    if (!fittable.parameters.includes(name))
      refuse(
        field,
        Object.hasOwn(model.parameters, name)
          ? `${name} is a setting of the solver, and cannot be fitted`
          : `neither the definition nor observe uses a parameter ${quote(name)}. ${suggest(name, fittable.parameters)}`,
      );
  return Object.fromEntries(
    Object.entries(model.parameters).flatMap(([name, parameter]) => {
      const bounds = entry.fields.get(name)?.value;
      return bounds ? [[name, readBounds(bounds, name, parameter as NumberParameter, warn)]] : [];
    }),
  );
}

function readBounds(
  entry: Entry,
  name: string,
  parameter: NumberParameter,
  warn: Warn,
): [number, number] {
  if (entry.kind === 'list' && entry.items.length !== 2)
    catchDecimalCommas(entry, name, parameter, warn);
  if (entry.kind !== 'list' || entry.items.length !== 2) {
    const found = entry.kind === 'list' ? `a list of ${entry.items.length}` : describeEntry(entry);
    refuse(entry, `${name} needs its two bounds, such as [0.1, 10], but is ${found}`);
  }
  const [low, high] = entry.items.map((item) => readNumber(item, name, parameter));
  if (low > high)
    refuse(entry, `the bounds of ${name} run backward, from ${low} to ${high}. Swap them.`);
  if (!(high - low > NARROWEST_BOUNDS * Math.abs(high)))
    refuse(entry, `the bounds of ${name} leave no room. To fix it, move it to "parameters".`);
  if (high - low === Infinity) refuse(entry, `the bounds of ${name} are too far apart`);
  return [low, high];
}
