// Writes to the terminal: results go to standard output, and everything else to standard error.
import { once } from 'node:events';
import type { Campaign } from '@episweep/campaign';
import type { Logger } from '@episweep/library/open-study';

/** With `--json`, each message is a line of JSON. */
let isJson: boolean = false;

export function useJson(): void {
  isJson = true;
}

/** Writes results, and waits if the reader is slower than we are. */
export async function print(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

export function printLines(lines: readonly string[]): Promise<void> {
  return print(`${lines.join('\n')}\n`);
}

export function printAsJson(result: object): Promise<void> {
  return printLines([JSON.stringify(result)]);
}

/** Writes a line of JSON that is no part of the results. */
export function tellEvent(type: string, fields: object): void {
  process.stderr.write(`${JSON.stringify({ type, ...fields })}\n`);
}

/** A message as it is written to standard error. */
export function messageLine(type: 'info' | 'note' | 'warning' | 'error', message: string): string {
  if (isJson) return `${JSON.stringify({ type, message })}\n`;
  return type === 'info' ? `${message}\n` : `${type}: ${message}\n`;
}

/** Writes a message that is no part of the results. */
export function tell(line: string): void {
  process.stderr.write(messageLine('info', line));
}

/** Writes something that the user must know about a result, although nothing went wrong. */
export function note(message: string): void {
  process.stderr.write(messageLine('note', message));
}

export function warn(message: string): void {
  process.stderr.write(messageLine('warning', message));
}

/** Leaves out the warnings that were told when the campaign was read. */
export function warnOfResults({ remarks }: Campaign, warnings: readonly string[]): void {
  warnings.filter((message) => !remarks?.warnings.includes(message)).forEach(warn);
}

/** Where the library's messages go when a command calls it. */
export const terminal: Logger = { tell, warn };

/** Formats rows as lines with left-aligned columns. */
export function aligned(rows: readonly (readonly string[])[], indent: string = ''): string[] {
  const widths = rows[0].map((_, i) =>
    rows.reduce((most, row) => Math.max(most, row[i].length), 0),
  );
  return rows.map((row) =>
    (indent + row.map((value, i) => value.padEnd(widths[i])).join('  ')).trimEnd(),
  );
}

/**
 * Puts the time in UTC before a line, for a log that will be read beside the logs of other
 * machines.
 */
export function stamped(line: string): string {
  return `${new Date().toISOString().slice(0, 19)}Z ${line}`;
}
