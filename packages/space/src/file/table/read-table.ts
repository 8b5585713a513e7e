// Decides what a file of rows and columns is: an adjacency matrix, an adjacency list, or an edge list.
import { quote, type Reader } from '@episweep/model';
import { kindOf } from '../fields.js';
import type { ReadingOptions } from '../options.js';
import type { Listing } from '../pack.js';
import { evidentAdjacencyList, readAdjacencyList } from './adjacency-list.js';
import { type ColumnPair, namedPair } from './column-names.js';
import { type Column, columnOf, isUnique } from './column.js';
import { checkCounts, type Layout, readEdgeList } from './edge-list.js';
import { findHeader, type Header } from './header.js';
import { framesOf, Matrix } from './matrix.js';
import { inferColumns, namedColumns } from './node-columns.js';
import {
  findEntryColumn,
  refuseOtherMatrix,
  refuseRaggedLines,
  refuseSections,
} from './other-shapes.js';
import { type Body, SAMPLE_COLUMNS, Table } from './table.js';

export function readTable(text: Uint8Array, options: ReadingOptions, reader: Reader): Listing {
  const table = new Table(text, reader);
  const hasColumns = options.source_column !== undefined || options.target_column !== undefined;
  const format = options.format ?? (hasColumns ? 'edge-list' : undefined);
  if (table.head.length === 0) reader.refuse('the file has no link between two nodes');
  if (format === 'adjacency-matrix') return declaredMatrix(table, options).listing();
  const matrix = format ? undefined : evidentMatrix(table, options);
  if (matrix) return matrix.listing();

  const header = findHeader(table, options);
  const first = table.head[header.rows] ?? table.refuse('there is no link below the header.');
  const body = table.survey(first);
  if (format === 'adjacency-list') return readAdjacencyList(table, first, body);

  const width = Math.max(2, body.widest.width);
  const columns = Array.from({ length: Math.min(width, SAMPLE_COLUMNS) }, (_, index) =>
    columnOf(body.sample, index),
  );
  const names = format || fitsRows(table, header, body, columns) ? header.names : [];
  const named = namedColumns(table, names, Math.max(width, names.length), options);
  if (!format && !named) {
    const mayBeList =
      isUnique(columns[0]) &&
      (width > 2 || body.narrowest.width === 1) &&
      columns.every(({ kind }) => kind === 'word' || kind === 'whole');
    const list = mayBeList ? evidentAdjacencyList(table, first, body) : undefined;
    if (list) return list;
    refuseOtherShapes(table, header, body, columns, options);
  }

  const nameWidth = body.hasAttributes && width > 2 && !named ? wordsInName(table, body) : 1;
  const pair: ColumnPair =
    named ??
    (body.hasAttributes || body.widest.width < 2
      ? [0, nameWidth]
      : inferColumns(table, columns, names));
  const entryColumn = findEntryColumn(
    table,
    body,
    columns,
    pair,
    names,
    options.format !== undefined,
  );
  const layout: Layout = { header, body, columns: pair, nameWidth, entryColumn };
  const listing = readEdgeList(table, layout);
  if (header.rows === 0 && options.header === undefined) checkCounts(table, layout, listing);
  return listing;
}

function declaredMatrix(table: Table, { header }: ReadingOptions): Matrix {
  const matrices = framesOf(table, header).map((frame) => new Matrix(table, frame));
  const sound = matrices.filter(({ flaw }) => !flaw);
  const matrix = chooseMatrix(table, sound, (matrix) => matrix.isEvident()) ?? sound.at(-1);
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

function evidentMatrix(table: Table, { header }: ReadingOptions): Matrix | undefined {
  const matrices = framesOf(table, header)
    .map((frame) => new Matrix(table, frame))
    .filter(
      (matrix) => !matrix.flaw && (matrix.hasOwnLabels || !namedPair(matrix.frame.header ?? [])),
    );
  const matrix = chooseMatrix(table, matrices, (matrix) => matrix.isEvident());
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

/** Labels that are numbers can also be read as one more row and column of entries. */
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

/** Whether the header's names can be trusted. Rows that are longer may have a delimiter inside a name. */
function fitsRows(
  table: Table,
  { names }: Header,
  { narrowest, widest }: Body,
  [first]: readonly Column[],
): boolean {
  if (names.length === 0 || widest.width <= names.length) return true;
  if (narrowest.width <= names.length)
    table.refuse(
      `this line has ${widest.width} fields, and the header has ${names.length}. Put a name with a delimiter in it in double quotes. If the further fields do not matter, set "format: edge-list", and if they are neighbours, "format: adjacency-list".`,
      widest.line,
    );
  return first.kind !== 'word';
}

function refuseOtherShapes(
  table: Table,
  header: Header,
  body: Body,
  columns: readonly Column[],
  options: ReadingOptions,
): void {
  const [first, second] = table.head;
  const isShortNumbers =
    header.rows === 0 &&
    second &&
    first.fields.every((field) => kindOf(field) === 'whole') &&
    table.head.slice(1).every(({ width }) => width > first.width);
  if (
    isShortNumbers &&
    options.header === undefined &&
    table.linesAt(first).count === first.width &&
    body.rowCount > 2
  )
    table.refuse(
      `${quote(table.linesAt(first).text())} is shorter than the lines below it, so it may hold the counts of the nodes and links. Set "header: true" to pass over it, or "header: false" if it is a link.`,
      first.line,
    );
  if (body.comments > 0) refuseSections(table, body);
  if (body.hasAttributes) return;
  refuseOtherMatrix(table, body, columns);
  // A header says what the columns are, so a line may leave its last ones empty.
  if (header.names.length < body.widest.width || body.widest.width > 3)
    refuseRaggedLines(table, body, columns);
}

/** NetworkX writes names with spaces bare. They can be told apart if all have the same number of words. */
function wordsInName(table: Table, { sample, narrowest, widest }: Body): number {
  const words = widest.width / 2;
  const half = (side: number): string[] =>
    sample.map(({ fields }) => fields.slice(side * words, (side + 1) * words).join(' '));
  const targets = new Set(half(1));
  if (
    narrowest.width === widest.width &&
    Number.isInteger(words) &&
    half(0).some((name) => targets.has(name))
  )
    return words;
  return table.refuse(
    'the names have spaces in them, so it cannot be told where the first ends. Save the list with tabs or commas between the fields, or as GraphML. If two of these columns are whole names, set source_column and target_column.',
    widest.line,
  );
}
