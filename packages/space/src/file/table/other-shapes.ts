// Signs that a table which could be read as an edge list is something else. A loop is a row with
// the same value in two columns.
import { quote } from '@episweep/model';
import { BLANKS } from '../lines.js';
import { type ColumnPair, isNameOfWeight } from './column-names.js';
import { type Column, isUnique, countLoops, numbersOf, countSharedValues } from './column.js';
import { markOf } from './marks.js';
import type { Body, Table } from './table.js';

const IF_EDGE_LIST: string = 'If it is an edge list, set "format: edge-list".';

const IF_ADJACENCY_LIST: string =
  'If each line holds a node and then only its neighbours, set "format: adjacency-list".';

/** A share of zeros or of loops that the columns of a matrix have, and those of nodes do not. */
const MATRIX_SHARE: number = 0.25;

/** So many columns of whole numbers are more than links have properties. */
const MANY_COLUMNS: number = 12;

/** Refuses an incidence matrix, a table of people and events, a triangle of a matrix, and the like. */
export function refuseOtherMatrix(table: Table, body: Body, columns: readonly Column[]): void {
  const { rowCount, narrowest, widest } = body;
  const shape =
    narrowest.width === widest.width
      ? `${widest.width} columns`
      : `${narrowest.width} to ${widest.width} columns`;
  const refuse = (): never =>
    table.refuse(
      `this looks like a matrix, but not like an adjacency matrix, which has one row and one column for each node. It has ${rowCount} rows of ${shape}. Save the network as a whole adjacency matrix or as an edge list. ${IF_EDGE_LIST}`,
    );
  const holdsOnlyMarks = ({ counts }: Column): boolean =>
    [...counts.keys()].every((value) => markOf(String(value)) !== undefined);
  if (columns.length > 3 && columns.slice(1).every(holdsOnlyMarks)) refuse();

  const numeric = columns.filter(
    ({ kind, counts }) =>
      kind !== 'word' || [...counts.keys()].every((value) => /^(true|false)$/i.test(String(value))),
  );
  // The first may hold the labels of the rows.
  const [a, b, c] = numeric[0]?.index === 0 ? numeric : [undefined, ...numeric];
  if (!b || !c || b.index !== 1 || c.index !== 2) return;
  // Few nodes that are numbered from 0 give many zeros too, but no loops.
  if (a && columns.length <= 4 && countLoops(a, b) === 0 && !isUnique(a)) return;
  const isOften = (count: number): boolean => count >= Math.max(2, MATRIX_SHARE * b.values.length);
  const zerosOf = ({ values }: Column): number =>
    values.filter((value) => value === 0 || /^false$/i.test(String(value))).length;
  const isBinary = ({ counts }: Column): boolean =>
    [...counts.keys()].every((value) => [0, 1, -1].includes(value as number));
  const hasZeros =
    (isOften(zerosOf(b)) && isOften(zerosOf(c))) ||
    (a && isOften(zerosOf(a)) && isOften(zerosOf(b)) && countLoops(a, b) > 0);
  const isWide =
    numeric.length >= MANY_COLUMNS && (!a || countLoops(a, b) > 0 || countSharedValues(a, c) > 0);
  const isTriangle = narrowest.width < widest.width && numeric.slice(1).every(isBinary);
  const hasOnlyBits =
    rowCount > 1 && isBinary(b) && isBinary(c) && (!a || isBinary(a) || numeric.length > 3);
  if (isTriangle || hasOnlyBits) refuse();
  if (!hasZeros && !isWide) return;
  // Lists of neighbours are wide too, and many of them may start with node 0.
  const repeatsNoValue = body.sample.every(({ fields }) => new Set(fields).size === fields.length);
  if (!repeatsNoValue) refuse();
  refuseRaggedLines(table, body, columns);
  table.refuse(
    `this has ${rowCount} rows of ${shape}, so the lines may not be single links. ${IF_ADJACENCY_LIST} ${IF_EDGE_LIST} A matrix needs one row and one column for each node.`,
  );
}

/** Refuses lines of unlike lengths whose further fields could be nodes too, or parts of their names. */
export function refuseRaggedLines(
  table: Table,
  { sample, widest }: Body,
  columns: readonly Column[],
): void {
  const [a, b] = columns;
  const shortest = sample.reduce(
    (least, { width }) => (width < 2 ? least : Math.min(least, width)),
    widest.width,
  );
  const mayBeNodes = (column: Column): boolean => {
    if (column.kind === 'word')
      return (
        (a.kind === 'word' || b.kind === 'word') &&
        (table.delimiter === BLANKS ||
          countSharedValues(a, column) + countSharedValues(b, column) > 0)
      );
    if (column.kind !== 'whole' || b.kind !== 'whole' || column.hasPoints !== b.hasPoints)
      return false;
    const [own, nodes] = [numbersOf(column), numbersOf(b)];
    const isInRange = own[0] <= 2 * nodes[nodes.length - 1] + 2 && own[own.length - 1] >= nodes[0];
    // A weight equals one of its link's nodes now and then. A third member of a group does not.
    return isInRange && (widest.width > 4 || countLoops(a, column) + countLoops(b, column) === 0);
  };
  // A name with a space pushes words into the column of the weights.
  const hasPushedWords =
    table.delimiter === BLANKS &&
    columns
      .slice(2, shortest)
      .some(
        ({ values }) =>
          values.some((value) => typeof value === 'string') &&
          values.some((value) => typeof value === 'number'),
      );
  if (shortest === widest.width || !(hasPushedWords || columns.slice(shortest).some(mayBeNodes)))
    return;
  const other = sample.find(({ width }) => width === shortest);
  const spaces =
    table.delimiter === BLANKS && a.kind === 'word'
      ? ' Names with spaces need double quotes, or tabs or commas between the fields.'
      : '';
  const hasCommas =
    table.delimiter !== ',' && sample.every(({ fields }) => /\S,\S/.test(fields[0] ?? ''));
  const commas = hasCommas
    ? ' The first field of each has a comma in it: if that parts two nodes, first split all fields in the same way.'
    : '';
  table.refuse(
    `this line has ${widest.width} fields and line ${other?.line} has ${shortest}, so the lines may not be single links.${commas} ${IF_ADJACENCY_LIST} If only two fields of each are nodes, set "format: edge-list". Groups must be written as pairs.${spaces}`,
    widest.line,
  );
}

/** Refuses formats that put a # between their parts, which would be passed over as a comment. */
export function refuseSections(table: Table, { comments, rowCount }: Body): void {
  const isLgl =
    /^# \S+$/.test(table.preamble.at(-1) ?? '') && comments >= Math.max(2, rowCount / 100);
  const lines = table.linesFrom(table.head[0]);
  let [isTgf, areNames] = [false, true];
  for (let count = 0; count < comments && lines.next();) {
    if (!lines.isComment) continue;
    count++;
    isTgf = comments === 1 && lines.text() === '#' && lines.nextRow();
    areNames &&= /^# \S+$/.test(lines.text());
    if (!isLgl) break;
  }
  if (isTgf || (isLgl && areNames))
    table.refuse(
      `this looks like ${isTgf ? 'TGF, where a # parts the nodes from the links' : "LGL, where a # marks a link's first node"}. Save the network as an edge list. ${IF_EDGE_LIST}`,
    );
}

/**
 * A matrix may be written as a list of all pairs of nodes, with 0 for no link. This gives the column of
 * its entries. In any other list each line is a link, and a weight of 0 is only warned of.
 */
export function findEntryColumn(
  table: Table,
  body: Body,
  columns: readonly Column[],
  [source, target]: ColumnPair,
  names: readonly string[],
  isDeclared: boolean,
): number | undefined {
  const named = names.findIndex(isNameOfWeight);
  const after = Math.max(source, target) + 1;
  const weights = columns[named >= 0 ? named : after === body.widest.width - 1 ? after : -1] as
    Column | undefined;
  const [a, b] = [columns[source], columns[target]] as (Column | undefined)[];
  if (!weights || !a || !b) return undefined;
  const isZero = (value: unknown): boolean => value === 0 || value === 'FALSE' || value === 'False';
  const zeroRows = body.sample.filter(
    (_, row) => isZero(weights.values[row]) && a.values[row] !== b.values[row],
  );
  if (zeroRows.length === 0) return undefined;

  const nodes = a.counts.size + b.counts.size - countSharedValues(a, b);
  const pairs = new Set(a.values.map((value, row) => `${value}\0${b.values[row]}`)).size;
  const hasDiagonal =
    [nodes * nodes, (nodes * (nodes + 1)) / 2].includes(body.rowCount) && countLoops(a, b) > 0;
  const isAllPairs =
    pairs === body.sample.length &&
    (hasDiagonal || [nodes * (nodes - 1), (nodes * (nodes - 1)) / 2].includes(body.rowCount));
  const isOften = zeroRows.length >= Math.max(2, MATRIX_SHARE * body.sample.length);
  if (isAllPairs && !isDeclared && (named >= 0 || hasDiagonal)) return weights.index;
  if (isAllPairs && !isDeclared && isOften)
    table.refuse(
      `this lists every pair of nodes, so a 0 in column ${weights.index + 1} may mean that there is no link. If so, call that column "weight" in a header. If every line is a link, set "format: edge-list".`,
    );
  if (named >= 0 || (isOften && names.length === 0))
    table.reporter.warn(
      `${named >= 0 ? quote(names[named]) : `column ${weights.index + 1}`} is 0 on this line, which counts as a link like every other. Remove such lines if 0 means no link.`,
      zeroRows[0].line,
    );
  return undefined;
}
