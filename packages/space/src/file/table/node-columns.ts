// Decides which two columns of an edge list hold its nodes. A loop is a row with the same value in
// both, and a repeat is a pair of values that comes twice.
import { quote, suggest } from '@episweep/model';
import { counted } from '../messages.js';
import type { ReadingOptions } from '../options.js';
import { type ColumnPair, namedPair, isNameOfOtherQuantity } from './column-names.js';
import {
  type Column,
  isTimestamp,
  isUnique,
  countLoops,
  numbersOf,
  countSharedValues,
} from './column.js';
import { indexOfName } from './header.js';
import { type Evidence, evidenceFor } from './pair-evidence.js';
import type { Table } from './table.js';

/** Only so many of the columns that could hold nodes are compared. */
const MOST_CANDIDATES: number = 6;

/**
 * Evidence that two columns are the nodes is clear from this on. It is the logarithm of a
 * likelihood ratio, so 4 is about 55 to 1.
 */
export const CLEAR_EVIDENCE: number = 4;

/**
 * By how much the first two columns must lead another pair. They are the usual place for nodes, so they may
 * even lag, unless the first is sorted as a time or a row's number is.
 */
const LEAST_LEAD = { sorted: 0.5, unsorted: -2 } as const;

/** Whole numbers up to this, after two columns of other numbers, are ratings or counts rather than nodes. */
const TOP_RATING: number = 10;

export const SET_COLUMNS: string = 'source_column and target_column';

interface Pair extends Evidence {
  readonly a: Column;
  readonly b: Column;
}

/** The columns that the parameters, the header or KONECT's first line name, if any do. */
export function namedColumns(
  table: Table,
  names: readonly string[],
  width: number,
  options: ReadingOptions,
): ColumnPair | undefined {
  if (options.source_column === undefined && options.target_column === undefined)
    return /^%\s*(sym|asym|bip)\b/.test(table.preamble[0] ?? '') ? [0, 1] : namedPair(names);
  const [source, target] = (['source_column', 'target_column'] as const).map((key) => {
    const given = options[key] ?? table.refuse(`${key} is missing. Give both ${SET_COLUMNS}.`);
    return columnGiven(table, names, width, key, given);
  });
  if (source === target) table.refuse(`${SET_COLUMNS} are both column ${source + 1}.`);
  return [source, target];
}

/** The column that the parameter `key` gives, by its name or its number from 1. */
export function columnGiven(
  table: Table,
  names: readonly string[],
  width: number,
  key: string,
  given: string,
): number {
  if (/^\d+$/.test(given)) {
    if (Number(given) >= 1 && Number(given) <= width) return Number(given) - 1;
    table.refuse(
      `${key} is ${given}, but the file has ${counted(width, 'column')}, numbered from 1.`,
    );
  }
  const index = indexOfName(names, given);
  const advice =
    names.length > 0
      ? suggest(given, names.filter(Boolean))
      : 'No header with a name for each column was found, so give its number.';
  return index >= 0
    ? index
    : table.refuse(`${key} is ${quote(given)}, but no column has that name. ${advice}`);
}

/** Judges by the values, and refuses the file if they leave a doubt. */
export function inferColumns(
  table: Table,
  columns: readonly Column[],
  names: readonly string[],
): ColumnPair {
  const refuse = (cause: string): never =>
    table.refuse(
      `${cause}. Set ${SET_COLUMNS} to the columns of the two nodes, each by its name or its number from 1.`,
    );
  const isRowName = ({ index }: Column): boolean =>
    index === 0 && names[0] === '' && names[1] !== '';
  const possibleColumns = columns.filter(
    (column) => !isRowName(column) && !isNameOfOtherQuantity(names[column.index] ?? ''),
  );
  // Numbers of ten digits may be ids, but then both ends are such.
  const hasLongIds =
    possibleColumns.length > 1 &&
    isTimestamp(possibleColumns[0]) &&
    isTimestamp(possibleColumns[1]);
  const candidates = possibleColumns
    .filter(
      (column) =>
        column.kind === 'word' || (column.kind === 'whole' && (hasLongIds || !isTimestamp(column))),
    )
    .slice(0, MOST_CANDIDATES);
  if (candidates.length < 2) {
    // Names such as 12.1, for a household and a person in it.
    const [a, b] = possibleColumns;
    if (
      possibleColumns.length === 2 &&
      a.kind === b.kind &&
      evidenceFor(a, b).firm >= CLEAR_EVIDENCE &&
      a.counts.size < a.values.length
    )
      return [a.index, b.index];
    refuse('there are no two columns of names or whole numbers, as an edge list has');
  }

  // Names are linked to numbers only in a network with two kinds of nodes.
  const isApart = countSharedValues(candidates[0], candidates[1]) === 0;
  const [first, ...others] = candidates.flatMap((a, i) =>
    candidates
      .slice(i + 1)
      .filter(
        (b) =>
          a.kind === b.kind ||
          countSharedValues(a, b) > 0 ||
          b === candidates[1] ||
          (isApart && i === 1 && b === candidates[2]),
      )
      .map((b): Pair => ({ a, b, ...evidenceFor(a, b) })),
  );
  const rival = others
    .filter((pair) => isRivalOf(pair, first))
    .sort((p, q) => q.total - p.total)[0];
  const columnNumbers = ({ a, b }: Pair): string => `${a.index + 1} and ${b.index + 1}`;
  if (!rival) {
    const isUsual = first.a === possibleColumns[0] && first.b === possibleColumns[1];
    const isAfterTimes =
      first.b.index === first.a.index + 1 &&
      first.a.kind === first.b.kind &&
      (candidates.length === 2 || first.total > 0);
    if (isUsual || isAfterTimes || first.firm >= CLEAR_EVIDENCE)
      return [first.a.index, first.b.index];
    refuse(`the nodes may be in columns ${columnNumbers(first)}, but the values do not show it`);
  }
  const isAlone = [first, ...others].every(
    (pair) => pair === rival || pair.total <= rival.total - CLEAR_EVIDENCE,
  );
  const isClear =
    rival.firm >= CLEAR_EVIDENCE ||
    (rival.total >= 2 * CLEAR_EVIDENCE && rival.firm > first.firm && !rival.hasLoops);
  if (isClear && first.total < CLEAR_EVIDENCE && isAlone && explainsRest(rival, candidates))
    return [rival.a.index, rival.b.index];
  return refuse(
    `the nodes may be in columns ${columnNumbers(first)}, or in columns ${columnNumbers(rival)}`,
  );
}

/** Whether another pair explains the table about as well as the first two candidates do. */
function isRivalOf(pair: Pair, first: Pair): boolean {
  if (pair.a.index > first.b.index) {
    // Two further columns may well be alike: the classes of two pupils, or the start and end of a contact.
    if (first.a.isSorted && isInterval(first)) return !pair.hasLoops && pair.total > 0;
    return (
      first.total < CLEAR_EVIDENCE &&
      pair.total > Math.max(0, first.total + CLEAR_EVIDENCE) &&
      !isInterval(pair)
    );
  }
  if (pair.a === first.b && pair.b.index === pair.a.index + 1) return mayBeShifted(first, pair);
  // The two nodes of a link are seldom in columns that are apart, but those of a group of three are.
  const isClose = !isSimple(first) && !pair.hasLoops && pair.total > first.total - CLEAR_EVIDENCE;
  return pair.total >= CLEAR_EVIDENCE && (pair.total >= first.total || isClose);
}

/** Whether the first column may be a time, an id or a weight, with the nodes in the `next` two. */
function mayBeShifted(first: Pair, next: Pair): boolean {
  const givesSameLinks = countLoops(first.a, next.b) === first.a.values.length;
  if (givesSameLinks) return false;
  if (
    !next.hasLoops &&
    countSharedValues(first.a, first.b) === 0 &&
    mayBeTwoSidedAfter(first, next)
  )
    return true;
  const isStar = first.a.counts.size === 1 && isSimple(first) && next.total < 2 * CLEAR_EVIDENCE;
  const hasOneWeight = next.b.counts.size === 1 && !first.hasLoops;
  if (isStar || hasOneWeight) return false;

  const lead = first.total - next.total;
  // A column that holds no nodes gives loops and repeats by chance.
  const isWorse = !next.hasLoops && (first.hasLoops || (first.hasRepeats && !next.hasRepeats));
  const isWeak =
    first.b.counts.size === 1 ||
    (first.total < CLEAR_EVIDENCE && next.firm > first.firm - CLEAR_EVIDENCE);
  if (isWorse && (isWeak || lead < CLEAR_EVIDENCE / 2)) return true;
  // A row's number rises with the nodes of a sorted list, so the two are in order for no deeper reason.
  const isCounter = first.a.isSorted && isUnique(first.a) && !next.hasLoops;
  if (isCounter && first.firm - next.firm < LEAST_LEAD.sorted) return true;
  const isTie = first.total >= CLEAR_EVIDENCE && lead <= 0;
  return isTie || lead < (first.a.isSorted ? LEAST_LEAD.sorted : LEAST_LEAD.unsorted);
}

/**
 * The first two columns have no value in common, so they may be two kinds of nodes. This is whether the
 * `next` two may be that as well, after a time, an id or a kind of link.
 */
function mayBeTwoSidedAfter(first: Pair, next: Pair): boolean {
  const { kind, counts, values, isSorted } = first.a;
  if (next.a.kind === 'word' && next.b.kind === 'word') return true;
  if (kind === 'word')
    return (
      next.a.kind === 'whole' && (isUnique(first.a) || counts.size <= Math.sqrt(values.length))
    );
  const ratings = numbersOf(next.b);
  const hasRatings =
    ratings.length > 1 &&
    ratings.every((value) => value <= TOP_RATING) &&
    countSharedValues(next.a, next.b) === 0 &&
    !first.hasRepeats;
  return isSorted && first.firm <= 0 && !hasRatings;
}

function isSimple({ hasLoops, hasRepeats }: Evidence): boolean {
  return !hasLoops && !hasRepeats;
}

/** Whether each number in `b` is a little above the one in `a`, as the end of a contact is after its start. */
export function isInterval({ a, b }: Pick<Pair, 'a' | 'b'>): boolean {
  if (a.kind !== 'whole' || b.kind !== 'whole') return false;
  const lengths = a.values
    .map((value, row) => Number(b.values[row]) - Number(value))
    .filter((length) => !Number.isNaN(length));
  const span = (numbersOf(b).at(-1) ?? 0) - numbersOf(a)[0];
  const mean = lengths.reduce((sum, length) => sum + length, 0) / lengths.length;
  return lengths.every((length) => length >= 0) && (mean < span / 4 || isTimestamp(a));
}

/** Whether the candidates before and between a pair are what a table of links has there. */
function explainsRest({ a, b }: Pair, candidates: readonly Column[]): boolean {
  const before = candidates.filter(({ index }) => index < a.index);
  const between = candidates.filter(({ index }) => index > a.index && index < b.index);
  // The kind of each link, as in `a meets b`.
  if (between.length > 0)
    return (
      before.length === 0 &&
      between.length === 1 &&
      between[0].kind === 'word' &&
      2 * between[0].counts.size <= a.counts.size
    );
  // One time or id. With more, the pair could also be two properties of earlier nodes.
  return before.length === 1 && (before[0].isSorted || isUnique(before[0]));
}
