// Wraps a user's model, so that slips that JavaScript would let pass, such as a misspelt parameter,
// become clear errors.
import {
  type AnyDefinition,
  mapValues,
  type ModelDefinition,
  type ModelMembers,
  ModelMistake,
  type Random,
  type Tally,
  type TallyShape,
  type Values,
} from '@episweep/model';
import { checkedTables } from './check-estimate.js';
import { type MakeStrict, strictCopier } from './strict-object.js';
import { checkedTallies } from './check-tallies.js';

/**
 * The methods whose first argument is a point's values. `check` also takes the analysis settings.
 */
const POINT_METHODS = [
  'tallyShape',
  'keptShape',
  'replicasPerBlock',
  'isExact',
  'cost',
  'check',
  'complete',
  'picture',
] as const;

/**
 * Returns the wrapped definition, whose methods keep the user's own object as `this`. `code` is the
 * source of the user's module.
 */
export function strictDefinition(definition: ModelDefinition, code: string): AnyDefinition {
  const strictPoint = strictCopier('parameter', Object.keys(definition.parameters), code);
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
  /**
   * Binds an object's methods to it. The methods in `names` get a copy of their first argument that
   * throws on an undeclared name.
   */
  const strictMethods = <T extends object>(owner: T, names: readonly string[]): T =>
    mapValues(owner as Record<string, unknown>, (member, name) => {
      if (typeof member !== 'function') return member;
      if (!names.includes(name)) return member.bind(owner) as unknown;
      return (point: Values, ...rest: object[]): unknown =>
        member.call(
          owner,
          strictPoint(point),
          ...(name === 'check' ? rest.map(strictAnalysis) : rest),
        );
    }) as T;

  const wrapped = strictMethods(definition, POINT_METHODS);
  const shapeOf = (point: Values): TallyShape =>
    wrapped.tallyShape?.(point) ?? mapValues(definition.tables.points, () => 1);
  const { substrate, computations } = definition;
  const members: Partial<ModelMembers<Values, Values>> = {
    // Without a substrate of its own, `simulate` still gets the same stream for all points.
    substrate: substrate
      ? strictMethods(substrate, ['key', 'cost', 'build'])
      : wrapped.simulate && COMMON_SUBSTRATE,
    replica: wrapped.replica && strictReplica(definition, strictPoint, strictTally),
    simulate:
      wrapped.simulate &&
      ((blocks, stream, context) => {
        const strictBlocks = blocks.map((block) => ({
          ...block,
          parameters: strictPoint(block.parameters),
        }));
        const returned = definition.simulate?.(strictBlocks, stream, context);
        return checkedTallies(
          returned,
          blocks.map(({ parameters }) => [shapeOf(parameters), replicasOf(wrapped, parameters)]),
        );
      }),
    estimate: (mean, point, analysis, once) =>
      checkedTables(
        definition.estimate
          ? definition.estimate(
              strictTally(Object.keys(shapeOf(point)))(mean),
              strictPoint(point),
              strictAnalysis(analysis),
              once,
            )
          : { points: { ...mean, ...once } },
        definition.tables,
      ),
    computations:
      computations && mapValues(computations, (computation) => strictMethods(computation, ['key'])),
  };
  return { ...wrapped, ...members };
}

const COMMON_SUBSTRATE: ModelDefinition['substrate'] = {
  key: () => ({}),
  cost: () => ({ seconds: 0, bytes: 0 }),
};

function replicasOf(definition: ModelDefinition, point: Values): number {
  return definition.isDeterministic || definition.isExact?.(point)
    ? 1
    : (definition.replicasPerBlock?.(point) ?? 1);
}

function strictReplica(
  definition: ModelDefinition,
  strictPoint: MakeStrict,
  strictTally: (names: readonly string[]) => MakeStrict,
): ModelDefinition['replica'] {
  // All replicas of a block get the same arguments, so the strict copies are made for the first alone.
  let block: { given: Tally; parameters: Values; tally: Tally } | undefined;
  return (parameters, random, given, context) => {
    if (block?.given !== given) {
      const tally = Object.freeze(strictTally(Object.keys(given))(given));
      block = { given, parameters: Object.freeze(strictPoint(parameters)), tally };
      refuseAsNumber(random);
    }
    const returned: unknown = definition.replica?.(block.parameters, random, block.tally, context);
    if (returned instanceof Promise) {
      returned.catch(() => undefined);
      throw new ModelMistake('replica cannot be async');
    }
    if (typeof returned === 'object') throw new ModelMistake(RETURNS_RESULTS);
  };
}

export const RETURNS_RESULTS: string =
  'replica must write into its tally, as in tally.x[0] += 1, and not return its results';

/** Makes it an error to use `random` as a number, since `random < p` would silently be false. */
function refuseAsNumber(random: Random): void {
  random.valueOf = (): never => {
    throw new ModelMistake('random is a function: write random(), with its brackets');
  };
}
