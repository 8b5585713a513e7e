// Checks that a result folder has the tables that a reader asks for, and says why if it does not.
import { EpisweepError, quote, suggest } from '@episweep/model';
import { inspectFolder, type Manifest } from '@episweep/store';

const TABLE_REQUIREMENTS: ReadonlyMap<string, string> = new Map([
  ['critical', 'It needs a search, or three or more values of the control parameter.'],
  ['scaling', 'It needs "scaling" under "analysis".'],
  ...['collapse', 'crossings', 'collapsed'].map(
    (table) => [table, 'It needs "collapse" under "analysis".'] as const,
  ),
]);

/** Reads the manifest, which describes a folder's tables. Throws if there are no tables yet. */
export async function requireManifest(
  dir: string,
): Promise<{ manifest: Manifest; complete: boolean }> {
  const { manifest, complete } = await inspectFolder(dir);
  if (manifest) return { manifest, complete };
  throw new EpisweepError(
    'failure',
    `${dir} has no tables yet, because its campaign has not finished`,
  );
}

/**
 * Returns the name of a table that the user gave, with or without `.arrow`. Throws if the folder
 * has no such table.
 */
export function requireTable(dir: string, manifest: Manifest, written: string): string {
  const name = written.replace(/\.arrow$/, '');
  const names = Object.keys(manifest.tables);
  if (names.includes(name)) return name;
  const hint = TABLE_REQUIREMENTS.get(name) ?? suggest(name, names);
  throw new EpisweepError('input', `${dir} has no table ${quote(name)}. ${hint}`);
}

export function unfinishedWarning(dir: string): string {
  return `the campaign in ${dir} is unfinished; these rows are from an earlier or partial run`;
}
