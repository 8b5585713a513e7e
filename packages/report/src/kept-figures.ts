// The figures of single replicas: their time courses within the band of their quantiles, and the
// histograms of their outcomes.
import type { KeptExample, Outline } from '@episweep/campaign';
import type { Slice, TableColumn, TableSource, TableValue } from '@episweep/model';
import { packTable } from './pack-table.js';
import { columnNamed, type KeptFigure, type PageTable } from './page-data.js';

/** More single runs than this hide each other. */
const MOST_RUNS: number = 12;

/** A table of at most this many rows is read only once. */
const MOST_HELD_ROWS: number = 1_000_000;

/** With more levels, the bands are drawn for some of them. */
const MOST_BANDS: number = 4;

const KEPT_TABLES: readonly string[] = ['outcomes', 'courses', 'quantiles', 'distribution'];

interface SizedTable {
  readonly source: TableSource;
  readonly rows: number;
}

/** Whether `keep` has written a table. A user's model may have one of its own with such a name. */
export function isKeptTable(name: string, { ownTables }: Outline): boolean {
  return KEPT_TABLES.includes(name) && ownTables?.includes(name) === false;
}

export async function keptFigures(
  tables: ReadonlyMap<string, SizedTable>,
  outline: Outline,
  example?: KeptExample,
): Promise<{ figures: KeptFigure[]; pageTables: PageTable[] }> {
  const pack = (table: string, { source, rows }: SizedTable, key: string): Promise<PageTable> =>
    packTable(source, { table, rows, parameters: [...outline.parameters, key], figures: [] });
  // The quantities that the model's own figures show first are shown first here too.
  const preferred = outline.figures.flatMap((figure) =>
    figure.kind === 'curves' && !figure.together ? figure.y : [],
  );
  const point = example?.point;
  const [figures, pageTables]: [KeptFigure[], PageTable[]] = [[], []];
  const [courses, quantiles, distribution] = ['courses', 'quantiles', 'distribution'].map((name) =>
    tables.get(name),
  );
  if (courses) {
    const { columns } = courses.source;
    const replica = columns.findIndex(({ name }) => name === 'replica');
    const runs = await derived(courses, columns, (slice) => firstRuns(slice, replica));
    pageTables.push(await pack('courses', runs, 'replica'));
    const bands = quantiles && (await bandsOf(quantiles));
    if (bands?.rows) pageTables.push(await pack('quantiles', bands, 'of'));
    const names = columns.slice(replica + 2).map(({ name }) => name);
    const noted = point ? [example.of, example.of.replace(/^(final|peak)_/, '')] : [];
    figures.push({
      kind: 'runs',
      title: 'Single runs',
      table: 'courses',
      names,
      preferred: [...noted, ...preferred],
      point,
    });
  }
  if (distribution) {
    const table = await pack('distribution', distribution, 'of');
    pageTables.push(table);
    const names = [await firstValue(distribution.source, 'of')];
    // What has bins and is no outcome was sampled along a run.
    const outcomes = tables.get('outcomes')?.source.columns.map(({ name }) => name) ?? [];
    const binned = columnNamed(table.keys, 'of')?.values.map(String) ?? names;
    const stationary = binned.find((name) => !outcomes.includes(name));
    figures.push({
      kind: 'bins',
      title: stationary ? 'Quasi-stationary distribution' : 'Distribution',
      table: 'distribution',
      names,
      preferred: [example?.of ?? stationary ?? [], preferred].flat(),
      point,
      stationary,
    });
  }
  return { figures, pageTables };
}

type Slices = ReturnType<TableSource['slices']>;

/** A table that is computed from another as it is read. */
async function derived(
  { source, rows: sourceRows }: SizedTable,
  columns: readonly TableColumn[],
  derive: (slice: Slice) => Slice,
): Promise<SizedTable> {
  async function* read(): AsyncGenerator<Slice> {
    for await (const slice of source.slices()) yield derive(slice);
  }
  const held: Slice[] | undefined = sourceRows <= MOST_HELD_ROWS ? [] : undefined;
  let rows = 0;
  for await (const slice of read()) {
    rows += slice.length;
    held?.push(slice);
  }
  const slices = (): Slices => held ?? read();
  return { rows, source: { columns, slices, close: () => Promise.resolve() } };
}

function firstRuns(slice: Slice, replica: number): Slice {
  const rows: number[] = [];
  for (let row = 0; row < slice.length; row++)
    if (Number(slice.valueAt(row, replica)) < MOST_RUNS) rows.push(row);
  return { length: rows.length, valueAt: (row, column) => slice.valueAt(rows[row], column) };
}

/** The quantiles of the time courses, with one row for each time and a column for each level, named by it. */
async function bandsOf(quantiles: SizedTable): Promise<SizedTable> {
  const { columns } = quantiles.source;
  const [t, level, value, replicas] = ['t', 'level', 'value', 'replicas'].map((wanted) =>
    columns.findIndex(({ name }) => name === wanted),
  );
  const levels = await levelsIn(quantiles.source, level);
  const half = Math.floor(levels.length / 2);
  const stride = Math.ceil(half / MOST_BANDS);
  const shown = levels.filter((_, i) => {
    const depth = Math.min(i, levels.length - 1 - i);
    return depth === half || depth % stride === 0;
  });
  // The levels of one time follow each other, and may lie in two slices.
  let values: TableValue[] = [];
  function pivot(slice: Slice): Slice {
    const rows: { row: number; values: TableValue[] }[] = [];
    for (let row = 0; row < slice.length; row++) {
      if (slice.valueAt(row, t) === null) continue;
      const own = slice.valueAt(row, level) as number;
      if (own === levels[0]) values = [];
      if (shown.includes(own)) values.push(slice.valueAt(row, value));
      if (own !== levels.at(-1)) continue;
      rows.push({ row, values: [slice.valueAt(row, replicas), ...values] });
    }
    const valueAt = (i: number, column: number): TableValue =>
      column <= t ? slice.valueAt(rows[i].row, column) : rows[i].values[column - t - 1];
    return { length: rows.length, valueAt };
  }
  const ofLevels = shown.map((own) => ({ ...columns[value], name: String(own) }));
  return derived(quantiles, [...columns.slice(0, t + 1), columns[replicas], ...ofLevels], pivot);
}

/** The rising levels with which the table begins. */
async function levelsIn(source: TableSource, column: number): Promise<number[]> {
  const levels: number[] = [];
  for await (const slice of source.slices())
    for (let row = 0; row < slice.length; row++) {
      const level = slice.valueAt(row, column) as number;
      if (level <= (levels.at(-1) ?? -1)) return levels;
      levels.push(level);
    }
  return levels;
}

async function firstValue(source: TableSource, name: string): Promise<string> {
  const column = source.columns.findIndex((candidate) => candidate.name === name);
  for await (const slice of source.slices()) return String(slice.valueAt(0, column));
  return '';
}
