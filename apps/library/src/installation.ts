import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// The bundle is one flat folder, dist/, whichever of its files this code ends up in.

export const THREAD_FILE: string = new URL('thread.js', import.meta.url).href;

/** The words that start this very installation, whatever is on another shell's PATH. */
export const EPISWEEP_COMMAND: readonly string[] = [
  process.execPath,
  fileURLToPath(new URL('episweep.js', import.meta.url)),
];

/** The code that runs in a page. */
export function pageScript(page: 'report' | 'explore'): string {
  return readFileSync(new URL(`${page}.page.js`, import.meta.url), 'utf8');
}

export function softwareVersion(): string {
  const text = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
