import { readFileSync } from 'node:fs';

// The bundle is one flat folder, dist/, whichever of its files this code ends up in.

export const THREAD_FILE: string = new URL('thread.js', import.meta.url).href;

export function softwareVersion(): string {
  const text = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
