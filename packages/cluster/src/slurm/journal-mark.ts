// Tells whether a campaign has moved on, from its journal's files and without reading them.
import { closeSync, fstatSync, openSync, readdirSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { digest } from '@episweep/model';
import { journalDirOf } from '@episweep/store';

/** Drafts, and the files that a coordinator writes whether or not anything gets done. */
const NO_WORK: RegExp = /^(\.|lock-|progress\.json$|campaign\.json$|inputs$)/;

/** A text that changes when blocks, snapshots or estimates are saved, and not by a mere restart. */
export function journalMarkOf(dir: string): string {
  return digest(marksIn(journalDirOf(dir)).join('\n'));
}

function marksIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => !NO_WORK.test(name))
    .sort()
    .flatMap((name) => {
      const stats = freshStats(join(folder, name));
      // A snapshot replaces one of the same size, which shows in the time of their folder.
      if (name === 'snapshots') return [`${name} ${stats?.mtimeMs}`];
      if (stats?.isDirectory()) return marksIn(join(folder, name));
      return stats?.size ? [`${name} ${stats.size}`] : [];
    });
}

/** Opens the file, because that is what makes NFS ask the server. Undefined if it has just gone. */
function freshStats(path: string): Stats | undefined {
  try {
    const file = openSync(path, 'r');
    try {
      return fstatSync(file);
    } finally {
      closeSync(file);
    }
  } catch {
    return undefined;
  }
}
