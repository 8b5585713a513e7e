// Quotes the end of a job's log in a message.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { type JobName, logPath } from './paths.js';

const LINES_SHOWN: number = 8;
const BYTES_READ: number = 4096;

/** A line break and the log's last lines, to follow a sentence. Empty if there is no log. */
export function logEnding(dir: string, name: JobName): string {
  const path = logPath(dir, name);
  // A model may print anything, and the terminal must not take it for commands.
  const text = lastBytes(path).replace(/[^\P{Cc}\n\t]/gu, '');
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const quoted = lines.slice(-LINES_SHOWN).map((line) => `\n  ${line}`);
  return quoted.length > 0 ? `\n${path} ends:${quoted.join('')}` : '';
}

function lastBytes(path: string): string {
  try {
    const file = openSync(path, 'r');
    try {
      const bytes = Buffer.alloc(BYTES_READ);
      const start = Math.max(0, fstatSync(file).size - BYTES_READ);
      return bytes.toString('utf8', 0, readSync(file, bytes, 0, BYTES_READ, start));
    } finally {
      closeSync(file);
    }
  } catch {
    return '';
  }
}
