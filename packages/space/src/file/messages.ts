// Parts of the messages that say how a network file was read.
import { quote } from '@episweep/model';
import { Lines } from './lines.js';

const [SHOWN_LINES, SHOWN_FIELDS] = [4, 8];

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  '\t': 'tabs',
  ';': 'semicolons',
  ',': 'commas',
  '|': 'bars',
  ' ': 'spaces',
};

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export function splitBy(delimiter: string): string {
  return `split by ${DELIMITER_NAMES[delimiter]}`;
}

/** The end of a refusal: the file's first lines as they were understood, under their columns' numbers. */
export function firstLines(text: Uint8Array, delimiter: string): string {
  const rows: string[][] = [];
  for (const lines = new Lines(text, delimiter); rows.length < SHOWN_LINES && lines.nextRow();) {
    const more = lines.width > SHOWN_FIELDS ? ['...'] : [];
    rows.push([`line ${lines.number}`, ...lines.fields(SHOWN_FIELDS).map(quote), ...more]);
  }
  const columns = Math.min(SHOWN_FIELDS + 1, Math.max(...rows.map((row) => row.length)));
  rows.unshift(Array.from({ length: columns }, (_, i) => (i === 0 ? 'column' : String(i))));
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const table = rows.map((row) =>
    `  ${row.map((field, i) => field.padEnd(widthOf(i))).join('  ')}`.trimEnd(),
  );
  return [`\nIts first lines, ${splitBy(delimiter)}:`, ...table].join('\n');
}
