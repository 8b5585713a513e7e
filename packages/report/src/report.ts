// Builds report.html from a result folder's manifest and tables.
import { gzipSync } from 'node:zlib';
import {
  type CampaignSpec,
  columnOfParameter,
  type Input,
  type KeptExample,
  type Outline,
} from '@episweep/campaign';
import { formatTableValue, type Model, type TableSource } from '@episweep/model';
import { chooseFigures, resultColumns, type Scaling } from './choose-figures.js';
import { fitIn, isDrawnFitTable, withFitFigures, withoutFree } from './fit-figures.js';
import { html, type Markup, page } from './html.js';
import { firstRows, htmlTable, MOST_LISTED_ROWS } from './html-table.js';
import { isKeptTable, keptFigures } from './kept-figures.js';
import { packTable } from './pack-table.js';
import { pictureTable } from './pictures.js';
import type { PageData, PageFigure, PageTable } from './page-data.js';
import { withoutSampled, withStudyFigures } from './study-figures.js';

export interface ReportInput {
  readonly manifest: {
    readonly software: { readonly version: string; readonly node: string };
    readonly model: { readonly name: string; readonly version: number; readonly sha256?: string };
    readonly campaign: CampaignSpec;
    readonly inputs: readonly Input[];
    readonly outline: Outline;
    readonly complete: boolean;
    readonly points: number;
    readonly replicas: number;
    readonly cpu_seconds: number;
    readonly tables: Readonly<Record<string, { readonly rows: number; readonly sha256: string }>>;
    readonly warnings: readonly string[];
    readonly notes?: readonly string[];
    readonly kept_example?: KeptExample;
  };
  /** The name of the result folder. */
  readonly name: string;
  readonly campaignText: string;
  readonly open: (table: string) => Promise<TableSource>;
  readonly picture?: Model['picture'];
  /** How far the campaign is, if it has not ended. */
  readonly unfinished?: string;
  readonly script: string;
}

type Tables = Map<string, { source: TableSource; rows: number }>;

/**
 * Returns the page, with the main results, the warnings, the figures, and how to run the campaign
 * again.
 */
export async function reportPage(input: ReportInput): Promise<string> {
  const { manifest, unfinished } = input;
  const { model, outline, warnings } = manifest;
  const tables: Tables = new Map();
  const kept: Tables = new Map();
  try {
    for (const [name, { rows }] of Object.entries(manifest.tables))
      if (rows > 0)
        (isKeptTable(name, outline) ? kept : tables).set(name, {
          source: await input.open(name),
          rows,
        });
    const notice = unfinished
      ? `This campaign is unfinished: ${unfinished}. What follows rests on those.`
      : !manifest.complete &&
        'Some points kept failing, so these results lack some or all of their replicas.';
    const body = html`<h1>${input.name}</h1>
      <p><b>${model.name}</b>: ${outline.summary}.</p>
      ${notice && html`<p class="notice">${notice}</p>`} ${await resultsSection(manifest, tables)}
      ${
        warnings.length > 0 &&
        html`<h2>Warnings</h2>
          <ul class="warnings">
            ${warnings.map((line) => html`<li>${line}</li>`)}
          </ul>`
      }
      <section id="figures"><noscript>The figures need JavaScript.</noscript></section>
      ${provenanceSection(input)}`;
    const data = gzipSync(JSON.stringify(await pageData(input, tables, kept)), {
      level: 3,
    }).toString('base64');
    return page({ title: `${input.name}: ${model.name}`, body, data, script: input.script });
  } finally {
    for (const { source } of [...tables.values(), ...kept.values()]) await source.close();
  }
}

async function resultsSection(
  { outline, campaign, points, replicas, notes = [] }: ReportInput['manifest'],
  tables: Tables,
): Promise<Markup> {
  const { swept, control = '', headline, parameters } = outline;
  const answer = fitIn(campaign) ? 'fit' : 'critical';
  const main = tables.has(answer) ? answer : 'points';
  const parts: Markup[] = [];
  for (const [name, { source, rows }] of [...tables].sort(
    ([a], [b]) => Number(b === main) - Number(a === main),
  )) {
    const results = resultColumns(
      source.columns,
      name === 'points' ? outline : withoutFree(outline, campaign),
    ).filter((column) => column.name !== 'replicas' || replicas > points);
    const isShortTextTable =
      rows <= MOST_LISTED_ROWS && name !== 'points' && results.some(({ type }) => type === 'text');
    if (name !== main && name !== 'scaling' && !isShortTextTable) continue;
    if (isDrawnFitTable(name, campaign)) continue;
    const shown =
      name === 'critical'
        ? [control, ...headline, 'replicas', 'method', 'status']
        : results.map((column) => column.name);
    const sweptColumns = swept.map((parameter) => columnOfParameter(parameter, source.columns));
    parts.push(
      html`${name !== main && html`<h3>${name}</h3>`}${await htmlTable(source, [...sweptColumns.filter((other) => !shown.includes(other)), ...shown], rows)}`,
    );
  }
  const mainTable = tables.get(main);
  const [first] = mainTable ? await firstRows(mainTable.source, 1) : [];
  const isGiven = (name: string): boolean =>
    [campaign.parameters, ...(campaign.cases ?? [])].some((grid) => Object.hasOwn(grid, name));
  const fixed = parameters
    .filter(
      (name) =>
        isGiven(name) &&
        !swept.includes(name) &&
        (main === 'points' || name !== control) &&
        (first?.get(name) ?? null) !== null,
    )
    .map((name) => `${name} = ${formatTableValue(first.get(name))}`);
  return html`<h2>
      ${main === 'critical' ? (outline.answerTitle ?? `Critical ${control}`) : 'Results'}
    </h2>
    ${[...(outline.notes ?? []), ...notes].map((note) => html`<p class="notice">${note}</p>`)}
    <p class="aside">${fixed.length > 0 && `At ${fixed.join(', ')}.`}</p>
    ${parts}
    ${replicas > points && html`<p class="aside">Brackets hold the standard error of the last digits, and bars and bands show one standard error unless a legend says otherwise.</p>`}`;
}

async function pageData(
  { manifest, picture }: ReportInput,
  tables: Tables,
  kept: Tables,
): Promise<PageData> {
  const { campaign } = manifest;
  const outline = withoutFree(manifest.outline, campaign);
  const answerTable = tables.get('critical') ?? tables.get('points');
  const drawn =
    picture && answerTable && (await pictureTable(picture, answerTable.source, outline));
  if (drawn) tables.set('picture', drawn);
  const columns = new Map(Array.from(tables, ([name, { source }]) => [name, source.columns]));
  const critical = tables.get('critical')?.source;
  const hasCriticalValue = critical && (await hasValueIn(critical, outline.control));
  const scaling = tables.has('scaling')
    ? (campaign.analysis.scaling as unknown as Scaling)
    : undefined;
  const isSearch = tables.has('critical') && !outline.swept.includes(outline.control ?? '');
  const figures = chooseFigures(
    withoutSampled(outline, campaign),
    columns,
    scaling,
    isSearch,
  ).filter(({ table }) => table !== 'critical' || hasCriticalValue);

  const pageTables: PageTable[] = [];
  for (const [table, { source, rows }] of tables) {
    const figuresOfTable = figures.filter(
      (figure) =>
        figure.table === table || (table === 'points' && figure.kind === 'curves' && figure.fit),
    );
    const isMarked = (figure: PageFigure): boolean =>
      figure.kind === 'curves' && figure.marks?.table === table;
    const needsAllColumns = table === 'scaling' || figures.some(isMarked);
    if (figuresOfTable.length === 0 && !needsAllColumns) continue;
    // Where each curve is one value of another parameter, the control parameter runs along it.
    const isControlAnAxis = figures.some(
      (figure) => 'by' in figure && (figure.table === table || isMarked(figure)),
    );
    const parameters =
      table === 'picture'
        ? [...outline.swept, outline.control ?? '']
        : table === 'critical' || isControlAnAxis
          ? outline.swept.filter((name) => name !== outline.control)
          : outline.parameters;
    const compared = figuresOfTable.flatMap((figure) => ('by' in figure && figure.by) || []);
    pageTables.push(
      await packTable(source, {
        table,
        rows,
        parameters: [...parameters, ...compared],
        figures: needsAllColumns ? [] : figuresOfTable,
      }),
    );
  }
  const ofReplicas = await keptFigures(kept, outline, manifest.kept_example);
  pageTables.push(...ofReplicas.pageTables);
  const page = {
    figures: [...figures, ...ofReplicas.figures],
    pageTables,
    control: outline.control,
    swept: outline.swept,
  };
  return withStudyFigures(
    await withFitFigures(page, manifest, tables),
    { outline, campaign },
    tables,
  );
}

function provenanceSection({ manifest, campaignText, unfinished }: ReportInput): Markup {
  const { software, model, inputs, tables } = manifest;
  const withCommas = (count: number): string => count.toLocaleString('en-US');
  const facts = [
    ['software', `episweep ${software.version}, on Node ${software.node}`],
    [
      'model',
      `${model.name}, version ${model.version}${model.sha256 ? `, SHA-256 ${model.sha256}` : ''}`,
    ],
    [
      'work',
      `points: ${withCommas(manifest.points)}; replicas: ${withCommas(manifest.replicas)}; CPU seconds: ${withCommas(manifest.cpu_seconds)}`,
    ],
    ...inputs.map(({ name, sha256 }) => [name, `SHA-256 as read: ${sha256}`]),
    ...Object.entries(unfinished ? {} : tables).map(([name, { sha256 }]) => [
      `${name}.arrow`,
      `SHA-256 ${sha256}`,
    ]),
  ];
  return html`<h2>To reproduce this</h2>
    <p>
      Save this as <code>campaign.yaml</code>, and run <code>episweep run campaign.yaml</code>. The
      tables will have the same bytes.
    </p>
    <pre id="campaign">${campaignText}</pre>
    <div class="scroll">
      <table class="aside">
        <tbody>
          ${facts.map(
            ([name, fact]) =>
              html`<tr>
                <th>${name}</th>
                <td>${fact}</td>
              </tr>`,
          )}
        </tbody>
      </table>
    </div>`;
}

async function hasValueIn(source: TableSource, name: string | undefined): Promise<boolean> {
  const column = source.columns.findIndex((candidate) => candidate.name === name);
  for await (const slice of column < 0 ? [] : source.slices())
    for (let row = 0; row < slice.length; row++)
      if (slice.valueAt(row, column) !== null) return true;
  return false;
}
