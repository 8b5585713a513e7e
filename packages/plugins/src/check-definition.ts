// Checks a user's model when it is loaded: its members, their types, and the names that it
// declares.
import { errorColumn, type Model, type ModelDefinition, suggest } from '@episweep/model';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';

const METHOD = z.optional(
  z.custom((value) => typeof value === 'function', 'it must be a function'),
);
const commonParameterKeys = {
  description: z.optional(z.string()),
  optional: z.optional(z.boolean()),
  observes: z.optional(z.boolean()),
  optionOf: z.optional(z.string()),
  when: z.optional(z.strictObject({ name: z.string(), is: z.array(z.string()) })),
};
const PARAMETERS = z.record(
  z.string(),
  z.discriminatedUnion(
    'type',
    [
      z.strictObject({
        ...commonParameterKeys,
        type: z.enum(['integer', 'real']),
        default: z.optional(z.number()),
        min: z.optional(z.number()),
        max: z.optional(z.number()),
        realisation: z.optional(z.boolean()),
      }),
      z.strictObject({
        ...commonParameterKeys,
        type: z.literal('choice'),
        default: z.optional(z.string()),
        choices: z.array(z.string()),
      }),
      z.strictObject({
        ...commonParameterKeys,
        type: z.literal('boolean'),
        default: z.optional(z.boolean()),
      }),
      z.strictObject({
        ...commonParameterKeys,
        type: z.literal('text'),
        default: z.optional(z.string()),
      }),
      z.strictObject({ ...commonParameterKeys, type: z.literal('file'), parse: METHOD }),
    ],
    'type must be integer, real, choice, boolean, text or file',
  ),
);
const COLUMN = z.union(
  [
    z.string(),
    z.strictObject({
      description: z.string(),
      exact: z.optional(z.enum(['integer', 'real', 'boolean', 'text'])),
    }),
  ],
  'it must be a description, or { description, exact }',
);
const COUNT = z.optional(z.int().check(z.minimum(1)));
const transition = {
  control: z.string(),
  method: z.optional(z.string()),
  headline: z.optional(z.array(z.string())),
};
const REQUIRED_METHOD = z.nonoptional(METHOD);

/**
 * The schema of a model, needed because no compiler checks a user's JavaScript. `satisfies` makes
 * sure that the schema covers every member of `ModelDefinition`.
 */
const DEFINITION = z.strictObject({
  name: z.string().check(z.regex(/^\P{Cc}{1,100}$/u, 'it must be one short line')),
  summary: z.optional(z.string()),
  parameters: PARAMETERS,
  analysis: z.optional(PARAMETERS),
  tables: z.record(z.string(), z.record(z.string(), COLUMN)),
  transition: z.optional(
    z.union(
      [
        z.strictObject({
          ...transition,
          crossing: z.string(),
          level: z.number(),
          way: z.enum(['rising', 'falling']),
        }),
        z.strictObject({ ...transition, peak: z.string() }),
        z.strictObject({ ...transition, steepestFall: z.string() }),
      ],
      'it needs control, and then peak, or steepestFall, or crossing with level and way',
    ),
  ),
  defaultReplicas: COUNT,
  stretches: COUNT,
  substrate: z.optional(
    z.strictObject({
      noun: z.optional(z.string()),
      key: REQUIRED_METHOD,
      cost: REQUIRED_METHOD,
      build: METHOD,
    }),
  ),
  version: COUNT,
  observingVersion: z.optional(z.never()),
  isLongRun: z.optional(z.never()),
  isDeterministic: z.optional(z.boolean()),
  starter: z.optional(
    z.record(z.string(), z.array(z.union([z.number(), z.string(), z.boolean()]))),
  ),
  computations: z.optional(
    z.record(
      z.string(),
      z.strictObject({
        key: REQUIRED_METHOD,
        shape: REQUIRED_METHOD,
        compute: REQUIRED_METHOD,
        cost: METHOD,
      }),
    ),
  ),
  replica: METHOD,
  simulate: METHOD,
  estimate: METHOD,
  analyse: METHOD,
  tallyShape: METHOD,
  keptShape: METHOD,
  replicasPerBlock: METHOD,
  isExact: METHOD,
  complete: METHOD,
  check: METHOD,
  cost: METHOD,
  warnings: METHOD,
  notes: z.optional(z.array(z.string())),
  figures: METHOD,
  picture: METHOD,
} satisfies Record<keyof ModelDefinition, z.ZodMiniType>);

/** What is wrong with the shape of a module's default export, if anything. */
export function findShapeFlaw(definition: unknown): string | undefined {
  const keys = Object.keys(definition ?? {});
  if (typeof definition !== 'object' || !keys.some((key) => key in DEFINITION.shape))
    return 'it must have "export default defineModel({ ... })"';
  const { data, error } = DEFINITION.safeParse(definition, { error: english().localeError });
  if (error) {
    const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
    if (issue.code === 'unrecognized_keys' && issue.path.length === 0)
      return `a model has no ${issue.keys[0]}. ${suggest(issue.keys[0], Object.keys(DEFINITION.shape))}`;
    return `${issue.path.join('.')}: ${issue.message}`;
  }
  if (keys.includes('replica') === keys.includes('simulate'))
    return 'it needs either replica or simulate';
  if (keys.includes('simulate') && !keys.includes('replicasPerBlock') && !data.isDeterministic)
    return 'with simulate it needs replicasPerBlock: how many replicas each tally sums';
  if (keys.includes('replica') && keys.includes('keptShape'))
    return 'keptShape goes with simulate: with replica, single replicas are kept from their tallies';
  if (!data.tables.points) return 'tables needs points';
  const { control: name, ...feature } = data.transition ?? { control: '' };
  if (name && data.parameters[name]?.type !== 'real')
    return `the control parameter ${name} must be among the parameters, with the type real`;
  const [column] = Object.entries(feature)
    .filter(([key]) => ['crossing', 'peak', 'steepestFall'].includes(key))
    .map(([, value]) => String(value));
  const columns = Object.keys(data.tables.points);
  return name && !columns.includes(column)
    ? `points has no column ${column} for the transition. ${suggest(column, columns)}`
    : undefined;
}

/**
 * Finds a name that would clash in the tables, or a default outside its parameter's allowed values.
 */
export function findNameFlaw({
  parameters,
  analysis,
  tables,
  transition,
}: Model): string | undefined {
  for (const [name, parameter] of Object.entries({ ...analysis, ...parameters })) {
    if (parameter.type === 'group' || parameter.default === undefined) continue;
    const fits =
      'min' in parameter
        ? parameter.default >= parameter.min &&
          parameter.default <= parameter.max &&
          (parameter.type === 'real' || Number.isInteger(parameter.default))
        : parameter.type !== 'choice' || parameter.choices.includes(parameter.default);
    if (!fits) return `the default of ${name} is not among its values`;
  }
  for (const [table, columns] of Object.entries(tables)) {
    if (!/^\w+$/.test(table) || ['critical', 'scaling', 'picture'].includes(table))
      return `a table cannot be named ${table}`;
    const names = [
      ...['replicas', '__proto__', ...Object.keys(parameters)],
      ...(transition && table === 'points'
        ? ['method', 'at_edge', 'converged', 'status', errorColumn(transition.control)]
        : []),
      ...Object.entries(columns).flatMap(([name, { exact }]) =>
        exact ? [name] : [name, errorColumn(name)],
      ),
    ];
    const repeatedName = names.find((name, i) => names.indexOf(name) < i);
    if (repeatedName) return `the results would have two columns named ${repeatedName}`;
    if (Object.keys(columns).length === 0) return `the table ${table} has no columns`;
  }
  return undefined;
}
