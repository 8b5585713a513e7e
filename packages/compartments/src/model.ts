import {
  bind,
  DEFINITION_SCHEMA,
  EPIDEMICS,
  GROWTH_LAWS,
  hashOf,
  parametersOf,
  readDefinition,
  type System,
  tableOf,
} from '@episweep/language';
import {
  type Column,
  completeModel,
  type Cost,
  type Family,
  type Figure,
  type Model,
  type ModelMembers,
} from '@episweep/model';
import { Analyses, real, type Requests } from './analysis/analyses.js';
import {
  courseRows,
  courseShape,
  pointColumns,
  recordedNames,
  replicasPerBlock,
  simulateBlock,
} from './course.js';
import {
  checkSettings,
  completeSettings,
  isDiscrete,
  isRandom,
  type Point,
  rowCount,
  SETTINGS,
} from './solvers/settings.js';
import { Solver } from './solvers/solver.js';
import { instantsCause, testsInstants } from './timing/shapes.js';
import { warningsOf } from './warnings.js';

const ABOUT = {
  name: 'compartments',
  version: 2,
  summary: 'Stocks and flows of your own or from a preset, as equations or as random events',
};

export const compartments: Family = {
  ...ABOUT,
  presets: { ...EPIDEMICS, ...GROWTH_LAWS },
  settings: Object.keys(SETTINGS),
  schema: DEFINITION_SCHEMA,
  define: (entry, given) =>
    modelOf(bind(readDefinition(entry), { given, settings: Object.keys(SETTINGS) })),
};

function modelOf(system: System): Model {
  let compiled: Solver | undefined;
  const solver = (): Solver => (compiled ??= new Solver(system));
  const analyses = new Analyses(system, solver, (point) => costOf(system, solver, point));
  const parameters = parametersOf(system, SETTINGS);
  const names = recordedNames(system);
  const taken = Object.keys(parameters);
  const points = tableOf(system, pointColumns(system), taken);
  const recorded = names.map((name): [string, Column] => [name, { description: name }]);
  const columns = Object.keys(points);
  const hasInstants = testsInstants(system);
  const members: ModelMembers<Point, Requests> = {
    ...ABOUT,
    defaultReplicas: 256,
    tables: {
      points,
      series: tableOf(system, [['t', real('Time')], ...recorded], taken),
      ...analyses.tables,
    },
    complete: completeSettings,
    isExact: (point) => !isRandom(point),
    check: (point, requests) =>
      checkSettings(point, names.length) ??
      (hasInstants && !isDiscrete(point)
        ? { key: 'solver', cause: instantsCause(point.solver) }
        : undefined) ??
      checkCounts(system, solver, point) ??
      analyses.check(point, requests),
    replicasPerBlock,
    tallyShape: (point) => courseShape(system, point),
    cost: (point) => costOf(system, solver, point),
    simulate: (blocks) => blocks.map((block) => simulateBlock(solver(), block)),
    estimate: (mean, point) => courseRows(columns, names, mean, point),
    computations: analyses.computations,
    analyse: (mean, point, requests, once, resamples) =>
      analyses.rows(mean, once, resamples, point, requests),
    warnings: (estimates, point, requests, tables = {}) => [
      ...warningsOf(estimates, point),
      ...analyses.warnings(tables, point, requests),
    ],
    figures: (requests) => figuresOf(system, requests),
  };
  return completeModel(
    { ...members, parameters, analysis: analyses.keys },
    { sha256: hashOf(system) },
  );
}

/** The random solvers count individuals, so a stock cannot start at a small fraction of one. */
function checkCounts(
  { definition }: System,
  solver: () => Solver,
  point: Point,
): { key: string; cause: string } | undefined {
  if (!isRandom(point)) return undefined;
  const { equations } = solver();
  equations.reset(point);
  const stock = equations.stocks.findIndex((count) => count !== 0 && count < 0.5);
  if (stock < 0) return undefined;
  const name = [...definition.stocks.keys()][stock];
  return {
    key: 'solver',
    cause: `${point.solver} counts individuals, but ${name} starts at ${equations.stocks[stock]}`,
  };
}

function costOf(system: System, solver: () => Solver, point: Point): Cost {
  const operations = system.tape.steps.length;
  const steps = point.duration / point.dt;
  const each =
    { map: 0.3, rk4: 1.2, rk45: 40, agents: 20, gillespie: 2 }[point.solver] * 1e-9 * operations;
  let events = 0;
  if (point.solver === 'gillespie') {
    const { equations } = solver();
    equations.reset(point);
    const population = equations.stocks.reduce((sum, stock) => sum + stock, 0);
    events = Math.min(1e9, population * Math.max(2, point.duration / 100)) || 0;
  }
  const values = rowCount(point) * (system.stocks.length + system.variables.length);
  return {
    seconds: 5e-5 + replicasPerBlock(point) * (each * (steps + events) + 2e-8 * values),
    bytes: 16 * values,
  };
}

function figuresOf(system: System, { peaks, attractor, equilibrium }: Requests): Figure[] {
  const { stocks, variables, flows } = system.definition;
  const names = [...stocks.keys()];
  const infected = stocks.has('I')
    ? 'I'
    : names[flows.find(({ infection }) => infection)?.to ?? names.length - 1];
  const outcomes = [
    ...new Set([
      `peak_${infected}`,
      `final_${infected}`,
      ...pointColumns(system).flatMap(([name, { exact }]) => (exact === 'boolean' ? [] : [name])),
    ]),
  ];
  const course = { kind: 'curves', table: 'series', x: 't' } as const;
  const marks = { table: 'peaks', x: 't', y: 'value' };
  const figures: (Figure | false | undefined)[] = [
    attractor && {
      kind: 'curves',
      title: `Bifurcation diagram of ${attractor.of}`,
      table: 'attractor',
      y: ['value'],
      style: 'dots',
    },
    attractor && {
      kind: 'curves',
      title: 'Lyapunov exponent',

      table: 'attractor',
      y: ['lyapunov'],
    },
    peaks && recordedNames(system).includes(peaks.of)
      ? { ...course, title: `Peaks of ${peaks.of}`, y: [peaks.of], marks }
      : peaks && {
          kind: 'curves',
          title: `Peaks of ${peaks.of}`,
          table: 'peaks',
          x: 't',
          y: ['value', 'interval'],
        },
    equilibrium && {
      kind: 'curves',
      title: 'Equilibria',
      caption: 'The table equilibrium says which are stable.',
      table: 'equilibrium',
      y: [infected, ...names.filter((name) => name !== infected), 'growth_rate'],
      style: 'dots',
    },
    names.length > 1 && { ...course, title: 'Time course', y: names, together: true },
    {
      ...course,
      title: names.length > 1 ? 'One quantity at a time' : 'Time course',
      y: [infected, ...names.filter((name) => name !== infected), ...variables.keys()],
    },
    names.length > 1 &&
      names[0] !== infected && {
        ...course,
        title: 'Phase portrait',
        x: names[0],
        y: [infected, ...names.slice(1).filter((name) => name !== infected), ...variables.keys()],
        style: 'path',
      },
    { kind: 'curves', title: 'Outcomes', table: 'points', y: outcomes },
    { kind: 'map', title: 'Outcomes over two parameters', table: 'points', value: outcomes },
  ];
  return figures.filter((figure) => !!figure);
}
