// Decides what a file of rows and columns is: an adjacency matrix, an adjacency list, or an edge list.
import { quote, type ParseReporter } from '@episweep/model';
import { kindOf } from '../fields.js';
import type { LinkOptions, ReadingOptions } from '../options.js';
import type { ParsedNetwork } from '../pack.js';
import { findEvidentAdjacencyList, readAdjacencyList } from './adjacency-list.js';
import type { ColumnPair } from './column-names.js';
import { type Column, columnOf, isUnique } from './column.js';
import {
  checkOtherPairs,
  checkPandasHeader,
  checkShiftedPair,
  refuseManyColumns,
  refuseManyLoops,
} from './doubts.js';
import { checkCounts, type Layout, readEdgeList } from './edge-list.js';
import { declaredMatrix, findEvidentMatrix } from './find-matrix.js';
import { findHeader, type Header } from './header.js';
import { refuseMultilineList, refuseOtherLists } from './neighbour-lists.js';
import { columnGiven, inferColumns, namedColumns } from './node-columns.js';
import {
  findEntryColumn,
  refuseOtherMatrix,
  refuseRaggedLines,
  refuseSections,
} from './other-shapes.js';
import { type Body, SAMPLE_COLUMNS, Table } from './table.js';

/** A first line that counts the nodes and links has no more fields than this. */
const MOST_COUNTS: number = 4;

export function readTable(
  text: Uint8Array,
  options: ReadingOptions & LinkOptions,
  reporter: ParseReporter,
): ParsedNetwork {
  const table = new Table(text, reporter);
  const hasColumns = options.source_column !== undefined || options.target_column !== undefined;
  const format =
    options.format ?? (hasColumns || options.weight_column !== undefined ? 'edge-list' : undefined);
  if (table.head.length === 0) reporter.refuse('the file has no link between two nodes');
  if (format === 'adjacency-matrix') return declaredMatrix(table, options).toNetwork();
  const matrix = format ? undefined : findEvidentMatrix(table, options);
  if (matrix && options.directed) refuseDirections(table, 'an adjacency matrix');
  if (matrix) return matrix.toNetwork();

  refuseMultilineList(table);
  const header = findHeader(table, options);
  const first = table.head[header.rows] ?? table.refuse('there is no link below the header.');
  const body = table.survey(first);
  if (format === 'adjacency-list') {
    refuseOtherLists(table, body, true);
    return readAdjacencyList(table, first, body);
  }

  const width = Math.max(2, body.widest.width);
  const columns = Array.from({ length: Math.min(width, SAMPLE_COLUMNS) }, (_, index) =>
    columnOf(body.sample, index),
  );
  const names = format || headerFitsRows(table, header, body, columns) ? header.names : [];
  const namedNodeColumns = namedColumns(table, names, Math.max(width, names.length), options);
  const weightColumn =
    options.weight_column === undefined
      ? undefined
      : columnGiven(table, names, width, 'weight_column', options.weight_column);
  // The weights are no nodes, however much they look like them.
  const otherColumns = columns.filter(({ index }) => index !== weightColumn);
  const mayHaveHeader = header.rows === 0 && options.header === undefined;
  if (!format && !namedNodeColumns) {
    refuseOtherLists(table, body, false);
    const mayBeList =
      isUnique(columns[0]) &&
      (width > 2 || body.narrowest.width === 1) &&
      columns.every(({ kind }) => kind === 'word' || kind === 'whole');
    const list = mayBeList ? findEvidentAdjacencyList(table, first, body) : undefined;
    if (list && options.directed) refuseDirections(table, 'an adjacency list');
    if (list && mayHaveHeader) checkPandasHeader(table, body, columns, list);
    if (list) return list;
    refuseOtherShapes(table, header, body, columns, options);
  }

  const nameWidth =
    body.hasAttributes && width > 2 && !namedNodeColumns ? wordsInName(table, body) : 1;
  const isInferred = !namedNodeColumns && !body.hasAttributes && body.widest.width > 1;
  if (isInferred && !format) refuseManyColumns(table, body);
  const pair: ColumnPair = isInferred
    ? inferColumns(table, otherColumns, names)
    : (namedNodeColumns ?? [0, nameWidth]);
  if (isInferred && !format) refuseManyLoops(table, columns[pair[0]], columns[pair[1]]);
  if (isInferred || (namedNodeColumns && !hasColumns))
    checkOtherPairs(table, columns, names, pair, !isInferred);
  if (isInferred) checkShiftedPair(table, columns, names, pair);
  if (weightColumn !== undefined && pair.includes(weightColumn))
    table.refuse(`weight_column is column ${weightColumn + 1}, which holds nodes.`);
  const entryColumn =
    weightColumn ??
    findEntryColumn(table, body, columns, pair, names, options.format !== undefined);
  const hasWeights = weightColumn !== undefined;
  const layout: Layout = { header, body, columns: pair, nameWidth, entryColumn, hasWeights };
  const network = readEdgeList(table, layout);
  if (mayHaveHeader) {
    checkCounts(table, layout, network);
    checkPandasHeader(table, body, columns, network);
  }
  return network;
}

function refuseDirections(table: Table, form: string): never {
  return table.refuse(
    `directed is for edge lists, and this looks like ${form}. Save it with one link on each line, or if it has that already, set "format: edge-list".`,
  );
}

/** Whether the header's names can be trusted. Rows that are longer may have a delimiter inside a name. */
function headerFitsRows(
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
    first.width <= MOST_COUNTS &&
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
