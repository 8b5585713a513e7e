// Finds the header of a file of rows and columns, if it has one.
import { isMissing, kindOf, fieldEquals } from '../fields.js';
import { BLANKS, Lines } from '../lines.js';
import type { ReadingOptions } from '../options.js';
import { namedPair, isNameOfOtherQuantity } from './column-names.js';
import { type Column, columnOf, isUnique } from './column.js';
import { evidenceFor } from './pair-evidence.js';
import type { Row, Table } from './table.js';

/** A title and a header take no more lines than this. */
const MOST_HEADER_LINES: number = 6;
const SPACE: number = 32;

/** A column's name of up to so many characters, such as `u` or `v1`, could as well be a node's. */
const LONGEST_SYMBOL: number = 2;

export interface Header {
  /** How many of the table's rows are title and header. */
  readonly rows: number;
  /** One for each column. There are none if there is no header, or if it does not fit the columns. */
  readonly names: readonly string[];
}

/** Finds where the data starts, and what its columns are called. Refuses a first line that could be either. */
export function findHeader(table: Table, options: ReadingOptions): Header {
  const { head } = table;
  const wanted = [options.source_column, options.target_column].flatMap((name) =>
    name === undefined || /^\d+$/.test(name) ? [] : [name],
  );
  const namesBothNodes = (names: readonly string[]): boolean =>
    wanted.length > 0
      ? wanted.every((name) => indexOfName(names, name) >= 0)
      : namedPair(names) !== undefined;
  const commented = commentedNames(table, namesBothNodes);
  if (options.header === false) return { rows: 0, names: commented };

  const endingAt = (row: number): Header => ({ rows: row + 1, names: namesAt(table, row) });
  const foundEndingAt = (row: number): Header => {
    const isGiven = wanted.length > 0 && namesBothNodes(table.linesAt(head[row]).fields());
    if (!options.header && !isGiven) refuseLinksInHeader(table, row + 1);
    return endingAt(row);
  };
  const top = head.slice(0, MOST_HEADER_LINES);
  const isWordsAboveValues = makeHeaderRowTest(table);
  for (const [index, row] of top.entries()) {
    const isNamed = namesBothNodes(table.linesAt(row).fields());
    if (isNamed && (wanted.length > 0 || !readsAsData(table, row) || isWordsAboveValues(row)))
      return foundEndingAt(index);
    const isTitle = row.width === 1 && kindOf(row.fields[0]) === 'word';
    if (!isTitle && !isWordsAboveValues(row)) break;
  }
  const words = top.findIndex((row) => !isWordsAboveValues(row));
  if (words > 0) return foundEndingAt(words - 1);
  if (commented.length > 0) return { rows: 0, names: commented };
  return (options.header ?? (options.format !== 'adjacency-list' && isHeader(table)))
    ? endingAt(0)
    : { rows: 0, names: [] };
}

/**
 * Links between names can stand above links between numbers, and then look like a title and a header.
 * A line as wide as a link may be one if its node comes again, if it has a weight, or if it is one of several.
 */
function refuseLinksInHeader(table: Table, rows: number): void {
  const [above, below] = [table.head.slice(0, rows), table.head.slice(rows)];
  const last = above[rows - 1];
  // Names such as "u v" could be nodes too, but no file has a link from "source" to "target".
  const pair = namedPair(last.fields);
  if (pair?.some((index) => last.fields[index].length > LONGEST_SYMBOL)) return;
  const widths = below.map(({ width }) => width);
  const [least, most] = [Math.max(2, Math.min(...widths)), Math.max(...widths)];
  const asWide = above.filter(({ width }) => width >= least && width <= most);
  const mayBeLink = (row: Row): boolean =>
    row.fields.slice(0, 2).every((field) => kindOf(field) === 'word') &&
    (asWide.length > 1 ||
      row.fields.slice(2).some((field) => ['whole', 'fraction'].includes(kindOf(field))) ||
      recursBelow(table, row, 2));
  const link = asWide.find(mayBeLink);
  if (link)
    table.refuse(
      `this line may be a title or a header, or a link. Set "header: true" if the links start on line ${below[0].line}, and "header: false" if every line is a link.`,
      link.line,
    );
}

/** Gives the test of whether a row has words above columns of numbers or times, as only a title or a header has. */
function makeHeaderRowTest(table: Table): (row: Row) => boolean {
  const { head } = table;
  const rest = head.slice(Math.min(MOST_HEADER_LINES, Math.floor(head.length / 2)));
  const valueColumns = (rest.at(-1)?.fields ?? [])
    .map((_, index) => columnOf(rest, index))
    .filter(({ kind }) => kind !== 'word' && kind !== 'missing')
    .map(({ index }) => index);
  return (row) => {
    const startsWithValues = valueColumns[0] === 0 && (row.width === 1 || valueColumns[1] === 1);
    const kinds = (startsWithValues ? [0, 1] : valueColumns).map((index) =>
      kindOf(row.fields[index] ?? ''),
    );
    return (
      kinds.includes('word') &&
      !kinds.includes('whole') &&
      !kinds.includes('fraction') &&
      // A link between names may have a word such as "unknown" for its weight.
      (startsWithValues || !recursBelow(table, row, 2))
    );
  };
}

/** A name is matched as it is written, or else in any letter case. */
export function indexOfName(names: readonly string[], name: string): number {
  const folded = (text: string): string => text.normalize().toLowerCase();
  return names.includes(name) ? names.indexOf(name) : names.map(folded).indexOf(folded(name));
}

/** SNAP and NumPy write the header as a comment. */
function commentedNames(table: Table, namesBothNodes: (names: string[]) => boolean): string[] {
  const width = Math.max(...table.head.map((row) => row.width));
  const candidates = table.preamble.slice(-MOST_HEADER_LINES).flatMap((comment) =>
    [table.delimiter, ',', BLANKS].map((delimiter) => {
      const lines = new Lines(
        new TextEncoder().encode(comment.replace(/^[#%/\s]+/, '')),
        delimiter,
      );
      return lines.nextRow() ? lines.fields() : [];
    }),
  );
  return candidates.findLast((names) => names.length === width && namesBothNodes(names)) ?? [];
}

function namesAt(table: Table, index: number): string[] {
  const row = table.head[index];
  const lines = table.linesAt(row);
  const names = lines.fields();
  const below = table.head.slice(index + 1);
  const width = Math.max(0, ...below.map(({ width }) => width));
  if (lines.count >= width) {
    // Split by blanks, "Node 1  Node 2" is four names for two columns.
    const isSplit =
      table.delimiter === BLANKS && below.every((row) => table.linesAt(row).count < names.length);
    return isSplit && !lines.isQuoted(0) ? [] : names;
  }

  // Either the last columns have no names, or the first has none, where R and pandas label the rows.
  const [first, second, third] = [0, 1, 2].map((column) => columnOf(below, column));
  const isQuoted =
    table.linesAt(below[0]).isQuoted(0) && (first.kind === 'whole' || second.kind === 'whole');
  const mayBeLabels = isUnique(first) && (first.isSorted || isQuoted);
  if (!mayBeLabels || (width === 3 && third.kind === 'fraction'))
    return namedPair(names) ? names : [];
  const isIndented = table.text[row.start] <= SPACE;
  const isClear =
    isQuoted || isIndented || evidenceFor(second, third).firm > evidenceFor(first, second).firm;
  return isClear && lines.count === width - 1 ? ['', ...names] : [];
}

/** Whether a first row with usual column names, such as `v1 v2` or `i j`, is a link all the same. */
function readsAsData(table: Table, row: Row): boolean {
  const pair = namedPair(row.fields) ?? [0, 1];
  const ends = pair.map((index) => row.fields[index] ?? '');
  const shapes = new Set(
    table.head
      .filter(({ start }) => start > row.start)
      .flatMap(({ fields }) => pair.map((index) => shapeOf(fields[index] ?? ''))),
  );
  if (ends.every((name) => /\d/.test(name) && shapes.has(shapeOf(name)))) return true;
  return !ends.every((name) => /^(source|target|from|to)$/i.test(name)) && recursBelow(table, row);
}

/** Judges a first row that has no usual column names, and no word above a column of numbers. */
function isHeader(table: Table): boolean {
  const [first, ...below] = table.head;
  const { fields } = first;
  const refuse = (): never =>
    table.refuse(
      'this line may be a header, or a link. Set "header: true" or "header: false".',
      first.line,
    );
  if (below.length === 0) return false;
  const columns = fields.map((_, index) => columnOf(below, index));
  // R and pandas write the rows' labels under empty names.
  const [corner, next] = table.linesAt(first).fields(2);
  if (corner === '' && first.width > 2 && (next === '' || isUnique(columns[0]))) return true;
  if (first.width > 1 && fields.every((field, index) => field === String(index)))
    return isPandasHeader(table, columns) ?? refuse();
  if (
    first.width < 2 ||
    fields.some((field) => kindOf(field) !== 'word') ||
    recursBelow(table, first)
  )
    return false;

  const names = below.flatMap((row) => row.fields.slice(0, 2)).filter(Boolean);
  const shapes = new Set(names.map(shapeOf));
  const ends = fields.slice(0, 2);
  if (ends.every((name) => (/\d/.test(name) || name.length === 1) && shapes.has(shapeOf(name))))
    return false;
  const isPlainAboveCodes =
    names.every((name) => /\d/.test(name)) && !ends.some((name) => /\d/.test(name));
  return (
    isPlainAboveCodes ||
    (first.width > 2 && fields.some((name) => name.length > 1 && isNameOfOtherQuantity(name))) ||
    refuse()
  );
}

/** pandas calls columns 0, 1, 2 unless told otherwise, and many edge lists start so too. Undefined if in doubt. */
function isPandasHeader(table: Table, columns: readonly Column[]): boolean | undefined {
  const [first, ...below] = table.head;
  const [a, b] = columns;
  const areNodes = recursBelow(table, first, 2);
  if (!areNodes && columns.some(({ kind }) => kind === 'word' || kind === 'time')) return true;
  if (table.delimiter === BLANKS) return false;
  const isUnlike = ({ kind, index }: Column): boolean =>
    kind !== 'missing' && below.every(({ fields }) => !/^\d+$/.test(fields[index] ?? ''));
  const lacksSmallNumbers = [a, b].every(({ counts }) => !counts.has(2) && !counts.has(3));
  return columns.some(isUnlike) || (lacksSmallNumbers && !areNodes) ? undefined : false;
}

/** `c17` and `c4` have the same shape, and so have `a` and `b`. */
function shapeOf(name: string): string {
  return name.length === 1 ? name.replace(/\p{L}/u, 'a') : name.replace(/\d+/g, '0');
}

/** Whether one of the row's first fields comes again in a later row, as a node's name does and a column's does not. */
function recursBelow(table: Table, row: Row, width: number = 3): boolean {
  const fields = row.fields.slice(0, width);
  for (const lines = table.linesFrom(row); lines.nextRow();) {
    let [isCopy, isFound] = [true, false];
    for (let i = 0; i < fields.length; i++) {
      const isSame = fields[i] === '' ? isMissing(lines, i) : fieldEquals(lines, i, fields[i]);
      // Files that were joined repeat the whole header.
      isCopy &&= isSame;
      isFound ||=
        fields[i] !== '' &&
        (isSame || fieldEquals(lines, 0, fields[i]) || fieldEquals(lines, 1, fields[i]));
    }
    if (isFound && !isCopy) return true;
  }
  return false;
}
