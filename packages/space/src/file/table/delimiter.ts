// Guesses which character separates the fields of a network file, by trying each on its first
// lines.
import { kindOf } from '../fields.js';
import { BLANKS, Lines } from '../lines.js';

/** Two columns hold the same nodes if they have this share of their values in common. */
const LEAST_SHARED_NODES: number = 0.3;

/** Where several would do, the earlier is meant: names hold spaces and commas more often than tabs. */
const DELIMITERS: readonly string[] = ['\t', ';', ',', '|', BLANKS];

const [SAMPLE_LINES, SAMPLE_FIELDS] = [200, 32];

/** Two numbers with a delimiter between them, which show that a line was split by the wrong one. */
const UNSPLIT_NUMBERS: RegExp =
  /^[-+]?[\d.]+(e[-+]\d+)?([ \t;|]+|, +)[-+]?[\d.]+(e[-+]\d+)?($|[ \t;|,])|^[\d.]+,[\d.]+,/i;

/** The first lines of a file, as one delimiter splits them. */
interface Split {
  readonly delimiter: string;
  readonly rows: readonly (readonly string[])[];
  /** Each row's fields, empty ones included. */
  readonly counts: readonly number[];
  /** The rows whose first field holds several numbers, or whose second does after a number. */
  readonly unsplit: number;
}

export function findDelimiter(text: Uint8Array): string {
  const splits = DELIMITERS.map((delimiter) => splitWith(text, delimiter));
  const blanks = splits[splits.length - 1];
  // NetworkX writes a link's attributes in braces, with commas of their own, after a delimiter.
  const beforeAttributes = DELIMITERS.find((delimiter) => {
    const lines = new Lines(text, delimiter);
    return lines.nextRow() && lines.hasAttributes && lines.width > 1;
  });
  if (beforeAttributes) return beforeAttributes;

  const fitting = splits.filter(
    (split) =>
      splitsRows(split) &&
      // At most a quarter of the rows may still hold numbers that were not split.
      4 * split.unsplit <= split.rows.length &&
      !(split.delimiter === '\t' && isPadding(split, blanks)),
  );
  const [first = blanks, ...others] = fitting;
  // `a b 0,5` splits at the comma too, but only the blanks give two columns with the same nodes in them.
  const better =
    !sharesNodes(first) &&
    others.find(
      (split) => areAllEqual(split.counts) && sharedShare(split, 0, 1) >= LEAST_SHARED_NODES,
    );
  return (better || first).delimiter;
}

function splitWith(text: Uint8Array, delimiter: string): Split {
  const rows: string[][] = [];
  const counts: number[] = [];
  let unsplit = 0;
  for (const lines = new Lines(text, delimiter); rows.length < SAMPLE_LINES && lines.nextRow();) {
    const row = lines.fields(SAMPLE_FIELDS);
    // An empty field counts, so that `1,` has two.
    rows.push(lines.count > row.length ? [...row, ''] : row);
    counts.push(lines.count);
    const isUnsplit = (field: number): boolean =>
      !lines.isQuoted(field) && UNSPLIT_NUMBERS.test(row[field] ?? '');
    unsplit += Number(isUnsplit(0) || (kindOf(row[0] ?? '') === 'whole' && isUnsplit(1)));
  }
  return { delimiter, rows, counts, unsplit };
}

/** Whether half of the rows are split, or else the others are nodes without neighbours in an adjacency list. */
function splitsRows({ rows }: Split): boolean {
  const split = rows.filter((row) => row.length > 1);
  const listed = new Set(split.flat());
  const known = rows.filter((row) => row.length === 1 && listed.has(row[0])).length;
  return 2 * split.length >= rows.length || known >= Math.min(SAMPLE_FIELDS, rows.length) / 4;
}

/** Whether tabs only align the columns, or are mixed with spaces. Otherwise two tabs hold an empty field. */
function isPadding(tabs: Split, blanks: Split): boolean {
  if (tabs.unsplit > 0 && blanks.unsplit === 0) return true;
  // A title and a header may be split in another way than the rest.
  const start = Math.min(2, Math.floor(tabs.rows.length / 4));
  const widest = Math.max(...tabs.rows.map((row) => row.filter(Boolean).length));
  return (
    !areAllEqual(tabs.counts.slice(start)) &&
    areAllEqual(blanks.counts.slice(start)) &&
    blanks.counts[start] <= widest
  );
}

function areAllEqual(counts: readonly number[]): boolean {
  return counts.every((count) => count === counts[0]);
}

function sharesNodes(split: Split): boolean {
  return sharedShare(split, 0, 1) + sharedShare(split, 1, 2) + sharedShare(split, 0, 2) > 0;
}

/** Of the distinct values in the column that has fewer, the share that the other column has too. */
function sharedShare({ rows }: Split, first: number, second: number): number {
  const [a, b] = [first, second].map(
    (column) => new Set(rows.map((row) => row[column]).filter(Boolean)),
  );
  return [...a].filter((value) => b.has(value)).length / Math.max(1, Math.min(a.size, b.size));
}
