// Reads and checks the key `design` of a campaign file, which samples some parameters from ranges.
import {
  canonical,
  describeEntry,
  type Entry,
  type Field,
  fieldsOf,
  formatCount,
  type Model,
  type NumberParameter,
  quote,
  readNumber,
  readValue,
  refuse,
  suggest,
  type Warn,
} from '@episweep/model';
import { SOBOL_DIMENSIONS } from '@episweep/stats';
import { MAX_POINTS } from './campaign.js';
import { designRuns, type DesignSpec, runsPerSample, type SampledRange } from './design.js';
import { readEnds } from './range.js';
import { ANY_REAL, objectSchema, valueSchema } from './schema.js';
import type { CampaignKey } from './study-key.js';

const KINDS: readonly DesignSpec['kind'][] = ['sobol', 'latin-hypercube'];

/** Each parameter takes two dimensions of the Sobol sequence. */
const MOST_RANGES: number = SOBOL_DIMENSIONS / 2;

/** The errors of indices come from 8 or more batches of the samples. */
const LEAST_POINTS_FOR_INDICES: number = 32;

const POINTS: NumberParameter = {
  type: 'integer',
  description: 'How many samples to take from the ranges',
  min: 1,
  max: MAX_POINTS,
};

export const DESIGN_KEY: CampaignKey = {
  name: 'design',
  keys: ['kind', 'points', 'ranges', 'indices'],
  schema: {
    description: 'Samples parameters from ranges',
    ...objectSchema(
      {
        kind: { enum: KINDS, default: KINDS[0] },
        points: valueSchema(POINTS),
        ranges: {
          description: 'The range of each sampled parameter',
          type: 'object',
          minProperties: 1,
          additionalProperties: objectSchema(
            {
              from: valueSchema(ANY_REAL),
              to: valueSchema(ANY_REAL),
              scale: { enum: ['linear', 'log'] },
            },
            ['from', 'to'],
          ),
        },
        indices: {
          description: "The columns of points whose Sobol's indices are wanted",
          type: ['array', 'string'],
          items: { type: 'string' },
        },
      },
      ['points', 'ranges'],
    ),
  },
  schemaFor: () => ({}),
};

export interface DesignSettings {
  readonly spec: DesignSpec;
  readonly place: string;
  /** Where the range of each sampled parameter is written. */
  readonly places: ReadonlyMap<string, string>;
}

/** `where` is the place to name for a key that is missing. */
export function readDesign(
  fields: Map<string, Field>,
  where: Field,
  { model, seed }: { model: Model; seed: number },
  warn: Warn,
): DesignSettings {
  const required = (key: string, example: string): Entry =>
    fields.get(key)?.value ?? refuse(where, `design needs "${key}", as in "${key}: ${example}"`);
  const [named, wanted] = ['kind', 'indices'].map((key) => fields.get(key)?.value);
  const kind = named
    ? (readValue(named, 'kind', { type: 'choice', description: '', choices: KINDS }) as 'sobol')
    : KINDS[0];
  const count = required('points', '256');
  const points = readNumber(count, 'points', POINTS);

  const written = required('ranges', '{ beta: { from: 0.1, to: 0.5 } }');
  const given = fieldsOf(written, `the ranges of ${model.name}`, Object.keys(model.parameters));
  if (given.size === 0 || given.size > MOST_RANGES)
    refuse(written, `a design takes 1 to ${MOST_RANGES} ranges, and this has ${given.size}`);
  // In the model's order, so that the order in the file changes nothing.
  const ranges = Object.fromEntries(
    Object.keys(model.parameters).flatMap((name) => {
      const entry = given.get(name)?.value;
      return entry ? [[name, readSampledRange(entry, name, model)]] : [];
    }),
  );
  const indices = wanted ? readIndices(wanted, model) : [];
  const spec = { kind, points, ranges, ...(indices.length > 0 && { indices }) };

  if (spec.indices && points < LEAST_POINTS_FOR_INDICES)
    refuse(
      count,
      `indices need ${LEAST_POINTS_FOR_INDICES} or more points, and there are ${points}`,
    );
  const runs = runsPerSample(spec);
  if (points * runs > MAX_POINTS)
    refuse(
      count,
      `the indices of ${formatCount(given.size, 'parameter')} take ${runs} runs for each of ${formatCount(points, 'point')}, and the limit is ${formatCount(MAX_POINTS)} in all`,
    );
  if (spec.indices && kind === 'sobol' && (points & (points - 1)) !== 0)
    warn(
      `${count.place}: Sobol indices are most precise if points is a power of 2, such as ${1 << (31 - Math.clz32(points))}`,
    );
  const isWhole = [...given.keys()].every((name) => model.parameters[name].type === 'integer');
  if (isWhole && !spec.indices) {
    const { size } = new Set(designRuns(spec, model, seed).map(canonical));
    if (size < points)
      warn(
        `${count.place}: the ${formatCount(points, 'sample')} fall on only ${formatCount(size)} different values. Each gets one row, so a mean over the rows is not one over the samples.`,
      );
  }
  const places = new Map(Array.from(given, ([name, { place }]) => [name, place]));
  return { spec, place: count.place, places };
}

function readSampledRange(entry: Entry, name: string, model: Model): SampledRange {
  const parameter = model.parameters[name];
  if (!('min' in parameter))
    refuse(
      entry,
      `${name} is not a number, so it has no range. List its values under "parameters".`,
    );
  if (entry.kind !== 'mapping')
    refuse(
      entry,
      `the range for ${name} must be written as { from: 0.1, to: 0.5 }, but is ${describeEntry(entry)}`,
    );
  const fields = fieldsOf(entry, `the range for ${name}`, ['from', 'to', 'scale'], (key) =>
    ['step', 'count'].includes(key) ? 'In a design, "points" says how many values.' : undefined,
  );
  const { from, to, isLog } = readEnds(entry, fields, name, parameter);
  if (from === to)
    refuse(entry, `the range for ${name} holds only ${from}. Give that value under "parameters".`);
  return { from, to, ...(isLog && { scale: 'log' }) };
}

function readIndices(entry: Entry, { name, tables }: Model): string[] {
  const columns = Object.keys(tables.points).filter((of) => tables.points[of].exact !== 'text');
  const wanted = (entry.kind === 'list' ? entry.items : [entry]).map((item) => {
    if (item.kind !== 'scalar' || item.text === '')
      refuse(
        item,
        `indices must name columns, as in [${columns[0]}], but has ${describeEntry(item)}`,
      );
    if (!columns.includes(item.text))
      refuse(
        item,
        `${name} has no column of numbers ${quote(item.text)} in its points. ${suggest(item.text, columns)}`,
      );
    return item.text;
  });
  return columns.filter((column) => wanted.includes(column));
}
