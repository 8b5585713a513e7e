// The model `metapopulation`: each node of a lattice or a network holds a well-mixed population with a
// definition's stocks and flows, and every individual moves to a neighbour at the rate d.
import {
  checkedColumns,
  DEFINITION_SCHEMA,
  dependsOnTime,
  EPIDEMICS,
  hashOfSystem,
  outcomeNames,
  parametersOf,
  recordTimes,
  rowCount,
} from '@episweep/language';
import {
  type Column,
  completeModel,
  type Cost,
  type Family,
  type Figure,
  type Model,
  type ModelMembers,
  type Parameter,
  type Tally,
} from '@episweep/model';
import {
  checkSpace,
  DIFFUSION,
  DIFFUSION_RATE,
  roughSizeOfSpace,
  SPACE_PARAMETERS,
  spaceIn,
  spaceSubstrate,
} from '@episweep/space';
import { SECONDS_TO_SET_UP } from '../cost.js';
import { withWorkspace } from '../engine/workspace.js';
import { columnsOf, keptShapeOfRun, outcomeColumns } from '../outbreak/columns.js';
import { replicasFor } from '../outbreak/reach.js';
import { checkRowCount } from '../rules/checks.js';
import { COURSE_SETTINGS } from '../settings.js';
import { findSizeConflict, findStartConflict, individualsAt } from './checks.js';
import { memoryBytes } from './nodes.js';
import { Patch, type Point } from './patch.js';
import { simulateBlock, tallyShapeOf } from './simulate.js';

const ABOUT = {
  name: 'metapopulation',
  version: 1,
  summary: 'Stocks and flows in each node of a lattice or a network, whose individuals move',
};

const SETTINGS: Readonly<Record<string, Parameter>> = {
  ...SPACE_PARAMETERS,
  diffusion: DIFFUSION,
  d: { ...DIFFUSION_RATE, description: 'Rate at which each individual moves to a neighbour' },
  seeds: {
    type: 'integer',
    description: 'Seeded nodes, chosen at random for each replica',
    default: 20,
    min: 0,
    max: 1e8,
  },
  duration: COURSE_SETTINGS.duration,
  record_every: {
    ...COURSE_SETTINGS.record_every,
    description: 'Time between the rows of series, and 0 for none',
    optional: false,
    default: 1,
  },
};

/** For forecasts: an individual takes a flow at about this rate. */
const USUAL_FLOW_RATE: number = 0.05;
const SECONDS_PER_EVENT: number = 50e-9;
const SECONDS_PER_VALUE: number = 1e-8;

/** An event costs a tenth of what a node that is reached costs `contagion`, whose sizes of blocks are used. */
const EVENTS_PER_REACHED_NODE: number = 10;

export const metapopulation: Family = {
  ...ABOUT,
  presets: EPIDEMICS,
  settings: Object.keys(SETTINGS),
  schema: DEFINITION_SCHEMA,
  define: (entry, given) => modelOf(new Patch(entry, given, Object.keys(SETTINGS))),
};

function modelOf(patch: Patch): Model {
  const { system, names } = patch;
  const id = hashOfSystem(system);
  const parameters = parametersOf(system, SETTINGS);
  const tableOf = (columns: readonly [string, Column][]): Record<string, Column> =>
    checkedColumns(system, columns, Object.keys(parameters));
  const recorded = [...names, ...system.definition.variables.keys()];
  const means = names.map((name) => `mean_${name}`);
  const points = tableOf(outcomeColumns(outcomeNames(system), names.length));
  const replicasPerBlock = (point: Point): number =>
    replicasFor(eventsOf(patch, point) / EVENTS_PER_REACHED_NODE);
  const isLongRun = (point: Point): boolean => replicasPerBlock(point) === 1;

  const members: ModelMembers<Point, never> = {
    ...ABOUT,
    starter: { nodes: [50], exponent: [2.75], sample: [0, 1], d: [0.001, 0.01], seeds: [1] },
    defaultReplicas: 256,
    tables: {
      points,
      series: tableOf([
        ['t', { description: 'Time', exact: 'real' }],
        ...recorded.map((name): [string, Column] => [name, { description: name }]),
      ]),
      degrees: tableOf([
        ['k', { description: 'Degree', exact: 'integer' }],
        ['count', { description: 'Nodes of that degree', exact: 'integer' }],
        ...means.map((name, i): [string, Column] => [
          name,
          { description: `Mean of ${names[i]} in one such node, at the end` },
        ]),
      ]),
    },
    substrate: spaceSubstrate,
    check(point) {
      const { nodes, ends } = roughSizeOfSpace(point);
      return (
        checkSpace(point) ??
        findStartConflict(patch, point) ??
        (point.network === 'file' ? undefined : findSizeConflict(patch, point, nodes, ends)) ??
        checkRowCount(point, recorded.length + 1)
      );
    },
    replicasPerBlock,
    isLongRun,
    tallyShape: (point) => tallyShapeOf(patch, point),
    keptShape: (point) => keptShapeOfRun(system, outcomeNames(system), recorded, rowCount(point)),
    cost: (point) => costOf(patch, point, replicasPerBlock(point)),
    simulate(blocks, _, context) {
      const space = spaceIn(context, blocks[0].parameters);
      return withWorkspace(space, `${ABOUT.name} ${id}`, (workspace) =>
        blocks.map((block) => {
          const replicas = replicasPerBlock(block.parameters);
          const checkpoint = isLongRun(block.parameters) ? context.checkpoint : undefined;
          return simulateBlock({ patch, space, workspace, replicas, checkpoint }, block);
        }),
      );
    },
    estimate({ series, outcome, byDegree }, point, _, once) {
      const { k, count } = once as Tally;
      const t = recordTimes(point);
      const perNode = byDegree.map((sum, i) => sum / count[i % k.length]);
      return {
        points: columnsOf(Object.keys(points), outcome, 1),
        ...(t.length > 0 && { series: { t, ...columnsOf(recorded, series, t.length) } }),
        degrees: { k, count, ...columnsOf(means, perNode, k.length) },
      };
    },
    figures: () => figuresOf(names, recorded, means, Object.keys(points)),
  };
  return completeModel({ ...members, parameters }, { sha256: id });
}

/** A guess at the events of one replica. It decides the size of a block, so a change to it needs a new version. */
function eventsOf(patch: Patch, point: Point): number {
  const { nodes } = roughSizeOfSpace(point);
  const each = point.d * point.duration + Math.max(2, USUAL_FLOW_RATE * point.duration);
  return nodes + each * individualsAt(patch, point, nodes);
}

function costOf(patch: Patch, point: Point, replicas: number): Cost {
  const { nodes, ends } = roughSizeOfSpace(point);
  const { system } = patch;
  const values = rowCount(point) * (system.stocks.length + system.variables.length);
  const seconds = (dependsOnTime(system) ? 2 : 1) * SECONDS_PER_EVENT * eventsOf(patch, point);
  return {
    seconds: SECONDS_TO_SET_UP + replicas * (seconds + SECONDS_PER_VALUE * values),
    bytes: memoryBytes(patch.formulas, nodes, ends) + 24 * values,
  };
}

function figuresOf(
  stocks: readonly string[],
  recorded: readonly string[],
  means: readonly string[],
  outcomes: readonly string[],
): Figure[] {
  const course = { kind: 'curves', table: 'series', x: 't' } as const;
  const lastFirst = [...new Set([`final_${stocks.at(-1)}`, ...outcomes])];
  return [
    { ...course, title: 'Time course', y: stocks, together: true },
    {
      ...course,
      title: 'One quantity at a time',
      y: [...new Set([stocks[1] ?? stocks[0], ...recorded])],
    },
    {
      kind: 'curves',
      title: 'By degree, at the end',
      table: 'degrees',
      x: 'k',
      y: means,
      together: true,
      log: 'xy',
      style: 'dots',
    },
    { kind: 'curves', title: 'Outcomes', table: 'points', y: lastFirst },
    { kind: 'map', title: 'Outcomes over two parameters', table: 'points', value: lastFirst },
  ];
}
