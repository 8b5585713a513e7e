// The JSON Schema of a campaign's `definition`, with which editors complete and check it.
import { DELAY_KINDS } from './delay.js';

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
        oneOf: [{ required: ['rate'] }, { required: ['delay'] }],
        additionalProperties: false,
        properties: {
          from: { type: 'string', description: 'A stock; left out for a birth' },
          to: { type: 'string', description: 'A stock; left out for a death' },
          rate: { ...EXPRESSION, description: 'Individuals in a unit of time' },
          delay: {
            description: 'In place of a rate, for the contagion models: the time spent in from',
            anyOf: [
              EXPRESSION,
              {
                type: 'object',
                required: ['mean', 'sd'],
                additionalProperties: false,
                properties: { mean: EXPRESSION, sd: EXPRESSION, kind: { enum: DELAY_KINDS } },
              },
            ],
          },
          infection: { type: 'boolean', description: 'It makes new infections, for r0' },
          name: { type: 'string', description: 'Its label in the diagram' },
        },
      },
    },
    events: {
      description: 'New values for stocks, at a time or when a test turns true',
      type: 'array',
      items: {
        type: 'object',
        required: ['set'],
        oneOf: [{ required: ['at'] }, { required: ['when'] }],
        additionalProperties: false,
        properties: {
          at: { ...EXPRESSION, description: 'The time at which it fires' },
          every: { ...EXPRESSION, description: 'With at: the time after which it fires again' },
          when: { type: 'string', description: 'A test; it fires each time that this turns true' },
          set: named(EXPRESSION, 'Each stock that changes, with its new value'),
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
    control: { type: 'string', description: "As the campaign's control, which wins over this" },
  },
};
