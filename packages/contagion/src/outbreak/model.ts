// The model `contagion`: a definition's epidemic on a lattice or a network, from its start to
// `duration`. Each node holds at most one individual, who is in one of the stocks.
import { checkedColumns, outcomeNames, recordTimes, rowCount } from '@episweep/language';
import type { Column, Family, Figure, ModelMembers, Rows, Tally } from '@episweep/model';
import { knownNodesOf, spaceIn } from '@episweep/space';
import { CAPPED_COLUMN, cappedWarnings } from '../capped.js';
import { runCost, SECONDS_TO_SET_UP } from '../cost.js';
import { withWorkspace } from '../engine/workspace.js';
import { CLOSED_PRESETS, familyOf, type Reading } from '../family.js';
import { pictureOf, snapshotsOf } from '../picture.js';
import { checkCourse, checkPoint } from '../rules/checks.js';
import { Rates } from '../rules/rates.js';
import type { Rules } from '../rules/rules.js';
import { Scales } from '../rules/scales.js';
import { completeCourse, COURSE_SETTINGS, type CoursePoint, SETTINGS } from '../settings.js';
import { columnsOf, keptShapeOfRun, outcomeColumns } from './columns.js';
import { hasMeanField, meanField } from './mean-field.js';
import { reachOf, replicasFor } from './reach.js';
import { outbreakTallyShape, simulateOutbreaks } from './simulate.js';
import { scatterSeeds, seedCounts, startFault } from './start.js';

const SECONDS_PER_VALUE: number = 1e-8;

export const contagion: Family = familyOf({
  name: 'contagion',
  summary:
    'Stocks and flows of your own or from a preset, for individuals on a lattice or a network',
  presets: CLOSED_PRESETS,
  settings: { ...SETTINGS, ...COURSE_SETTINGS },
  starter: { nodes: [10_000], exponent: [2.75], sample: [0, 1] },
  takesControl: false,
  members,
});

function members({
  rules,
  id,
  parameters,
}: Reading): Omit<ModelMembers<CoursePoint, unknown>, 'name'> {
  const { system, names } = rules;
  const recorded = [...names, ...rules.recordedVariables.map(([name]) => name)];
  const meanFields = hasMeanField(rules) ? names.map((name) => `mean_field_${name}`) : [];
  const points = checkedColumns(system, pointColumns(rules), Object.keys(parameters));
  const series: [string, Column][] = [
    ['t', { description: 'Time', exact: 'real' }],
    ...recorded.map((name): [string, Column] => [name, { description: name }]),
    ...meanFields.map((name, i): [string, Column] => [
      name,
      { description: `${names[i]} by the mean-field equations`, exact: 'real' },
    ]),
  ];
  const ratesAt = (point: CoursePoint): Rates => new Rates(rules, point, point.duration);
  const replicasPerBlock = (point: CoursePoint): number => {
    const rates = ratesAt(point);
    return replicasFor(reachOf(rates, new Scales(rates)));
  };

  return {
    defaultReplicas: 256,
    tables: { points, series: checkedColumns(system, series, Object.keys(parameters)) },
    complete: completeCourse,
    check(point) {
      const rates = ratesAt(point);
      const conflict = checkPoint(rates, 'duration') ?? checkCourse(point, series.length);
      const cause = conflict ? undefined : startFault(rates, knownNodesOf(point));
      return cause ? { key: 'nodes' in point ? 'nodes' : 'network', cause } : conflict;
    },
    replicasPerBlock,
    tallyShape: (point) => outbreakTallyShape(rules, point),
    keptShape: (point) => keptShapeOfRun(system, outcomeNamesOf(rules), recorded, rowCount(point)),
    cost(point) {
      const rates = ratesAt(point);
      const scales = new Scales(rates);
      const reach = reachOf(rates, scales);
      const returns = reach > 1000 && system.definition.flows.some(({ to }) => to === 0);
      const timeEach = returns ? point.duration / 2 : Math.min(point.duration, scales.infectedTime);
      const { seconds, bytes } = runCost(rates, scales, point.duration, reach * timeEach);
      const values = rowCount(point) * recorded.length;
      return {
        seconds: SECONDS_TO_SET_UP + replicasFor(reach) * (seconds + SECONDS_PER_VALUE * values),
        bytes: bytes + 16 * values,
      };
    },
    simulate(blocks, _, context) {
      const space = spaceIn(context, blocks[0].parameters);
      return withWorkspace(space, id, (workspace) =>
        blocks.map((block) =>
          simulateOutbreaks(rules, block, replicasPerBlock(block.parameters), space, workspace),
        ),
      );
    },
    computations: meanFields.length > 0 ? { meanField: meanField(rules) } : {},
    estimate({ series: course, outcome, capped }, point, _, once): Record<string, Rows> {
      const values = [...outcome, Number(capped[0] > 0)];
      const row = Object.fromEntries(Object.keys(points).map((name, i) => [name, [values[i]]]));
      const t = recordTimes(point);
      if (t.length === 0) return { points: row };
      const solved = (once as Tally | undefined)?.meanField;
      const equations = solved?.length
        ? solved
        : new Float64Array(t.length * names.length).fill(NaN);
      return {
        points: row,
        series: {
          t,
          ...columnsOf(recorded, course, t.length),
          ...columnsOf(meanFields, equations, t.length),
        },
      };
    },
    warnings: cappedWarnings,
    figures: () => figuresOf(rules, recorded, meanFields),
    picture: (point, random) =>
      pictureOf(rules, point, point.duration, random, (population, _, scale) => {
        const counts = seedCounts(ratesAt(point), population.states.length / scale);
        let room = population.states.length;
        const scaled = counts.map(
          (count) => room - (room -= Math.min(room, Math.ceil(count * scale))),
        );
        scatterSeeds(population, scaled, point.dilution);
      }),
  };
}

function outcomeNamesOf({ system, recordedVariables }: Rules): string[] {
  return outcomeNames(
    system,
    recordedVariables.map(([name]) => name),
  );
}

function pointColumns(rules: Rules): [string, Column][] {
  return [...outcomeColumns(outcomeNamesOf(rules), rules.names.length), ['capped', CAPPED_COLUMN]];
}

function figuresOf(
  rules: Rules,
  recorded: readonly string[],
  meanFields: readonly string[],
): Figure[] {
  const { names, infected } = rules;
  const main = names[infected.at(-1) ?? names.length - 1];
  const outcomes = [
    ...new Set([
      `final_${names.at(-1)}`,
      `peak_${main}`,
      ...pointColumns(rules).flatMap(([name, { exact }]) => (exact ? [] : [name])),
    ]),
  ];
  const course = { kind: 'curves', table: 'series', x: 't' } as const;
  return [
    {
      ...course,
      title: 'Time course',
      ...(meanFields.length > 0 && {
        caption:
          'Wide, pale lines are the mean-field equations, which leave out chance and the clustering of infections.',
        beside: meanFields,
      }),
      y: names,
      together: true,
    },
    { ...course, title: 'One quantity at a time', y: [...new Set([main, ...recorded])] },
    { kind: 'curves', title: 'Outcomes', table: 'points', y: outcomes },
    { kind: 'map', title: 'Outcomes over two parameters', table: 'points', value: outcomes },
    snapshotsOf(rules),
  ];
}
