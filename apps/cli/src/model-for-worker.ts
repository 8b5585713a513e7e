// Decides which model of the user's a worker loads. Loading a module runs its code, and a program is
// any command at all, while an access file is written by a coordinator and may come with a folder that
// somebody else has shared.
import { realpathSync, statSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { isDescriptionPath } from '@episweep/campaign';
import { EpisweepError, quote, shellWord } from '@episweep/model';

/** `given` is the path after `--model`, and `named` that in the access file. */
export function modelForWorker(
  given: string | undefined,
  named: string | undefined,
  accessPath: string,
): string | undefined {
  if (given !== undefined || named === undefined) return given;
  if (!isDescriptionPath(named) && isOwnModule(named, accessPath)) return named;
  const path = /\p{Cc}/u.test(named) ? quote(named) : shellWord(named);
  throw new EpisweepError(
    'input',
    `the campaign needs a model that is not built in, and a worker runs that only if you name it. If you trust the file, add: --model ${path}`,
  );
}

/** Whether this user owns both files, and the module cannot have come with the access file's folder. */
function isOwnModule(path: string, accessPath: string): boolean {
  try {
    const isOwn = (file: string): boolean => statSync(file).uid === (process.getuid?.() ?? 0);
    const isOutside = /^\.\.[\\/]/.test(relative(realpathSync(dirname(accessPath)), path));
    return realpathSync(path) === path && isOutside && isOwn(path) && isOwn(accessPath);
  } catch {
    return false;
  }
}
