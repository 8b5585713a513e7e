// Decides which figures a report shows.
import { columnOfParameter, type Outline } from '@episweep/campaign';
import { errorColumn, type TableColumn } from '@episweep/model';
import type { PageFigure } from './page-data.js';

export interface Scaling {
  readonly of: string;
  readonly over: string;
  readonly form: string;
}

/** A table's own columns, without parameters and errors. */
export function resultColumns(
  columns: readonly TableColumn[],
  { parameters }: Outline,
): TableColumn[] {
  const errors = new Set(columns.map(({ name }) => errorColumn(name)));
  const given = parameters.map((name) => columnOfParameter(name, columns));
  return columns.filter(({ name }) => !given.includes(name) && !errors.has(name));
}

/**
 * Returns the figures of the critical values and their scaling, then the model's own figures, and
 * then a default figure for each table that the model does not draw.
 */
export function chooseFigures(
  outline: Outline,
  tables: ReadonlyMap<string, readonly TableColumn[]>,
  scaling: Scaling | undefined,
  isSearch: boolean,
): PageFigure[] {
  const { control = '', headline, theories, swept } = outline;
  const isNumber = ({ type }: TableColumn): boolean => type === 'real' || type === 'integer';
  const numbersIn = (table: string): string[] =>
    resultColumns(tables.get(table) ?? [], outline)
      .filter((column) => isNumber(column) && column.name !== 'replicas')
      .map(({ name }) => name);
  const axes = (tables.get('points') ?? []).filter(
    (column) => swept.includes(column.name) && isNumber(column),
  );
  const axesBesideControl = axes.filter(({ name }) => name !== control);
  const withNamesFirst = (names: readonly string[], all: string[]): string[] => [
    ...new Set([...names.filter((name) => all.includes(name)), ...all]),
  ];
  const figures: PageFigure[] = [];

  const critical = [
    control,
    ...withNamesFirst(headline, numbersIn('critical')).filter((name) => !theories.includes(name)),
  ];
  if (axesBesideControl.length > 0)
    figures.push({
      kind: 'curves',
      title: outline.answerTitle ?? `Critical ${control}`,
      table: 'critical',
      y: critical,
      beside: theories,
    });
  if (axesBesideControl.length > 1)
    figures.push({
      kind: 'map',
      title: outline.answerTitle ? `${outline.answerTitle}, as a map` : 'Critical surface',
      table: 'critical',
      value: critical,
    });
  if (scaling) {
    const table = isSearch || !numbersIn('points').includes(scaling.of) ? 'critical' : 'points';
    const log = scaling.form === 'limit' ? 'x' : scaling.form === 'exponential' ? 'y' : 'xy';
    figures.push({
      kind: 'curves',
      title: `Scaling of ${scaling.of} with ${scaling.over}`,
      table,
      x: scaling.over,
      y: [scaling.of],
      log,
      isScalingFit: true,
    });
    const others = tables
      .get('scaling')
      ?.filter(({ name }) => axes.some((axis) => axis.name === name));
    if (scaling.form === 'exponential' && others?.length)
      figures.push({
        kind: 'curves',
        title: 'The fitted exponential',
        table: 'scaling',
        y: ['scale', 'exponent', 'prefactor'],
      });
  }
  figures.push(...outline.figures);

  const drawnTables = outline.figures.flatMap((figure) => [
    figure.table,
    figure.kind === 'curves' && figure.marks?.table,
  ]);
  const points = withNamesFirst(headline, numbersIn('points'));
  if (!drawnTables.includes('points') && points.length > 0 && (axes.length > 0 || isSearch))
    figures.push({
      kind: 'curves',
      title: 'Results against a parameter',
      table: 'points',
      y: points,
    });
  const isMapped =
    tables.has('critical') ||
    outline.figures.some(({ kind, table }) => kind === 'map' && table === 'points');
  if (axes.length > 1 && points.length > 0 && !isMapped)
    figures.push({
      kind: 'map',
      title: 'Results over two parameters',
      table: 'points',
      value: points,
    });
  for (const [table, columns] of tables) {
    const [x, ...y] = numbersIn(table);
    const isCurve = y.length > 0 && resultColumns(columns, outline).every(isNumber);
    if (isCurve && ![...drawnTables, 'points', 'critical', 'scaling'].includes(table))
      figures.push({
        kind: 'curves',
        title: x === 't' ? 'Time course' : `The table ${table}`,
        table,
        x,
        y,
      });
  }
  return figures.filter(({ table }) => tables.has(table));
}
