// Finds the files of this installation of episweep.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// Every file of the bundle lies directly in dist/, so these relative paths hold whichever file this
// code ends up in.

/** The module that each thread loads. */
export const THREAD_FILE: string = new URL('thread.js', import.meta.url).href;

/** The script of a process that runs a campaign for the library's `run`. */
export const RUN_CHILD_FILE: string = fileURLToPath(new URL('run-child.js', import.meta.url));

/** The command that starts this very installation, whatever is on another shell's PATH. */
export const EPISWEEP_COMMAND: readonly string[] = [
  process.execPath,
  fileURLToPath(new URL('episweep.js', import.meta.url)),
];

/** The bundled script of one of the two HTML pages. */
export function pageScript(page: 'report' | 'explore'): string {
  return readFileSync(new URL(`${page}.page.js`, import.meta.url), 'utf8');
}

/** A hash of the models and of the code that makes estimates. Builds of one version may differ in it. */
export function softwareHash(): string {
  return createHash('sha256')
    .update(readFileSync(new URL(THREAD_FILE)))
    .digest('hex');
}

export function softwareVersion(): string {
  const text = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
