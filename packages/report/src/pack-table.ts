// Reduces a result table to what a report's figures need, so that the page stays small.
import { columnOfParameter } from '@episweep/campaign';
import { type TableValue, errorColumn, type Slice, type TableSource } from '@episweep/model';
import {
  sortedDistinct,
  evenlySpaced,
  type PageFigure,
  type PageColumn,
  type PageTable,
} from './page-data.js';

/**
 * The most numbers that a page takes from one table. Compressed, they come to about 2 MB, or 3 MB
 * for a field in space.
 */
const MOST_NUMBERS: number = 600_000;
const MOST_FIELD_NUMBERS: number = 1_500_000;

/** Whole points are left out rather than thinning a curve below this many rows. */
const LEAST_ROWS: number = 100;

export interface PackPlan {
  readonly table: string;
  readonly rows: number;
  /** The parameters that tell the table's points apart. The rows of one point are a group. */
  readonly parameters: readonly string[];
  /** The figures that are drawn from the table. */
  readonly figures: readonly PageFigure[];
  /** The most groups to keep, where the figures can use fewer than would fit. */
  readonly mostGroups?: number;
}

/**
 * Reads a table of any length into a `PageTable` of bounded size. A first pass reads only the
 * parameters, to find the groups.
 */
export async function packTable(
  source: TableSource,
  { table, rows, parameters, figures, mostGroups = Infinity }: PackPlan,
): Promise<PageTable> {
  const indexed = source.columns.map((column, index) => ({ ...column, index }));
  const parameterIn = new Map(parameters.map((name) => [columnOfParameter(name, indexed), name]));
  const { keys, starts } = await findGroups(
    source,
    indexed
      .filter(({ name }) => parameterIn.has(name))
      .map((column) => ({ ...column, name: parameterIn.get(column.name) ?? column.name })),
  );
  const wanted = new Set(figures.flatMap(namesIn).flatMap((name) => [name, errorColumn(name)]));
  const columns = await nonEmptyColumns(
    source,
    indexed.filter(
      ({ name }) => !parameterIn.has(name) && (figures.length === 0 || wanted.has(name)),
    ),
  );

  const groups = starts.length - 1;
  const spatialMap = figures.find((figure) => figure.kind === 'map' && rows > groups);
  const axisNames =
    spatialMap?.kind === 'map'
      ? [spatialMap.x, spatialMap.y, spatialMap.frame]
      : figures.map(({ x }) => x);
  const numbersPerRow = Math.max(
    1,
    columns.filter(({ name }) => !spatialMap || !axisNames.includes(name)).length,
  );
  const mostRows = (spatialMap ? MOST_FIELD_NUMBERS : MOST_NUMBERS) / numbersPerRow;
  const leastRows = Math.min(rows / groups, spatialMap ? mostRows : LEAST_ROWS);
  const kept = thinGroups(
    keys,
    groups,
    Math.max(1, Math.min(mostGroups, Math.floor(mostRows / leastRows))),
  );
  const keptRows = kept.reduce((sum, group) => sum + starts[group + 1] - starts[group], 0);
  const rowsEach = keptRows > mostRows ? Math.floor(mostRows / kept.length) : Infinity;
  const isLog = figures.some((figure) => figure.kind === 'curves' && figure.log?.includes('x'));

  const axisColumns =
    spatialMap?.kind === 'map'
      ? [spatialMap.x, spatialMap.y].map((axis) => indexed.findIndex(({ name }) => name === axis))
      : undefined;
  // Significant digits to keep. Integers and positions on an axis stay distinct; errors and colours
  // need few; and a large table gets fewer than a small one.
  const digits = columns.map(({ name, type }) =>
    type === 'integer' || axisNames.includes(name)
      ? 12
      : name.endsWith('_se')
        ? 3
        : spatialMap
          ? 3
          : keptRows * numbersPerRow > 1e5
            ? 5
            : 9,
  );
  const values = columns.map((): TableValue[] => []);
  const newStarts = [0];
  const rowFilterFor = (group: number): RowFilter => {
    const length = starts[group + 1] - starts[group];
    if (!(length > rowsEach)) return () => true;
    return axisColumns
      ? spacedSiteFilter(axisColumns, Math.ceil(Math.sqrt(length / rowsEach)))
      : spacedRowFilter(length, rowsEach, isLog);
  };
  let [offset, next, count] = [0, 0, 0];
  let keepsRow = rowFilterFor(kept[0]);
  // The loops over rows stand apart, since V8 is slow to optimise a long asynchronous function.
  const takeRows = (slice: Slice, start: number, end: number): void => {
    for (let row = Math.max(0, start); row < Math.min(end, slice.length); row++) {
      if (!keepsRow(row - start, (column) => slice.valueAt(row, column))) continue;
      for (let i = 0; i < columns.length; i++)
        values[i].push(rounded(slice.valueAt(row, columns[i].index), digits[i]));
      count++;
    }
  };
  for await (const slice of source.slices()) {
    for (
      ;
      next < kept.length && starts[kept[next]] < offset + slice.length;
      keepsRow = rowFilterFor(kept[++next])
    ) {
      const [start, end] = [starts[kept[next]] - offset, starts[kept[next] + 1] - offset];
      takeRows(slice, start, end);
      if (end > slice.length) break;
      newStarts.push(count);
    }
    offset += slice.length;
  }

  const withCommas = (number: number): string => number.toLocaleString('en-US');
  const omissions = [
    ...(kept.length < groups ? [`${withCommas(kept.length)} of ${withCommas(groups)} points`] : []),
    ...(count < keptRows ? [`${withCommas(count)} of ${withCommas(rows)} rows`] : []),
  ];
  return {
    table,
    keys: keys.map((key) => ({ ...key, values: kept.map((group) => key.values[group]) })),
    starts: newStarts,
    columns: columns.map(({ name, description }, i) => ({ name, description, values: values[i] })),
    note:
      omissions.length > 0
        ? `This page holds ${omissions.join(', and ')}; ${table}.arrow has all.`
        : undefined,
  };
}

type IndexedColumn = TableSource['columns'][number] & { readonly index: number };

/** Says whether to keep a row, given its index in its group and its values. */
type RowFilter = (row: number, valueAt: (column: number) => TableValue) => boolean;

function namesIn(figure: PageFigure): string[] {
  const names =
    figure.kind === 'map'
      ? [figure.y, figure.frame, ...figure.value]
      : [...figure.y, ...(figure.beside ?? []), figure.fit?.exponent];
  return [figure.x, ...names].filter((name) => name !== undefined);
}

async function findGroups(
  source: TableSource,
  parameters: readonly IndexedColumn[],
): Promise<{ keys: PageColumn[]; starts: number[] }> {
  const values = parameters.map((): TableValue[] => []);
  const starts: number[] = [];
  let offset = 0;
  const addGroups = (slice: Slice): void => {
    for (let row = 0; row < slice.length; row++) {
      let same = 0;
      while (
        same < parameters.length &&
        slice.valueAt(row, parameters[same].index) === values[same][starts.length - 1]
      )
        same++;
      if (same === parameters.length && starts.length > 0) continue;
      starts.push(offset + row);
      parameters.forEach(({ index }, i) => values[i].push(slice.valueAt(row, index)));
    }
    offset += slice.length;
  };
  for await (const slice of source.slices()) addGroups(slice);
  const keys = parameters.map(({ name, description }, i) => ({
    name,
    description,
    values: values[i],
  }));
  return {
    keys: keys.filter((key) => key.values.some((value) => value !== key.values[0])),
    starts: [...starts, offset],
  };
}

/** Leaves out the columns that are null throughout, as the errors of an exact run are. */
async function nonEmptyColumns(
  source: TableSource,
  columns: readonly IndexedColumn[],
): Promise<IndexedColumn[]> {
  let empty = columns;
  for await (const slice of source.slices()) {
    empty = empty.filter(({ index }) => {
      for (let row = 0; row < slice.length; row++)
        if (slice.valueAt(row, index) !== null) return false;
      return true;
    });
    if (empty.length === 0) break;
  }
  return columns.filter((column) => !empty.includes(column));
}

/** Drops values of the parameter that has the most, so that what is left is still a grid. */
function thinGroups(keys: readonly PageColumn[], groups: number, most: number): number[] {
  let kept = Array.from({ length: groups }, (_, group) => group);
  while (kept.length > most) {
    const lists = keys.map(({ values }) => sortedDistinct(kept.map((group) => values[group])));
    const longest = lists.reduce(
      (best, list, i) => (list.length > lists[best].length ? i : best),
      0,
    );
    // Each pass drops between a tenth and a half of that parameter's values.
    const share = Math.min(0.9, Math.max(0.5, most / kept.length));
    const staying = new Set(
      evenlySpaced(lists[longest], Math.max(1, Math.floor(share * lists[longest].length))),
    );
    kept = kept.filter((group) => staying.has(keys[longest].values[group]));
  }
  return kept;
}

function spacedRowFilter(length: number, most: number, isLog: boolean): RowFilter {
  const rows = new Set([0]);
  for (let i = 0; i < most; i++) {
    const share = i / Math.max(1, most - 1);
    rows.add(Math.round(isLog ? Math.exp(share * Math.log(length - 1)) : share * (length - 1)));
  }
  return (row) => rows.has(row);
}

function spacedSiteFilter(axes: readonly number[], stride: number): RowFilter {
  const ranks = axes.map(() => new Map<TableValue, number>());
  return (_, valueAt) =>
    axes
      .map((axis, i) => {
        if (!ranks[i].has(valueAt(axis))) ranks[i].set(valueAt(axis), ranks[i].size);
        return ranks[i].get(valueAt(axis)) ?? 0;
      })
      .every((rank) => rank % stride === 0);
}

/** The powers of ten that a double holds exactly. */
const TENS: readonly number[] = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

function rounded(value: TableValue, digits: number): TableValue {
  if (typeof value !== 'number' || Number.isInteger(value)) return value;
  const scale = TENS[digits - 1 - Math.floor(Math.log10(Math.abs(value)))];
  return scale ? Math.round(value * scale) / scale : Number(value.toPrecision(digits));
}
