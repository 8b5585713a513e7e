import { EpisweepError, quote, suggest } from '@episweep/model';
import { inspectFolder, type Manifest } from '@episweep/store';

const TABLE_REQUIREMENTS: ReadonlyMap<string, string> = new Map([
  ['critical', 'It needs a search, or three or more values of the control parameter.'],
  ['scaling', 'It needs "scaling" under "analysis".'],
]);

/** What a folder's tables hold. Throws if it has none yet. */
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

/** A table's name, which may have been given with its file's ending. */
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
