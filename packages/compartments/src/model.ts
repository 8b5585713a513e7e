// The model `compartments`: a definition's stocks and flows in one well-mixed population. A stock
// is a compartment, such as S or I, and a flow moves individuals between stocks.
import {
  bind,
  checkedColumns,
  DEFINITION_SCHEMA,
  dependsOnTime,
  EPIDEMICS,
  hashOfSystem,
  keptShapeOf,
  outcomeNames,
  parametersOf,
  readDefinition,
  rowCount,
  type System,
} from '@episweep/language';
import {
  type Column,
  completeModel,
  type Cost,
  type Family,
  FIT,
  fitComputation,
  type Model,
  type ModelMembers,
} from '@episweep/model';
import { Analyses } from './analysis/analyses.js';
import type { Requests } from './analysis/requests.js';
import { exactReal, pointColumns, recordedNames } from './columns.js';
import { checkEvents } from './events/checks.js';
import { figuresOf } from './figures.js';
import { fittableOf, parameterFormulas } from './fit/fittable.js';
import { type Observation, readObservation, splitObserve, withObserve } from './fit/observe.js';
import { GROWTH_LAWS } from './growth-laws.js';
import { differencesOf } from './solvers/differences.js';
import {
  checkSettings,
  completeSettings,
  isDiscrete,
  isRandom,
  type Point,
  readsClocksAsTime,
  SETTINGS,
} from './solvers/settings.js';
import { type Solver, solversOf } from './solvers/solver.js';
import { replicasPerBlock, rowsOf, simulateBlock, tallyShapeOf } from './tally.js';
import { withClocksAsTime } from './timing/clocks.js';
import { instantTestRefusal, hasTestOfInstant } from './timing/instants.js';
import { BEFORE_EVENTS, RATES_AT_START, warningsOf } from './warnings.js';

const ABOUT = {
  name: 'compartments',
  version: 3,
  summary: 'Stocks and flows of your own or from a preset, as equations or as random events',
};

/** About as many steps as `stiff` takes for a smooth course, however long. */
const STIFF_STEPS: number = 1000;

export const compartments: Family = {
  ...ABOUT,
  presets: { ...EPIDEMICS, ...GROWTH_LAWS },
  settings: Object.keys(SETTINGS),
  canFit: true,
  schema: withObserve(DEFINITION_SCHEMA),
  define(entry, given) {
    const [own, observe] = splitObserve(entry);
    const definition = readDefinition(own, { events: true });
    const observation = observe && readObservation(observe, definition, given);
    const extras = observation && parameterFormulas(observation);
    return modelOf(
      bind(definition, { given, settings: Object.keys(SETTINGS), extras }),
      observation,
    );
  },
};

function modelOf(system: System, observation: Observation | undefined): Model {
  const solver = solversOf(system);
  const analyses = new Analyses(system, solver, (point) => costOf(system, solver, point));
  const fittable = fittableOf(system, observation, (point) => costOf(system, solver, point));
  const parameters = parametersOf(system, SETTINGS);
  const names = recordedNames(system);
  const parameterNames = Object.keys(parameters);
  const points = checkedColumns(system, pointColumns(system), parameterNames);
  const recorded = names.map((name): [string, Column] => [name, { description: name }]);
  const columns = Object.keys(points);
  const withClocks = withClocksAsTime(system);
  const [hasInstants, hasInstantsOfClock] = [system, withClocks].map(hasTestOfInstant);
  const hasDifferences = differencesOf(withClocks).length > 0;
  const hasEvents = system.events.length > 0;
  const hasInfection = system.definition.flows.some(({ infection }) => infection);
  const members: ModelMembers<Point, Requests> = {
    ...ABOUT,
    defaultReplicas: 256,
    tables: {
      points,
      series: checkedColumns(system, [['t', exactReal('Time')], ...recorded], parameterNames),
      ...analyses.tables,
    },
    complete: completeSettings,
    isExact: (point) => !isRandom(point),
    check: (point, requests) =>
      checkSettings(point, names.length) ??
      ((readsClocksAsTime(point) ? hasInstantsOfClock : hasInstants) && !isDiscrete(point)
        ? { key: 'solver', cause: instantTestRefusal(point.solver) }
        : undefined) ??
      checkCounts(system, solver, point) ??
      (hasEvents ? checkEvents(solver(point).equations, point) : undefined) ??
      analyses.check(point, requests),
    replicasPerBlock,
    tallyShape: (point) => tallyShapeOf(system, point),
    keptShape: (point) => keptShapeOf(system, outcomeNames(system), names, rowCount(point)),
    cost: (point) => costOf(system, solver, point),
    simulate: (blocks) => blocks.map((block) => simulateBlock(solver(block.parameters), block)),
    estimate: (mean, point, _, once) => rowsOf(columns, names, mean, once, point),
    computations: {
      ...analyses.computations,
      ...(observation && { [FIT]: fitComputation(fittable) }),
    },
    analyse: (mean, point, requests, once, resamples) =>
      analyses.rows(mean, once, resamples, point, requests),
    warnings: (estimates, point, requests, tables = {}) => [
      ...warningsOf(estimates, point, { hasDifferences, hasEvents }),
      ...(hasEvents ? solver(point).eventWarnings(point) : []),
      ...analyses.warnings(tables, point, requests),
    ],
    notes: hasInfection
      ? [
          ...(dependsOnTime(withClocks) ? [RATES_AT_START] : []),
          ...(hasEvents ? [BEFORE_EVENTS] : []),
        ]
      : [],
    figures: (requests) => figuresOf(system, requests),
  };
  const model = completeModel(
    { ...members, parameters, analysis: analyses.keys },
    { sha256: hashOfSystem(system) },
  );
  return { ...model, fittable };
}

/** The random solvers count individuals, so a stock cannot start at a small fraction of one. */
function checkCounts(
  { definition }: System,
  solver: (point: Point) => Solver,
  point: Point,
): { key: string; cause: string } | undefined {
  if (!isRandom(point)) return undefined;
  const { equations } = solver(point);
  const { switches } = equations;
  equations.reset(point);
  const stock = equations.stocks.findIndex(
    (count, i) => count !== 0 && count < 0.5 && !switches[i],
  );
  if (stock < 0) return undefined;
  const name = [...definition.stocks.keys()][stock];
  return {
    key: 'solver',
    cause: `${point.solver} counts individuals, but ${name} starts at ${equations.stocks[stock]}`,
  };
}

/**
 * A rough forecast of one block's cost. `secondsEach` is the time for one step or one event, in seconds.
 */
function costOf(system: System, solver: (point: Point) => Solver, point: Point): Cost {
  const operations = system.calculation.instructions.length;
  const steps =
    point.duration / point.dt + (point.solver === 'stiff' ? STIFF_STEPS + rowCount(point) : 0);
  const secondsEach =
    { map: 0.3, rk4: 1.2, rk45: 40, stiff: 200, agents: 20, gillespie: 2 }[point.solver] *
    1e-9 *
    operations;
  let events = 0;
  if (point.solver === 'gillespie') {
    const { equations } = solver(point);
    equations.reset(point);
    const population = equations.stocks.reduce((sum, stock) => sum + stock, 0);
    events = Math.min(1e9, population * Math.max(2, point.duration / 100)) || 0;
  }
  const values = rowCount(point) * (system.stocks.length + system.variables.length);
  return {
    seconds: 5e-5 + replicasPerBlock(point) * (secondsEach * (steps + events) + 2e-8 * values),
    bytes: 16 * values,
  };
}
