// The JSON Schema of campaign files, with which editors check and complete them.
import {
  type Catalogue,
  type Family,
  type Group,
  mapValues,
  type Model,
  type Parameter,
} from '@episweep/model';
import { analysisKeys } from './analysis-keys.js';
import { REPLICAS, SEED } from './campaign.js';
import { presetOf } from './choose-model.js';
import { KEEP_KEYS, MOST_LEVELS } from './keep.js';
import type { CampaignKey } from './study-key.js';

/** Numbers that YAML leaves as text: `20%`, `1/7`, and for some editors `1e5`. */
export const WRITTEN_NUMBER = { $ref: '#/definitions/written-number' };
const NUMBER_AS_TEXT = {
  type: 'string',
  pattern: '^[-+]?[0-9.]+([eE][-+]?[0-9]+)? ?(%|/ ?[0-9.]+([eE][-+]?[0-9]+)?)?$',
};

const ONE_LEVEL = { anyOf: [{ type: 'number', minimum: 0, maximum: 1 }, WRITTEN_NUMBER] };
const QUANTILES = {
  description: 'The levels of the table quantiles',
  anyOf: [ONE_LEVEL, { type: 'array', minItems: 1, maxItems: MOST_LEVELS, items: ONE_LEVEL }],
};

export const ANY_REAL: Parameter = {
  type: 'real',
  description: 'A parameter of the definition',
  min: -Number.MAX_VALUE,
  max: Number.MAX_VALUE,
};

/** A JSON Schema (draft 7) of campaign files. It checks each value alone; `plan` also checks them together. */
export function campaignFileSchema(
  catalogue: Catalogue,
  campaignKeys: readonly CampaignKey[],
): object {
  const isModel = (name: string): object => ({
    required: ['model'],
    properties: { model: { const: name } },
  });
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'episweep campaign',
    ...objectSchema(
      {
        $schema: { type: 'string' },
        model: {
          description: 'A built-in model, or the path of your own',
          anyOf: [
            ...catalogue.map(({ name, summary }) => ({ const: name, description: summary })),
            { type: 'string', pattern: '[\\\\/]|\\.([cm]?[jt]s|ya?ml|json)$' },
          ],
        },
        definition: { description: 'Stocks and flows, or the name of a preset' },
        control: {
          description:
            'For a model with a definition: the parameter whose critical value is sought',
          type: 'string',
        },
        seed: valueSchema(SEED),
        replicas: valueSchema(REPLICAS),
        parameters: {
          description: 'A single value is fixed. A list or a range is swept.',
          type: ['object', 'null'],
        },
        cases: {
          description: 'Rows of parameters, or the path of a CSV file of them',
          type: ['array', 'string'],
        },
        keep: {
          description: 'How many replicas of each point are kept whole',
          ...objectSchema(
            mapValues(KEEP_KEYS, (description) => ({
              description,
              anyOf: [{ type: 'integer', minimum: 0 }, WRITTEN_NUMBER, { const: 'all' }],
            })),
          ),
        },
        ...Object.fromEntries(campaignKeys.map(({ name, schema }) => [name, schema])),
        analysis: {
          description: 'Changing these simulates nothing anew',
          type: ['object', 'null'],
        },
      },
      ['model'],
    ),
    definitions: { 'written-number': NUMBER_AS_TEXT },
    allOf: catalogue.map((entry, i) => ({
      if: isModel(entry.name),
      then:
        'define' in entry
          ? familySchema(entry, i, campaignKeys)
          : { properties: { definition: false, ...modelSchema(entry, i, false, campaignKeys) } },
    })),
  };
}

export function objectSchema(properties: object, required: readonly string[] = []): object {
  return {
    type: required.length > 0 ? 'object' : ['object', 'null'],
    required,
    additionalProperties: false,
    properties,
  };
}

function familySchema(family: Family, index: number, campaignKeys: readonly CampaignKey[]): object {
  const presets = Object.entries(family.presets).map(([name, { summary }]) => ({
    const: name,
    description: summary,
  }));
  const model = family.define(presetOf(family, { text: presets[0].const, place: family.name }));
  // Only the settings are the same for every definition.
  const parameters = Object.fromEntries(
    family.settings.map((name) => [name, { ...model.parameters[name], default: undefined }]),
  );
  return {
    required: ['definition'],
    properties: {
      definition: { anyOf: [...presets, family.schema] },
      ...modelSchema({ ...model, parameters }, index, true, campaignKeys),
    },
  };
}

/**
 * One model's part of the schema. A model that is made from a definition may have parameters of any
 * name. `index` is its place in the catalogue.
 */
function modelSchema(
  model: Model,
  index: number,
  hasDefinition: boolean,
  campaignKeys: readonly CampaignKey[],
): object {
  const { parameters } = model;
  const grid = {
    ...objectSchema(mapValues(parameters, sweepSchema)),
    additionalProperties: hasDefinition && sweepSchema(ANY_REAL),
  };
  return {
    parameters: grid,
    cases: { items: { $ref: `#/allOf/${index}/then/properties/parameters` } },
    ...Object.fromEntries(campaignKeys.map((key) => [key.name, key.schemaFor(model)])),
    analysis: objectSchema({
      ...mapValues(analysisKeys(model), (key) =>
        key.type === 'group' ? groupSchema(key, hasDefinition) : valueSchema(key),
      ),
      quantiles: QUANTILES,
    }),
  };
}

/**
 * The schema of a key under `analysis` that has keys of its own. If the model has a definition, the
 * choices depend on that, so any text is allowed.
 */
function groupSchema({ description, keys: inner }: Group, hasDefinition: boolean): object {
  const required = Object.keys(inner).filter((name) => !inner[name].optional);
  const properties = mapValues(inner, (key) =>
    key.isList
      ? sweepSchema(key)
      : valueSchema(hasDefinition && key.type === 'choice' ? { ...key, type: 'text' } : key),
  );
  return { description, anyOf: [{ type: 'boolean' }, objectSchema(properties, required)] };
}

export function valueSchema(parameter: Parameter): object {
  const about = { description: parameter.description, default: parameter.default };
  if (parameter.type === 'choice') return { ...about, enum: parameter.choices };
  // YAML makes a number of a text such as 2, which is read as the text again.
  if (parameter.type === 'text') return { ...about, type: ['string', 'number'] };
  if (!('min' in parameter))
    return { ...about, type: parameter.type === 'boolean' ? 'boolean' : 'string' };
  const bounded = (bound: number): number | undefined =>
    Math.abs(bound) < Number.MAX_VALUE ? bound : undefined;
  const type = parameter.type === 'integer' ? 'integer' : 'number';
  return {
    ...about,
    anyOf: [
      { type, minimum: bounded(parameter.min), maximum: bounded(parameter.max) },
      WRITTEN_NUMBER,
    ],
  };
}

function sweepSchema(parameter: Parameter): object {
  const value = { ...valueSchema(parameter), description: undefined, default: undefined };
  const step = { type: ['number', 'string'] };
  const range = objectSchema(
    {
      from: value,
      to: value,
      step,
      count: { type: 'integer', minimum: 1 },
      scale: { enum: ['linear', 'log'] },
    },
    ['from', 'to'],
  );
  return {
    description: parameter.description,
    default: parameter.default,
    anyOf: [
      value,
      { type: 'array', minItems: 1, items: value },
      ...('min' in parameter ? [range] : []),
    ],
  };
}
