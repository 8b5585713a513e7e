// Checks of an edge list whose reading was guessed. What is unlikely to be right is refused, and
// what is doubtful but common is read with a warning that names the parameter which settles it. A
// loop is a line whose two nodes are the same.
import { counted } from '../messages.js';
import type { ParsedNetwork } from '../pack.js';
import { BLANKS } from '../lines.js';
import { type ColumnPair, isNameOfOtherQuantity } from './column-names.js';
import { type Column, isTimestamp, isUnique, countLoops, countSharedValues } from './column.js';
import { CLEAR_EVIDENCE, isInterval, SET_COLUMNS } from './node-columns.js';
import { evidenceFor } from './pair-evidence.js';
import type { Body, Table } from './table.js';

/** Links have fewer properties than this, and a matrix has a column for each node. */
const MOST_COLUMNS: number = 24;

/**
 * The share of its lines that may be loops in an edge list. More may be if no loop comes twice, since some
 * programs link each node to itself.
 */
const MOST_LOOPS = { repeated: 1 / 3, once: 2 / 3 } as const;

/** Wards, classes and ages are equal at both ends of this share of the links or more. Nodes are not. */
const GROUP_LOOPS: number = 0.1;

/** A shorter list that is split by spaces is written by hand, and not by pandas. */
const FEWEST_PANDAS_ROWS: number = 10;

const ADVICE_TO_SET_COLUMNS: string = `set ${SET_COLUMNS} to the columns of the two nodes, each by its name or its number from 1`;

const IF_MATRIX: string =
  'If it is a matrix, give it one row and one column for each node, with 1 for a link and 0 for none.';

export function refuseManyColumns(table: Table, { widest }: Body): void {
  if (widest.width > MOST_COLUMNS)
    table.refuse(
      `this has ${widest.width} columns, and without a header that names the nodes an edge list is taken to have at most ${MOST_COLUMNS}. ${IF_MATRIX} If it is an edge list, ${ADVICE_TO_SET_COLUMNS}.`,
    );
}

export function refuseManyLoops(table: Table, a: Column, b: Column): void {
  const loops = a.values.filter((value, row) => value !== undefined && value === b.values[row]);
  const share = loops.length / a.values.length;
  const most = new Set(loops).size < loops.length ? MOST_LOOPS.repeated : MOST_LOOPS.once;
  if (loops.length > 2 && share > most)
    table.refuse(
      `columns ${columnNumbers(a, b)} are equal on ${Math.round(100 * share)}% of the lines, so they may not be the two nodes of a link. ${IF_MATRIX} If it is an edge list, ${ADVICE_TO_SET_COLUMNS}.`,
    );
}

/**
 * Looks for two further columns that could as well be the nodes, as people could beside their wards.
 * `isNamed` says that the header chose the pair, and not the values.
 */
export function checkOtherPairs(
  table: Table,
  columns: readonly Column[],
  names: readonly string[],
  pair: ColumnPair,
  isNamed: boolean,
): void {
  const [a, b] = pair.map((index): Column | undefined => columns[index]);
  const others = columns.filter(
    (column) =>
      !pair.includes(column.index) &&
      !isNameOfOtherQuantity(names[column.index] ?? '') &&
      (column.kind === 'word' || (column.kind === 'whole' && !isTimestamp(column))),
  );
  if (!a || !b || others.length < 2) return;
  const rows = a.values.length;
  const links = new Set(a.values.map((value, row) => [value, b.values[row]].sort().join('\0')))
    .size;
  const repeatsMostLinks = 2 * links <= rows;
  const loops = countLoops(a, b);
  const mayBeGroups = loops >= Math.max(2, GROUP_LOOPS * rows);
  if (isNamed && !mayBeGroups && !repeatsMostLinks) return;
  for (const [i, c] of others.entries()) {
    // Each node may have a property or two in the columns after it.
    for (const d of others.slice(i + 1, i + 3)) {
      const hasMoreValues = countDistinctValues(c, d) > countDistinctValues(a, b);
      const hasFewLoops = countLoops(c, d) <= loops / 4;
      const mayBeTimes = isInterval({ a: c, b: d });
      if (c.kind !== d.kind || !hasFewLoops || (mayBeTimes && !mayBeGroups)) continue;
      const { firm, total } = evidenceFor(c, d);
      const isClear = firm >= CLEAR_EVIDENCE;
      const isRival = hasMoreValues
        ? isClear || mayBeGroups || (repeatsMostLinks && loops > 0)
        : isClear && !isNamed;
      if (!isRival) continue;
      if (total >= CLEAR_EVIDENCE && hasMoreValues && mayBeGroups && !isNamed && !mayBeTimes)
        table.refuse(
          `the nodes may be in columns ${columnNumbers(a, b)}, which are equal on ${counted(loops, 'line')}, or in columns ${columnNumbers(c, d)}. To choose, ${ADVICE_TO_SET_COLUMNS}.`,
        );
      return warnOfPair(table, columnNumbers(a, b), columnNumbers(c, d), '');
    }
  }
}

/** Warns if the first of three columns of numbers could be a time or an index, and not a node. */
export function checkShiftedPair(
  table: Table,
  columns: readonly Column[],
  names: readonly string[],
  [source, target]: ColumnPair,
): void {
  const [a, b] = [columns[source], columns[target]];
  const c = columns.at(target + 1);
  if (
    !c ||
    isNameOfOtherQuantity(names[c.index] ?? '') ||
    [a, b, c].some(({ kind }) => kind !== 'whole')
  )
    return;
  if (c.hasPoints !== b.hasPoints || c.counts.size < 2 || countLoops(b, c) > 0) return;
  if (countLoops(a, c) === a.values.length) return;
  const [first, next] = [evidenceFor(a, b), evidenceFor(b, c)];
  const lead = first.total - next.total;
  const isClose =
    a.isSorted && isUnique(a)
      ? lead < 2 * CLEAR_EVIDENCE && next.total > -CLEAR_EVIDENCE
      : lead < (a.isSorted ? CLEAR_EVIDENCE : 0) && next.total > -CLEAR_EVIDENCE / 4;
  // A column that holds no nodes gives loops and repeats by chance.
  const isWorse = first.hasLoops || (first.hasRepeats && !next.hasRepeats);
  const hasOneTarget = b.counts.size === 1 && first.hasRepeats;
  if (isClose || hasOneTarget || (isWorse && next.total > 0))
    warnOfPair(
      table,
      columnNumbers(a, b),
      columnNumbers(b, c),
      `, after a time or an index in column ${source + 1}`,
    );
}

/** Warns if the first line, which was read as a link, could be the header `0,1` and then adds a false link. */
export function checkPandasHeader(
  table: Table,
  { rowCount }: Body,
  [a, b]: readonly Column[],
  { ends }: ParsedNetwork,
): void {
  const [first] = table.head;
  const isPositions = first.width > 1 && first.fields.every((field, i) => field === String(i));
  if (!isPositions || rowCount < 2 || table.preamble.length > 0) return;
  const [source, target] = [ends[0], ends[1]];
  // Most lists that are split by spaces start so by right: they are sorted, and their first node comes again.
  const isUsual =
    rowCount < FEWEST_PANDAS_ROWS || ((a.isSorted || b.isSorted) && ends.includes(source, 2));
  if (table.delimiter === BLANKS && isUsual) return;
  for (let at = ends.indexOf(source, 2); at >= 0; at = ends.indexOf(source, at + 1))
    if (ends[at ^ 1] === target) return;
  table.reporter.warn(
    'this line is read as a link, but pandas writes such a header. Set "header: true" if it is one, and "header: false" if not.',
    first.line,
  );
}

function warnOfPair(table: Table, chosen: string, other: string, reason: string): void {
  table.reporter.warn(
    `the nodes are taken from columns ${chosen}, but could as well be in columns ${other}${reason}. To choose, ${ADVICE_TO_SET_COLUMNS}.`,
  );
}

/** The number of distinct values in two columns. */
function countDistinctValues(a: Column, b: Column): number {
  return a.counts.size + b.counts.size - countSharedValues(a, b);
}

function columnNumbers(a: Column, b: Column): string {
  return `${a.index + 1} and ${b.index + 1}`;
}
