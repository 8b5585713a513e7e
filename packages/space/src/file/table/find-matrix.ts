// Decides whether a table is an adjacency matrix, and which of its rows and columns are labels. A
// frame is one way to divide the table into labels and entries.
import { kindOf } from '../fields.js';
import type { ReadingOptions } from '../options.js';
import { namedPair } from './column-names.js';
import { framesOf, LARGE_MATRIX, Matrix } from './matrix.js';
import { refusePaddedSquare } from './neighbour-lists.js';
import type { Table } from './table.js';

/** A matrix has no more kinds of words for its entries than this, and a list has one for each node. */
const MOST_MARKS: number = 4;

/**
 * The matrix in a table that the user has called an adjacency matrix. Refuses a table that is none.
 */
export function declaredMatrix(table: Table, { header }: ReadingOptions): Matrix {
  const matrices = framesOf(table, header).map((frame) => new Matrix(table, frame));
  const flawless = matrices.filter(({ flaw }) => !flaw);
  const evident = chooseMatrix(table, flawless, (matrix) => matrix.isEvident());
  if (!evident) refuseUnknownEntries(table, matrices, true);
  const isLabelled = (matrix: Matrix): boolean =>
    matrix.hasMatchingLabels && table.head[0].fields[0] === '';
  const matrix = evident ?? flawless.find(isLabelled) ?? flawless.at(-1);
  const { cause, line } = matrices.at(-1)?.flaw ?? {
    cause: 'the table is not square',
    line: undefined,
  };
  if (!matrix)
    table.refuse(`${cause}. An adjacency matrix has one row and one column for each node.`, line);
  if (matrix.hasUnlikeLabels)
    table.refuse(
      'the rows and the columns have different labels. An adjacency matrix has one row and one column for each node.',
    );
  return matrix;
}

/**
 * The matrix in a table of unknown format, if it can be nothing else. Refuses a square table that
 * leaves a doubt.
 */
export function findEvidentMatrix(table: Table, { header }: ReadingOptions): Matrix | undefined {
  const frames = framesOf(table, header);
  if (frames.length > 0) refusePaddedSquare(table);
  const squares = frames
    .map((frame) => new Matrix(table, frame))
    .filter((matrix) => matrix.hasOwnLabels || !namedPair(matrix.frame.header ?? []));
  const matrices = squares.filter(({ flaw }) => !flaw);
  const matrix = chooseMatrix(table, matrices, (matrix) => matrix.isEvident());
  if (!matrix) refuseUnknownEntries(table, squares, false);
  const isList = (matrix: Matrix): boolean =>
    matrix.frame.hasRowLabels &&
    !matrix.frame.header &&
    table.head.every(({ fields }) => fields.filter((field) => field === '0').length < 2);
  if (
    !matrix &&
    matrices.some((matrix) => matrix.isLikely() && !matrix.hasUnlikeLabels && !isList(matrix))
  )
    table.refuse(
      'this is a square table of numbers, which may be an adjacency matrix, another kind of matrix, or an edge list. Set "format: adjacency-matrix" if each entry but 0 is a link, or "format: edge-list" if each line is one.',
    );
  return matrix;
}

/**
 * Picks one of several readings of a table. There may be several, because labels that are numbers
 * can also be read as one more row and column of entries.
 */
function chooseMatrix(
  table: Table,
  matrices: readonly Matrix[],
  isWanted: (matrix: Matrix) => boolean,
): Matrix | undefined {
  const wanted = matrices.filter(isWanted);
  const labelled = wanted.find(({ frame }) => frame.header && frame.hasRowLabels);
  const corner = table.head[0].fields[0];
  if (!labelled || kindOf(corner) !== 'whole' || wanted.length === 1) return wanted[0];
  const labels = (labelled.frame.header ?? []).map(Number);
  if (labels.some((label, i) => i > 0 && label <= labels[i - 1])) return wanted.at(-1);
  return table.refuse(
    'the first row and column of this matrix may be labels, or entries. Set "header: true" or "header: false".',
  );
}

/** Refuses a square table that is plainly a matrix, but whose entries do not show which are links. */
function refuseUnknownEntries(
  table: Table,
  matrices: readonly Matrix[],
  isDeclared: boolean,
): void {
  const flaw = matrices.find(
    (matrix) =>
      (matrix.flaw?.kind === 'mixture' &&
        (isDeclared || matrix.frame.size >= LARGE_MATRIX || matrix.hasOwnLabels)) ||
      (matrix.flaw?.kind === 'word' && looksLikeMatrixOfWords(table, matrix)),
  )?.flaw;
  if (flaw)
    table.refuse(
      `this looks like an adjacency matrix, but ${flaw.cause}. Write 1 for each link, and 0 where there is none.`,
      flaw.line,
    );
}

/** Whether a square table has its columns' labels on its rows, or the same few words in most of its columns. */
function looksLikeMatrixOfWords(table: Table, { frame }: Matrix): boolean {
  const { size, first, header, hasRowLabels } = frame;
  const rows = table.head.filter(({ start }) => start >= first.start).map(({ fields }) => fields);
  const [words, columns] = [new Set<string>(), new Set<number>()];
  for (const fields of rows) {
    for (const [column, field] of fields.entries()) {
      if (column < Number(hasRowLabels) || kindOf(field) !== 'word') continue;
      words.add(field);
      columns.add(column);
    }
  }
  // Words that label the rows too are the neighbours in a list.
  if (rows.some(([label]) => hasRowLabels && words.has(label))) return false;
  if (hasRowLabels && size > 2 && rows.every(([label], i) => label === header?.[i])) return true;
  const shown = Math.max(...rows.map((fields) => fields.length));
  return (
    size >= LARGE_MATRIX && 2 * columns.size > shown && words.size <= Math.min(MOST_MARKS, size / 2)
  );
}
