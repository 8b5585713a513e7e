import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Campaign, columnOfParameter, sweptNames } from '@episweep/campaign';
import { failedBlockOf, type Outcome } from '@episweep/coordinator';
import { throwFailures } from '@episweep/library/failures';
import { describeValues, formatCount, formatDuration, mapValues } from '@episweep/model';
import { type Manifest, openTable, reportPath, tablePath } from '@episweep/store';
import { analysesOf, kindOf } from '@episweep/study';
import { note, printAsJson, printLines, tell, warn, warnOfResults } from './output.js';
import { printReadable } from './table.js';

/** A longer table would push the warnings and the folder's name off the screen. */
const MOST_ROWS: number = 100;

/**
 * Prints a finished campaign's main table, its warnings and where its files are. Throws if some
 * shards failed on every try.
 */
export async function printOutcome(
  campaign: Campaign,
  dir: string,
  outcome: Outcome,
): Promise<void> {
  const { manifest } = outcome;
  const main = 'critical' in manifest.tables ? 'critical' : 'points';
  const analyses = analysesOf(campaign, kindOf(campaign)).keys();
  const headlines = kindOf(campaign).headlines?.(campaign);
  for (const table of [...(headlines ? Object.keys(headlines) : [main]), ...analyses].filter(
    (name) => name in manifest.tables,
  )) {
    const { rows } = manifest.tables[table];
    if (rows <= MOST_ROWS) await printAnswer(campaign, dir, table);
    else tell(`The ${table} table has ${formatCount(rows)} rows; "episweep show" prints it.`);
  }
  await printLines(['']);
  manifest.outline.notes?.forEach(note);
  manifest.notes?.forEach(note);
  warnOfResults(campaign, manifest.warnings);
  const exists = (file: string): boolean => existsSync(join(dir, file));
  if (['points.csv', 'points.parquet'].some(exists))
    warn(`the exports in ${dir} are from an earlier run; "episweep export" renews them`);
  const files = Object.keys(manifest.tables).map((name) => `${name}.arrow`);
  tell(
    `Wrote ${[...files, ...['report.html'].filter(exists)].join(', ')} to ${dir} (${formatDuration(manifest.cpu_seconds)} of CPU time in all).`,
  );
  throwFailures(outcome, campaign.spec.seed);
}

/** The same for a program to read. The rows are left to `show` and to the tables' files. */
export async function printOutcomeAsJson(
  campaign: Campaign,
  dir: string,
  outcome: Outcome,
): Promise<void> {
  const { manifest, failures } = outcome;
  const { complete, points, replicas, cpu_seconds, warnings, outline } = manifest;
  const report = resolve(reportPath(dir));
  await printAsJson({
    model: campaign.model.name,
    dir: resolve(dir),
    complete,
    points,
    replicas,
    cpu_seconds,
    tables: tablesAsJson(dir, manifest),
    report: existsSync(report) ? report : null,
    notes: [...(outline.notes ?? []), ...(manifest.notes ?? [])],
    warnings,
    failures: failures.map(failedBlockOf),
  });
  warnOfResults(campaign, manifest.warnings);
  throwFailures(outcome, campaign.spec.seed);
}

export function tablesAsJson(dir: string, { tables }: Manifest): object {
  return mapValues(tables, (summary, name) => ({
    path: resolve(tablePath(dir, name)),
    ...summary,
  }));
}

async function printAnswer(campaign: Campaign, dir: string, name: string): Promise<void> {
  const { model, points } = campaign;
  const swept = sweptNames(points);
  const varied = [...swept, ...(kindOf(campaign).chooses?.(campaign) ?? [])];
  const fixed = Object.entries(points[0]).filter(([parameter]) => !varied.includes(parameter));
  const { title, results } = describeAnswer(campaign, name);
  const where = fixed.length > 0 ? `: ${describeValues(Object.fromEntries(fixed))}` : '';
  await printLines([`\n${model.name}, ${title}${where}\n`]);
  const table = await openTable(dir, name);
  const sweptColumns = swept.map((parameter) => columnOfParameter(parameter, table.columns));
  const columns = [...sweptColumns.filter((other) => !results.includes(other)), ...results];
  await printReadable(
    table,
    columns.filter((column) => table.columns.some(({ name }) => name === column)),
  ).finally(() => table.close());
}

function describeAnswer(
  campaign: Campaign,
  table: string,
): { title: string; results: readonly string[] } {
  const { model } = campaign;
  const method = kindOf(campaign).method?.(campaign);
  const analysis = analysesOf(campaign, kindOf(campaign)).get(table);
  const headline = analysis?.headline ?? kindOf(campaign).headlines?.(campaign)[table];
  if (headline) return headline;
  if (table === 'critical' && method && model.transition) {
    return {
      title: method.caveat ? `${method.name} estimates` : `critical points by ${method.name}`,
      results: [model.transition.control, ...method.headline, 'replicas', 'status'],
    };
  }
  const isNoisy = !campaign.points.every((point) => model.isExact?.(point));
  const names = Object.keys(model.tables.points).filter((name) => !name.endsWith('_se'));
  const added = kindOf(campaign).addedColumns?.columns.map(({ name }) => name) ?? [];
  return { title: 'points', results: [...names, ...(isNoisy ? ['replicas'] : []), ...added] };
}
