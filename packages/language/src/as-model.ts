// What both models make of a system for the framework: its parameters, its identity and safe column names.
import {
  type Column,
  errorColumn,
  type Parameter,
  readValue,
  refuse,
  sha256,
} from '@episweep/model';
import { ANY_NUMBER } from './look-up.js';
import type { System } from './system.js';

/** The solver's settings and then the system's own parameters, with the definition's defaults. */
export function parametersOf(
  { definition, parameters }: System,
  settings: Readonly<Record<string, Parameter>>,
): Record<string, Parameter> {
  const names = new Set(
    [...definition.defaults.keys(), ...parameters.keys()].filter((name) => parameters.has(name)),
  );
  const own = Array.from(names, (name): [string, Parameter] => [
    name,
    { ...ANY_NUMBER, description: `The parameter ${name}` },
  ]);
  return Object.fromEntries(
    [...Object.entries(settings), ...own].map(([name, parameter]) => {
      const entry = definition.defaults.get(name);
      return [
        name,
        entry
          ? ({ ...parameter, default: readValue(entry, name, parameter) } as Parameter)
          : parameter,
      ];
    }),
  );
}

/** Of all that decides the numbers. Spacing, comments and defaults do not. */
export function hashOf({ tape, definition, parameters, ...steps }: System): string {
  const { flows, diffusion, seeded } = definition;
  return sha256(
    JSON.stringify([
      tape.steps.map(({ operation, args, value }) => [operation, args, value]),
      [...parameters],
      [steps.tables, steps.initial, steps.variables, steps.rates, steps.extras],
      flows.map(({ from, to, infection }) => [from, to, infection]),
      diffusion.map(({ of, by }) => [of, by]),
      [...seeded.keys()],
    ]),
  );
}

/** A table's columns, unless a user's name would make two of them the same. */
export function tableOf(
  system: System,
  columns: readonly (readonly [string, Column])[],
  parameters: readonly string[],
): Record<string, Column> {
  const seen = new Set([...parameters, 'replicas', 'seed']);
  const { stocks, variables } = system.definition;
  for (const name of columns.flatMap(([name, { exact }]) =>
    exact ? [name] : [name, errorColumn(name)],
  )) {
    if (seen.has(name))
      refuse(
        stocks.get(name) ?? variables.get(name) ?? system.definition,
        `the results already have a column ${name}. Choose another name.`,
      );
    seen.add(name);
  }
  return Object.fromEntries(columns);
}

const EXPRESSION = { type: ['string', 'number'] };
const named = (values: object, description: string): object => ({
  description,
  type: 'object',
  additionalProperties: values,
});

export const DEFINITION_SCHEMA: object = {
  type: 'object',
  required: ['stocks'],
  additionalProperties: false,
  properties: {
    stocks: named(EXPRESSION, 'Each stock, with its initial value'),
    variables: named(EXPRESSION, 'Named expressions, which are recorded too'),
    flows: {
      type: 'array',
      items: {
        type: 'object',
        required: ['rate'],
        additionalProperties: false,
        properties: {
          from: { type: 'string', description: 'A stock; left out for a birth' },
          to: { type: 'string', description: 'A stock; left out for a death' },
          rate: { ...EXPRESSION, description: 'Individuals in a unit of time' },
          infection: { type: 'boolean', description: 'It makes new infections, for r0' },
          name: { type: 'string', description: 'Its label in the diagram' },
        },
      },
    },
    tables: named(
      {
        type: 'object',
        required: ['x', 'y'],
        additionalProperties: false,
        properties: {
          x: { type: 'array', items: EXPRESSION },
          y: { type: 'array', items: EXPRESSION },
          steps: { type: 'boolean' },
        },
      },
      'Functions given by points',
    ),
    defaults: named(
      { type: ['string', 'number', 'boolean'] },
      'Values for parameters that the campaign leaves out',
    ),
    diffusion: named(
      { anyOf: [EXPRESSION, named(EXPRESSION, 'By the Laplacian of each stock')] },
      'Diffusion coefficients, on a grid',
    ),
    seeded: named(EXPRESSION, 'The stocks in a seeded cell, on a grid'),
  },
};
