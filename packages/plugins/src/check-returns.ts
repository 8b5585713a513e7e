import { type Figure, type KeptShape, type Model, refuse, suggest } from '@episweep/model';
import * as z from 'zod/mini';

const count = z.int().check(z.minimum(0));
const names = z.array(z.string());
const descriptions = z.record(z.string(), z.string());
const about = { title: z.string(), table: z.string() };

/**
 * For each method of a model: the schema of what it must return, and the same in words for the
 * error message.
 */
const RETURNS: Partial<Record<keyof Model, [z.ZodMiniType, string]>> = {
  replicasPerBlock: [z.int().check(z.minimum(1)), 'a whole number above 0'],
  tallyShape: [
    z.record(
      z.string(),
      z.union([
        count,
        z.object({ atMost: count, merge: z.optional(z.enum(['sum', 'once'])) }),
        z.object({ merge: z.literal('keep'), perReplica: count }),
      ]),
    ),
    'a whole length for each name, as in { infected: 101 }',
  ],
  keptShape: [
    z.strictObject({
      outcomes: z.optional(descriptions),
      course: z.optional(
        z.strictObject({
          rows: count,
          columns: descriptions,
          mayBeShorter: z.optional(z.boolean()),
        }),
      ),
      areIndependent: z.optional(z.boolean()),
    }),
    '{ outcomes: { NAME: DESCRIPTION }, course: { rows, columns: { NAME: DESCRIPTION } } }',
  ],
  cost: [
    z.object({ seconds: z.number().check(z.positive()), bytes: z.number() }),
    '{ seconds, bytes }',
  ],
  check: [
    z.optional(z.object({ key: z.string(), cause: z.string() })),
    'nothing, or { key, cause }',
  ],
  warnings: [names, 'a list of texts'],
  figures: [
    z.array(
      z.union([
        z.object({ ...about, kind: z.literal('curves'), y: names }),
        z.object({ ...about, kind: z.literal('map'), value: names }),
      ]),
    ),
    "a list of { kind: 'curves', title, table, y: [...] } or { kind: 'map', title, table, value: [...] }",
  ],
};

/**
 * Wraps a user's model so that its methods throw if they return something that episweep cannot use.
 * `place` names the model's file.
 */
export function withCheckedReturns(model: Model, place: string): Model {
  const members = Object.entries(RETURNS).flatMap(([key, [schema, expected]]) => {
    const member = Reflect.get(model, key) as ((...args: unknown[]) => unknown) | undefined;
    const checked = (...args: unknown[]): unknown => {
      const result = member?.apply(model, args);
      if (!schema.safeParse(result).success)
        refuse({ place }, `${key} must return ${expected}, but gave ${JSON.stringify(result)}`);
      if (key === 'keptShape') checkKeptNames(result as KeptShape, model, place);
      if (key === 'figures')
        for (const figure of result as Figure[]) checkFigure(figure, model, place);
      return result;
    };
    return member ? [[key, checked] as const] : [];
  });
  return { ...model, ...Object.fromEntries(members) };
}

function checkKeptNames(
  { outcomes, course }: KeptShape,
  { parameters }: Model,
  place: string,
): void {
  const repeated = Object.keys({ ...outcomes, ...course?.columns }).find(
    (name) => ['replica', 't'].includes(name) || Object.hasOwn(parameters, name),
  );
  if (repeated) refuse({ place }, `the kept replicas would have two columns named ${repeated}`);
}

function checkFigure(figure: Figure, { tables, parameters, picture }: Model, place: string): void {
  if (figure.table === 'picture' && picture) return;
  const known = new Map(Object.entries({ ...tables, critical: tables.points }));
  const columns = Object.keys({ ...known.get(figure.table), ...parameters });
  const used =
    figure.kind === 'map'
      ? [figure.x, figure.y, figure.frame, ...figure.value]
      : [figure.x, ...figure.y, ...(figure.beside ?? [])];
  const unknownName = used.find((name) => name !== undefined && !columns.includes(name));
  const fail = (cause: string): never =>
    refuse({ place }, `the figure "${figure.title}" names no ${cause}`);
  if (!known.has(figure.table))
    fail(`table: ${figure.table}. ${suggest(figure.table, [...known.keys()])}`);
  if (unknownName !== undefined)
    fail(`column of ${figure.table}: ${unknownName}. ${suggest(unknownName, columns)}`);
}
