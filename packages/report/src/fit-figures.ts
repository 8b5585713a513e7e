// What a report shows of a fit: the data with the fitted curve, the residuals and the profiles.
import type { CampaignSpec, Outline } from '@episweep/campaign';
import type { TableSource } from '@episweep/model';
import { packTable } from './pack-table.js';
import type { FitFigure, PageData } from './page-data.js';

/** The tables of a fit that are drawn, and not listed. */
const DRAWN_TABLES: readonly string[] = ['curves', 'residuals', 'profiles'];

/** With more columns of data or more parameters than this, one figure has a menu of them. */
const MOST_FIGURES: number = 6;

type Tables = Map<string, { source: TableSource; rows: number }>;

interface Fit {
  readonly observe: Readonly<Record<string, string>>;
  readonly free: object;
}

export const fitIn = (campaign: CampaignSpec): Fit | undefined =>
  Reflect.get(campaign, 'fit') as Fit | undefined;

export const isDrawnFitTable = (name: string, campaign: CampaignSpec): boolean =>
  fitIn(campaign) !== undefined && DRAWN_TABLES.includes(name);

/** The outline without the free parameters, whose values are results and tell no points apart. */
export function withoutFree(outline: Outline, campaign: CampaignSpec): Outline {
  const { free = {} } = fitIn(campaign) ?? {};
  return {
    ...outline,
    parameters: outline.parameters.filter((name) => !Object.hasOwn(free, name)),
  };
}

/** Puts the figures of a campaign's fit before the others, if it has one. */
export async function withFitFigures(
  page: PageData,
  { outline, campaign }: { outline: Outline; campaign: CampaignSpec },
  tables: Tables,
): Promise<PageData> {
  const fit = fitIn(campaign);
  if (!fit) return page;
  const pageTables = [];
  for (const [table, { source, rows }] of tables)
    if (DRAWN_TABLES.includes(table))
      pageTables.push(
        await packTable(source, { table, rows, parameters: outline.swept, figures: [] }),
      );
  const profiled = pageTables
    .find(({ table }) => table === 'profiles')
    ?.columns.find(({ name }) => name === 'parameter')?.values;
  const figuresOf = (
    kind: FitFigure['kind'],
    table: string,
    title: string,
    names: readonly string[],
  ): FitFigure[] =>
    names.length > MOST_FIGURES
      ? [{ kind, table, title, names }]
      : names.map((name) => ({ kind, table, title: `${title} of ${name}`, names: [name] }));
  const columns = Object.keys(fit.observe);
  const figures = [
    ...figuresOf('fit', 'curves', 'Fit', columns),
    ...figuresOf('residuals', 'residuals', 'Residuals', columns),
    ...figuresOf('profile', 'profiles', 'Profile', [...new Set(profiled)].map(String)),
  ];
  return {
    ...page,
    figures: [...figures, ...page.figures],
    pageTables: [...page.pageTables, ...pageTables],
  };
}
