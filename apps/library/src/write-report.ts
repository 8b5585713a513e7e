// Writes a result folder's report.html.
import { basename, resolve } from 'node:path';
import { campaignText } from '@episweep/campaign';
import type { Model } from '@episweep/model';
import { reportPage } from '@episweep/report';
import { type Manifest, openTable, reportPath, writeWhole } from '@episweep/store';
import { pageScript } from './installation.js';
import { withNotes } from './notes.js';

export interface ReportSource {
  /** Where the tables are. */
  readonly dir: string;
  readonly manifest: Manifest;
  /** The model is needed only to draw pictures of single replicas. */
  readonly model?: Model;
  /** How far an unfinished campaign is. */
  readonly unfinished?: string;
}

/** Writes the report into the folder `out`, and returns its path. */
export async function writeReport(
  out: string,
  { dir, manifest, model, unfinished }: ReportSource,
): Promise<string> {
  const path = reportPath(out);
  const html = await reportPage({
    manifest: await withNotes(out, manifest),
    name: basename(resolve(out)),
    campaignText: campaignText(manifest.campaign),
    open: (table) => openTable(dir, table),
    picture: model?.picture?.bind(model),
    unfinished,
    script: pageScript('report'),
  });
  writeWhole(path, html);
  return path;
}
