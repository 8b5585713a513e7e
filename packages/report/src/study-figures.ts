// The figures of a design, which samples parameters from ranges, and of a precision study, which
// gives each point replicas until its error meets a tolerance.
import type { CampaignSpec, DesignSpec, Outline } from '@episweep/campaign';
import type { TableSource, TableValue } from '@episweep/model';
import { resultColumns } from './choose-figures.js';
import { packTable } from './pack-table.js';
import type { PageData, PageTable, StudyFigure } from './page-data.js';

/** More dots add nothing to a scatter plot. With many parameters, the page's size sets the limit. */
const [MOST_DOTS, MOST_COORDINATES] = [10_000, 200_000];

/** A sample is named by its first few values, with few digits. */
const [MOST_IN_LABEL, LABEL_DIGITS] = [4, 4];

type Tables = ReadonlyMap<string, { source: TableSource; rows: number }>;

/** The outline without the sampled parameters among the swept ones, since they form no grid. */
export function withoutSampled(outline: Outline, { design }: CampaignSpec): Outline {
  const swept = outline.swept.filter((name) => !Object.hasOwn(design?.ranges ?? {}, name));
  return { ...outline, swept };
}

/** Adds the figures of a campaign's design and precision to a page, if it has those. */
export async function withStudyFigures(
  page: PageData,
  { outline, campaign }: { outline: Outline; campaign: CampaignSpec },
  tables: Tables,
): Promise<PageData> {
  const { design } = campaign;
  const precision = Reflect.get(campaign, 'precision') as
    { of: string; tolerance: number | string } | undefined;
  const [figures, pageTables]: [StudyFigure[], PageTable[]] = [[], []];
  /** Each figure gets a table of its own, which keeps the sampled parameters apart. */
  const add = async (figure: StudyFigure, parameters: readonly string[]): Promise<void> => {
    const { table, title, y } = figure;
    const stored = tables.get(table);
    if (!stored) return;
    const packed = await packTable(stored.source, {
      table,
      rows: stored.rows,
      parameters,
      figures: [{ kind: 'curves', title, table, y }],
      mostGroups: Math.min(MOST_DOTS, Math.floor(MOST_COORDINATES / (outline.swept.length || 1))),
    });
    figures.push({ ...figure, table: title });
    pageTables.push({ ...packed, table: title });
  };

  if (design) {
    const y = ['of', 'parameter', 'first', 'total', 'dropped'];
    await add({ kind: 'indices', title: "Sobol's indices", table: 'indices', y }, outline.swept);
    const { control = '', swept } = outline;
    const listed = [
      ...new Set([campaign.parameters, ...(campaign.cases ?? [])].flatMap(Object.keys)),
    ];
    const scatter = (table: string, title: string, first: readonly string[]): StudyFigure => {
      const numbers = resultColumns(tables.get(table)?.source.columns ?? [], outline)
        .filter(({ name, type }) => type !== 'text' && name !== 'replicas')
        .map(({ name }) => name);
      return {
        kind: 'scatter',
        title,
        table,
        y: [...new Set([...first, ...numbers])],
        ranges: design.ranges,
        listed,
      };
    };
    await add(
      scatter('critical', `Critical ${control} over the design`, [control]),
      swept.filter((name) => name !== control),
    );
    // The points that a search went through are no sample of anything.
    if (!('search' in campaign)) {
      const first = [...(design.indices ?? []), ...(precision ? [precision.of] : [])];
      await add(scatter('points', 'Results over the design', first), swept);
    }
  }
  if (precision) {
    const { of, tolerance } = precision;
    const y = [of, 'replicas', 'converged'];
    await add(
      { kind: 'precision', title: 'Precision', table: 'points', y, tolerance },
      outline.swept,
    );
  }
  const others =
    Object.keys(design?.ranges ?? {}).length > 1 && design ? withSamplesAsOne(page, design) : page;
  return {
    ...others,
    figures: design ? [...figures, ...others.figures] : [...others.figures, ...figures],
    pageTables: [...others.pageTables, ...pageTables],
  };
}

/**
 * Puts one key in place of the sampled parameters, so that a figure such as a time course has one menu
 * of samples, and can compare several. A figure that needs a sampled parameter as an axis is dropped.
 */
function withSamplesAsOne(page: PageData, { ranges }: DesignSpec): PageData {
  const isSampled = (name: unknown): boolean => Object.hasOwn(ranges, String(name));
  const names = Object.keys(ranges);
  const name = [
    ...names.slice(0, MOST_IN_LABEL),
    ...(names.length > MOST_IN_LABEL ? ['…'] : []),
  ].join(', ');
  const [labels, uses] = [new Map<string, string>(), new Map<string, number>()];
  const labelOf = (values: readonly TableValue[]): string => {
    const known = labels.get(values.join());
    if (known !== undefined) return known;
    const short = values
      .slice(0, MOST_IN_LABEL)
      .map((value) =>
        Number.isInteger(value ?? 0)
          ? (value ?? '-')
          : Number(Number(value).toPrecision(LABEL_DIGITS)),
      )
      .join(', ');
    const use = (uses.get(short) ?? 0) + 1;
    const label = use > 1 ? `${short} (${use})` : short;
    uses.set(short, use);
    labels.set(values.join(), label);
    return label;
  };
  const pageTables = page.pageTables.map((pageTable) => {
    const sampled = pageTable.keys.filter((key) => isSampled(key.name));
    if (sampled.length === 0) return pageTable;
    const values = sampled[0].values.map((_, group) =>
      labelOf(sampled.map((key) => key.values[group])),
    );
    const listed = pageTable.keys.filter((key) => !isSampled(key.name));
    return {
      ...pageTable,
      keys: [...listed, { name, description: 'A sample of the design', values }],
    };
  });
  return {
    ...page,
    figures: page.figures.filter(
      (figure) =>
        !('x' in figure && isSampled(figure.x)) && !(figure.kind === 'map' && isSampled(figure.y)),
    ),
    pageTables,
    swept: [name, ...page.swept.filter((other) => !isSampled(other))],
  };
}
