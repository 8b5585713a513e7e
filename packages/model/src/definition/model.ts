// A model as the framework uses it: what its author gave to `defineModel` (its definition), with
// every default filled in.
import type {
  ModelDefinition,
  ModelMembers,
  TransitionColumns,
  TransitionDefinition,
} from '../contract.js';
import { crossing, peak, steepestFall } from '../critical/features.js';
import type { Method } from '../critical/method.js';
import { methodForFeature } from '../critical/narrow-window.js';
import type { Fittable } from '../fit/fittable.js';
import { keepFromTally, keptShapeOfTally } from '../kept/from-tally.js';
import type { KeptBlock } from '../kept/kept-block.js';
import { mapValues } from '../map-values.js';
import type { ModelIdentity } from '../run/identity.js';
import { runReplicas } from '../run/replicas.js';
import type { Column, Columns, Rows, Tables } from '../tables/rows.js';
import { encodeMeasurements } from '../tally/tally.js';
import { defaultObserving } from './observing.js';
import {
  type Analysis,
  type AnalysisDefinitions,
  completeParameter,
  type Group,
  type Parameter,
  type Values,
} from './parameter.js';

const REPLICAS_PER_BLOCK: number = 64;
const DEFAULT_REPLICAS: number = 1024;
const HEADLINE_COLUMNS: number = 4;

type Members = ModelMembers<Values, Partial<Analysis>>;
type WithDefault =
  | 'version'
  | 'summary'
  | 'starter'
  | 'defaultReplicas'
  | 'replicasPerBlock'
  | 'tallyShape'
  | 'keptShape'
  | 'simulate';
type WithShortForm = 'tables' | 'transition' | 'estimate' | 'analyse';

/** A model with every default filled in, and every short form written out. */
export interface Model
  extends Omit<Members, WithDefault | WithShortForm>, Required<Pick<Members, WithDefault>>, Origin {
  readonly parameters: Readonly<Record<string, Parameter>>;
  readonly analysis: Readonly<Record<string, Parameter | Group>>;
  readonly tables: Readonly<Record<string, Readonly<Record<string, Column>>>>;
  readonly transition?: Transition;
  /** The model has a transition once its campaign names a `control` parameter. */
  readonly takesControl?: boolean;
  /** What the key `fit` needs. If anything is observed, the computations include a `fitComputation`. */
  readonly fittable?: Fittable;
  readonly withDefaultObserving?: ModelIdentity['withDefaultObserving'];
  estimate(...given: Parameters<NonNullable<Members['estimate']>>): Tables;
  analyse?(...given: Parameters<NonNullable<Members['analyse']>>): Tables;
}

export interface Transition extends TransitionColumns {
  readonly methods: readonly Method[];
}

/** Where a model that is not built in came from. */
export interface Origin extends Pick<ModelIdentity, 'sha256' | 'blocksHash'> {
  readonly module?: UserModule;
}

/** A user's own model: where it lies on this machine, and its code as a thread runs it. */
export interface UserModule {
  readonly path: string;
  readonly code: string;
  readonly sha256: string;
  /** The path is that of a program's description, and the code is that description as JSON. */
  readonly isProgram?: boolean;
  /** The files of a program whose change makes its blocks void. */
  readonly hashedFiles?: readonly string[];
}

/** A definition with any types of parameters. */
export type AnyDefinition = ModelMembers<never, never> &
  Pick<ModelDefinition, 'parameters'> & { readonly analysis?: AnalysisDefinitions };

/** Turns a definition, as its author wrote it, into the model that the framework uses. */
export function completeModel(given: AnyDefinition, origin: Origin = {}): Model {
  const definition = given as unknown as Members;
  const { isDeterministic, transition } = definition;
  const tables = mapValues(definition.tables, (columns) =>
    mapValues(columns, (column): Column =>
      typeof column === 'string' ? { description: column } : column,
    ),
  );
  const isExact = isDeterministic ? (): boolean => true : definition.isExact?.bind(definition);
  const [estimate, analyse] = [
    definition.estimate?.bind(definition),
    definition.analyse?.bind(definition),
  ];
  const parameters = mapValues(given.parameters, completeParameter);
  const simulate = definition.simulate?.bind(definition);
  const declarations = {
    tables,
    parameters,
    runsOneByOne: !simulate,
  };
  const model: Model = {
    ...definition,
    ...origin,
    version: definition.version ?? 1,
    summary: definition.summary ?? 'A model of your own',
    starter: definition.starter ?? {},
    defaultReplicas: isDeterministic ? 1 : (definition.defaultReplicas ?? DEFAULT_REPLICAS),
    parameters,
    withDefaultObserving: defaultObserving(parameters, definition.complete?.bind(definition)),
    analysis: mapValues(given.analysis ?? {}, (key, name) =>
      key.type === 'group' ? key : completeParameter(key, name),
    ),
    tables,
    transition: transition && completeTransition(transition, Object.keys(tables.points)),
    isExact,
    isLongRun: definition.stretches ? (): boolean => true : definition.isLongRun?.bind(definition),
    replicasPerBlock: (point) =>
      isExact?.(point) ? 1 : (definition.replicasPerBlock?.(point) ?? REPLICAS_PER_BLOCK),
    tallyShape:
      definition.tallyShape?.bind(definition) ?? (() => mapValues(tables.points, () => 1)),
    keptShape:
      definition.keptShape?.bind(definition) ??
      ((point) => keptShapeOfTally(model.tallyShape(point), declarations)),
    simulate: !simulate
      ? (blocks, _, context) => blocks.map((block) => runReplicas(model, block, context))
      : definition.keptShape
        ? simulate
        : keepingFromTallies(simulate),
    estimate: estimate
      ? (...all) => asTables(estimate(...all))
      : (mean, _, __, once) => ({ points: { ...mean, ...once } }),
    analyse: analyse && ((...all) => asTables(analyse(...all))),
  };
  return model;
}

/** Makes a `simulate` that keeps replicas from the arrays in which it returns each one's values. */
function keepingFromTallies(simulate: Model['simulate']): Model['simulate'] {
  return (blocks, substrate, context) => {
    const tallies = simulate(blocks, substrate, context);
    blocks.forEach(({ kept }, i) => {
      if (!kept) return;
      const tally = encodeMeasurements(tallies[i]);
      for (let replica = 0; keepFromTally(kept as KeptBlock, replica, tally, replica);) replica++;
    });
    return tallies;
  };
}

function completeTransition(
  transition: TransitionDefinition,
  columns: readonly string[],
): Transition {
  if ('methods' in transition) return transition;
  const [name, feature] =
    'crossing' in transition
      ? ['crossing', crossing(transition.crossing, transition.level, transition.way)]
      : 'peak' in transition
        ? ['peak', peak(transition.peak)]
        : ['steepest-fall', steepestFall(transition.steepestFall)];
  const {
    control,
    theory,
    flag,
    roughCurve,
    method = name,
    headline = columns.slice(0, HEADLINE_COLUMNS),
  } = transition;
  return {
    control,
    theory,
    flag,
    methods: [methodForFeature(method, feature, headline, roughCurve)],
  };
}

/** Makes a column of one row from each plain number. Most tables have none, and are not copied. */
function asTables(tables: Readonly<Record<string, Columns>>): Tables {
  for (const table in tables)
    for (const name in tables[table])
      if (typeof tables[table][name] !== 'object') return mapValues(tables, asRows);
  return tables as Tables;
}

function asRows(columns: Columns): Rows {
  return mapValues(columns, (values) => (typeof values === 'object' ? values : [values]));
}
